/**
 * One call for a determinant, from the plan to the result. Start at {@link
 * dev.memdet.internal.run.Driver}, and go on to {@link dev.memdet.internal.run.Execution} for the
 * loop over steps.
 */
package dev.memdet.internal.run;
