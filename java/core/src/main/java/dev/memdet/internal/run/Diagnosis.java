package dev.memdet.internal.run;

import dev.memdet.ElementType;
import dev.memdet.Factorization;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Traffic;
import dev.memdet.Warning;
import dev.memdet.Warning.Kind;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.plan.ExecutionPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Turns what the guards measured, and what a plan foretells, into warnings. */
final class Diagnosis {
  /** An error of this much in ln |det| is one of 1% in the determinant. */
  private static final double NOTABLE_ERROR = 0.01;

  /** A matrix whose inverse is within this factor of an orthogonal one's is not to blame. */
  private static final double ILL_CONDITIONED = 10;

  private static final double SECONDS_PER_BLOCK = 3e-6;
  private static final double CACHED_BYTES_PER_SECOND = 3e9;
  private static final double FLOPS_PER_SECOND = 5e10;

  private Diagnosis() {}

  static List<Warning> of(
      Outcome outcome, Determinant determinant, Precision arithmetic, double stored) {
    List<Warning> warnings = new ArrayList<>();
    int order = outcome.pivots().order();
    double sensitivity = outcome.sensitivity();
    // Without definiteness, an entry's many roundings are each as large as the entry.
    double gathered =
        outcome.factorization() == Factorization.CHOLESKY ? 1 : Math.max(1, Math.sqrt(order) / 8);
    double error = sensitivity * Math.max(stored, gathered * arithmetic.roundoff());
    String wider = arithmetic == Precision.FLOAT32 ? " Use " + Remedy.FLOAT64 + "." : "";
    boolean grew = !(outcome.growth() <= Outcome.stableGrowth(order, arithmetic));
    if (grew && !(sensitivity * arithmetic.roundoff() * Math.sqrt(order) <= NOTABLE_ERROR)) {
      warnings.add(
          Failures.warning(
              Kind.PIVOT_GROWTH,
              "Pivot growth of %.1e has magnified the rounding errors, so the value and the sign"
                  + " may be wrong, even if the matrix is well conditioned.%s",
              outcome.growth(),
              wider));
    } else if (determinant.sign() == 0) {
      warnings.add(
          Failures.warning(
              Kind.SINGULAR,
              "The matrix is singular to working precision: a pivot is exactly zero.%s",
              wider));
    } else if (isNoise(outcome, arithmetic)) {
      warnings.add(
          Failures.warning(
              Kind.SINGULAR,
              "The matrix is singular to working precision, so the value and the sign may be"
                  + " rounding noise.%s",
              wider));
    } else if (error > NOTABLE_ERROR && sensitivity > ILL_CONDITIONED * Math.sqrt(order)) {
      boolean storageLimits = stored > gathered * arithmetic.roundoff();
      warnings.add(
          Failures.warning(
              Kind.ILL_CONDITIONED,
              "The matrix is so ill-conditioned that %s limits the answer: rounding moves it by"
                  + " about %.2g or more.%s",
              storageLimits
                  ? "its storage in " + storage(stored)
                  : name(arithmetic) + " arithmetic",
              Math.min(error, 1),
              storageLimits
                  ? " Store it more precisely, or add to its diagonal (" + Remedy.SHIFT + ")."
                  : wider));
    }
    if (outcome.slightlyIndefinite()) {
      warnings.add(
          Failures.warning(
              Kind.SLIGHTLY_INDEFINITE,
              "The matrix has a positive diagonal but %d small negative eigenvalues, as a rounded"
                  + " Gram matrix would. The value is that of the matrix as stored.",
              determinant.inertia().negative()));
    }
    return warnings;
  }

  /** The warning, if there is a reason, that LDL was given up. */
  static List<Warning> ofFallback(String reason) {
    return reason.isEmpty()
        ? List.of()
        : List.of(
            Failures.warning(
                Kind.FELL_BACK_TO_LU,
                "LDL would have been unstable, since %s, so pivoted LU was used.",
                reason));
  }

  /**
   * The warning, if it is so, that moving tiles will take a hundred times the arithmetic's time.
   */
  static List<Warning> ofBudget(ExecutionPlan plan, Options options) {
    if (plan.scratchBytes() == 0 || options.blocks().isPresent()) {
      return List.of();
    }
    Traffic traffic = plan.traffic();
    double moving =
        (traffic.blockReads() + traffic.blockWrites()) * SECONDS_PER_BLOCK
            + (traffic.bytesRead() + traffic.bytesWritten()) / CACHED_BYTES_PER_SECOND;
    double slowdown = moving / (plan.flops() / FLOPS_PER_SECOND);
    return moving < 1 || slowdown < 100
        ? List.of()
        : List.of(
            Failures.warning(
                Kind.SMALL_BUDGET,
                "A budget of %s is so small that this run will take roughly %.0f times as long as"
                    + " it need. Raise it (%s), to %s if you can.",
                Failures.size(plan.budgetBytes()),
                slowdown,
                Remedy.MAX_MEMORY,
                Failures.size(
                    (long) plan.order() * plan.order() * options.precision().bytes() / 16)));
  }

  /** Whether rounding could have made the determinant out of nothing. */
  private static boolean isNoise(Outcome outcome, Precision arithmetic) {
    // Singular matrices of orders 100 to 8,000 give u·sensitivity from 0.02 to 8. The margin is for
    // the probes' own spread, and for the roundings that each entry gathers.
    double root = Math.sqrt(outcome.pivots().order());
    double roundings = Math.min(8 * root, 64 + root / 4);
    return roundings * arithmetic.roundoff() * outcome.sensitivity() >= 1
        || (outcome.sensitivity() > 0 && underflowed(outcome.pivots(), arithmetic));
  }

  /** A subnormal pivot has lost digits, and OpenBLAS does not divide by one. */
  private static boolean underflowed(Pivots pivots, Precision arithmetic) {
    double least = arithmetic == Precision.FLOAT32 ? Float.MIN_NORMAL : Double.MIN_NORMAL;
    for (int i = 0; i < pivots.order(); i++) {
      if (Math.abs(pivots.value(i)) < least) {
        return true;
      }
    }
    return false;
  }

  private static String storage(double roundoff) {
    return Stream.of(ElementType.values())
        .filter(type -> type.roundoff() == roundoff)
        .map(Diagnosis::name)
        .findFirst()
        .orElse(Math.round(-Math.log10(roundoff)) + " digits");
  }

  private static String name(Enum<?> type) {
    return type.name().toLowerCase(Locale.ROOT);
  }
}
