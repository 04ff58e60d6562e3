package dev.memdet;

import dev.memdet.internal.run.RunReport;

/** What a run cost, including any attempt that it gave up for another factorization. */
public sealed interface Report permits RunReport {
  /** {@return the wall time in seconds, which is the sum of the next three} */
  double seconds();

  /** {@return the seconds spent on anything but reading and writing} */
  double computeSeconds();

  /** {@return the seconds for which the arithmetic waited for input and for scratch reads} */
  double readSeconds();

  /** {@return the seconds for which the arithmetic waited for scratch writes} */
  double writeSeconds();

  /** {@return the floating-point operations done, with a multiply-add counted as two} */
  long flops();

  /** {@return what was read and written} */
  Traffic traffic();

  /** {@return the most bytes held at once in tiles, buffers and mapped windows} */
  long peakMemoryBytes();

  /** {@return the most bytes held at once on the GPU} */
  long peakDeviceMemoryBytes();

  /** {@return the bytes sent to the GPU} */
  long uploadedBytes();

  /** {@return the plan that the run followed in the end} */
  Plan plan();

  /** {@return the share of the arithmetic, from 0 to 1, that an earlier run had already done} */
  double resumedFraction();
}
