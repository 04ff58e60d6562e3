package dev.memdet.internal.run;

import dev.memdet.ElementType;
import dev.memdet.Plan;
import dev.memdet.Precision;
import dev.memdet.Warning;
import dev.memdet.Warning.Kind;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.store.ScratchDirectory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Turns what the guards measured into warnings. */
public final class Diagnosis {
  /** An error of this much in ln |det| is one of 1% in the determinant. */
  private static final double NOTABLE_ERROR = 0.01;

  /** A matrix whose inverse is within this factor of an orthogonal one's is not to blame. */
  private static final double ILL_CONDITIONED = 10;

  private Diagnosis() {}

  static List<Warning> of(
      Outcome outcome, Determinant determinant, Precision arithmetic, ElementType stored) {
    List<Warning> warnings = new ArrayList<>();
    double root = Math.sqrt(outcome.pivots().order());
    double sensitivity = outcome.sensitivity();
    boolean storageLimits = stored.roundoff() > arithmetic.roundoff();
    double error = sensitivity * Math.max(stored.roundoff(), arithmetic.roundoff());
    String wider = arithmetic == Precision.FLOAT32 ? " Use --precision float64." : "";

    if (determinant.sign() == 0) {
      warnings.add(
          Failures.warning(
              Kind.SINGULAR,
              "The matrix is singular to working precision: a pivot is exactly zero.%s",
              wider));
    } else if (8 * root * arithmetic.roundoff() * sensitivity >= 1
        || underflowed(outcome, arithmetic)) {
      // Each entry gathers about √m roundings, and the 8 covers the probes' own spread.
      warnings.add(
          Failures.warning(
              Kind.SINGULAR,
              "The matrix is singular to working precision, so the value and the sign may be rounding noise.%s",
              wider));
    } else if (error > NOTABLE_ERROR && sensitivity > ILL_CONDITIONED * root) {
      warnings.add(
          Failures.warning(
              Kind.ILL_CONDITIONED,
              "The matrix is so ill-conditioned that %s limits the answer: rounding moves it by about %.2g or more.%s",
              storageLimits ? "its storage in " + name(stored) : name(arithmetic) + " arithmetic",
              Math.min(error, 1),
              storageLimits
                  ? " Store it in a wider type, or add to its diagonal (--shift)."
                  : wider));
    }
    if (outcome.slightlyIndefinite()) {
      warnings.add(
          Failures.warning(
              Kind.SLIGHTLY_INDEFINITE,
              "The matrix has a positive diagonal but %d small negative eigenvalues, as a rounded Gram"
                  + " matrix would. The value is that of the matrix as stored.",
              determinant.inertia().negative()));
    }
    return warnings;
  }

  /** The warning, if there is a reason, that LDL was given up. */
  public static List<Warning> ofFallback(String reason) {
    return reason.isEmpty()
        ? List.of()
        : List.of(
            Failures.warning(
                Kind.FELL_BACK_TO_LU,
                "LDL would have been unstable, since %s, so pivoted LU was used.",
                reason));
  }

  /** The warning, if so many is more than none, that steps were damaged. */
  public static List<Warning> ofRepairs(int steps, Path checkpoint) {
    return steps == 0
        ? List.of()
        : List.of(
            Failures.warning(
                Kind.CHECKPOINT_REPAIRED,
                "The tiles of %d steps in %s were torn or corrupt, and were computed again.",
                steps,
                checkpoint));
  }

  /** The warning, if it is so, that a plan's tiles are in memory after all. */
  public static List<Warning> ofScratch(ScratchDirectory directory, Plan plan) {
    return directory.isInMemory()
        ? List.of(
            Failures.warning(
                Kind.SCRATCH_IN_MEMORY,
                "%s is held in memory, so its %s of tiles come on top of the budget. Name a directory on a disk.",
                directory.path(),
                Failures.size(plan.scratchBytes())))
        : List.of();
  }

  /** A subnormal pivot has lost digits, and OpenBLAS does not divide by one. */
  private static boolean underflowed(Outcome outcome, Precision arithmetic) {
    double least = arithmetic == Precision.FLOAT32 ? Float.MIN_NORMAL : Double.MIN_NORMAL;
    for (int i = 0; i < outcome.pivots().order(); i++) {
      if (Math.abs(outcome.pivots().value(i)) < least) {
        return true;
      }
    }
    return false;
  }

  private static String name(Enum<?> type) {
    return type.name().toLowerCase(Locale.ROOT);
  }
}
