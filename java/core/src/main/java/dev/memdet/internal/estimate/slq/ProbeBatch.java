package dev.memdet.internal.estimate.slq;

import dev.memdet.LinearOperator;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.internal.estimate.Preconditioner;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.run.Planning;
import java.util.List;

/** Probes of W⁻¹·A·W⁻ᵀ that advance together, so that one pass over A serves them all. */
final class ProbeBatch {
  private final LinearOperator operator;
  private final Preconditioner preconditioner;
  private final Team team;
  private final List<Lanczos> probes;
  private final double[][] vectors;
  private final double[][] products;

  ProbeBatch(
      LinearOperator operator, Preconditioner preconditioner, List<Lanczos> probes, Team team) {
    this.operator = operator;
    this.preconditioner = preconditioner;
    this.probes = probes;
    this.team = team;
    vectors = new double[probes.size()][operator.order()];
    products = new double[probes.size()][operator.order()];
  }

  /** The heap that one probe takes, and what a matrix's products take for it beside that. */
  static long bytesPerProbe(int order, int window) {
    return (Math.max(2, window) + 4L) * order * Double.BYTES;
  }

  /** How many probes fit in so many bytes, and in the heap. It fails if none does. */
  static int fitting(long room, int order, int window, Options options) {
    long each = bytesPerProbe(order, window);
    // Vectors may take three quarters, since each further batch costs every pass again.
    if (room - room / 4 < each) {
      long needed = Planning.budget(options) - room + each * 4 / 3 + 1;
      throw Failures.resource(
              "A memory budget of %s is too small: one probe needs %s. Raise it (%s)%s.",
              Failures.size(Planning.budget(options)),
              Failures.size(needed),
              Remedy.MAX_MEMORY,
              window > 2 ? ", or lower " + Remedy.REORTHOGONALIZATION : "")
          .needing(needed);
    }
    return Math.clamp(
        Math.min(room - room / 4, Runtime.getRuntime().maxMemory() / 3) / each,
        1,
        Integer.MAX_VALUE / order);
  }

  void advance() {
    team.forEach(
        probes.size(),
        (k, _) -> System.arraycopy(probes.get(k).latest(), 0, vectors[k], 0, vectors[k].length));
    preconditioner.solveTransposed(vectors);
    operator.multiply(vectors, products);
    preconditioner.solve(products);
    team.forEach(probes.size(), (k, _) -> probes.get(k).advance(products[k]));
  }

  boolean isExhausted() {
    return probes.stream().allMatch(Lanczos::isExhausted);
  }
}
