package dev.memdet;

import dev.memdet.internal.pseudo.PseudoDeterminant;
import java.util.List;

/** The product of the nonzero eigenvalues of a positive semidefinite matrix. */
public sealed interface PseudoLogDet permits PseudoDeterminant {
  /** {@return the sum of the logarithms of the eigenvalues above the threshold} */
  double logAbsDet();

  /** {@return how many eigenvalues are above the threshold} */
  int rank();

  /** {@return the threshold, as a share of the largest eigenvalue} */
  double threshold();

  /** {@return the reasons, if any, for caution} */
  List<Warning> warnings();
}
