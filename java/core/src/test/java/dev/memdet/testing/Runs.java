package dev.memdet.testing;

import dev.memdet.Options;
import dev.memdet.Precision;

/** One small run of each shape that a checkpoint can have. */
public enum Runs {
  CHOLESKY(MatrixKind.DEFINITE, 40, Options.defaults().withBlocks(3).withMaxMemory(4000)),
  LDL(MatrixKind.INDEFINITE, 40, Options.defaults().withBlocks(3).withMaxMemory(4000)),
  LU(MatrixKind.GENERAL, 40, Options.defaults().withBlocks(4).withMaxMemory(5000)),
  BANDED_LU(MatrixKind.GENERAL, 200, Options.defaults().withMaxMemory(6500)),
  RESCALED_FLOAT32(
      MatrixKind.GENERAL_NEAR_OVERFLOW,
      20,
      Options.defaults().withBlocks(2).withPrecision(Precision.FLOAT32)),
  FALLBACK(MatrixKind.ASYMMETRIC_IN_ONE_ENTRY, 30, Options.defaults().withBlocks(3));

  private final MatrixKind kind;
  private final int order;

  @SuppressWarnings("ImmutableEnumChecker") // Options are immutable.
  private final Options options;

  Runs(MatrixKind kind, int order, Options options) {
    this.kind = kind;
    this.order = order;
    this.options = options;
  }

  public double[][] entries() {
    return kind.build(order, 3);
  }

  public Options options() {
    return options;
  }
}
