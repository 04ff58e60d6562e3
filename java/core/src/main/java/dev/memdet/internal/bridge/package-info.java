/**
 * What the front ends need beyond the public API: the command, the Python package and the C
 * library. They name no other internal package, so the rest of the library can change freely. Start
 * at {@link dev.memdet.internal.bridge.Bridge}.
 */
package dev.memdet.internal.bridge;
