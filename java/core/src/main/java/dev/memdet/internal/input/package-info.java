/**
 * Takes the user's matrix into tiles: it scales and shifts the entries, and checks that they are
 * finite and symmetric. Start at {@link dev.memdet.internal.input.Loader}.
 */
package dev.memdet.internal.input;
