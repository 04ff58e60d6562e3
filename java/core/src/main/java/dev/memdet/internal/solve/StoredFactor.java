package dev.memdet.internal.solve;

import static dev.memdet.internal.solve.RightHandSides.readerOf;
import static dev.memdet.internal.solve.RightHandSides.writerOf;

import dev.memdet.Factor;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Remedy;
import dev.memdet.Traffic;
import dev.memdet.Verification;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.TemporaryStore;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.run.Result;
import dev.memdet.internal.run.RunReport;
import dev.memdet.internal.run.Summary;
import dev.memdet.internal.store.NpyWriter;
import dev.memdet.internal.tile.Vectors;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A kept factor, open for solves. */
public final class StoredFactor implements Factor {
  private final FactorStore store;
  private final Options options;
  private final Result result;

  /** The options that decide which matrix was factored. */
  private final Options meaning;

  private final Substitution substitution;
  private boolean closed;

  private StoredFactor(FactorStore store, Result result, Options meaning, Options options) {
    this.store = store;
    this.result = result;
    this.meaning = store.attempt().jitter().addedTo(meaning);
    this.options = options;
    substitution = new Substitution(store, result.scaledPivots(), options);
  }

  /** Factors a matrix into the options' checkpoint, or else into memory or scratch. */
  public static StoredFactor of(MatrixSource matrix, Options options, List<Warning> earlier) {
    return compute(matrix, options, FactorStore.open(options, true), earlier);
  }

  /** The same, whatever checkpoint the options name. */
  public static StoredFactor temporary(MatrixSource matrix, Options options) {
    return compute(matrix, options, new TemporaryStore(options, true), List.of());
  }

  private static StoredFactor compute(
      MatrixSource matrix, Options options, FactorStore store, List<Warning> earlier) {
    try {
      return new StoredFactor(
          store, new Driver(matrix, options).run(store).with(earlier), options, options);
    } catch (Throwable e) {
      try (store) {
        throw e;
      }
    }
  }

  public static Factor open(Path directory, Options options) {
    long start = System.nanoTime();
    Checkpoint checkpoint =
        Checkpoint.forReading(directory, new Meter(_ -> {}, options.cancellation()));
    try {
      Summary summary = Summary.of(checkpoint);
      ExecutionPlan plan = checkpoint.attempt().plan();
      RunReport costs =
          new RunReport(
              (System.nanoTime() - start) / 1e9,
              0,
              0,
              0,
              new Traffic(0, 0, plan.keptBytes(), 0),
              0,
              0,
              0,
              1,
              plan);
      Result result =
          Result.of(
              summary.outcome(),
              checkpoint.attempt(),
              summary.meaning(),
              checkpoint.manifest().roundoff(),
              List.of(),
              costs);
      return new StoredFactor(checkpoint, result, summary.meaning(), options);
    } catch (Throwable e) {
      checkpoint.close();
      throw e;
    }
  }

  @Override
  public Result logDet() {
    return result;
  }

  @Override
  public double[] solve(double[] b) {
    return solve(new double[][] {b})[0];
  }

  @Override
  public double[][] solve(double[][] rightHandSides) {
    return apply(Operation.SOLVE, rightHandSides, meter());
  }

  @Override
  public void solve(MemorySegment columns) {
    apply(Operation.SOLVE, columns);
  }

  @Override
  public void solve(MatrixSource rightHandSides, MemorySegment solutions) {
    int m = requireOrder(rightHandSides).order();
    if (solutions.isReadOnly() || solutions.byteSize() != (long) m * m * Double.BYTES) {
      throw Failures.input("The solutions need a writable segment of %d by %d doubles.", m, m);
    }
    Operand operand = new Operand(rightHandSides, Options.defaults(), meter());
    apply(Operation.SOLVE, m, operand::readColumn, writerOf(solutions), meter());
  }

  @Override
  public double[][] solveTransposed(double[][] rightHandSides) {
    return apply(Operation.SOLVE_TRANSPOSED, rightHandSides, meter());
  }

  @Override
  public double[][] solveLower(double[][] vectors) {
    return apply(Operation.SOLVE_LOWER, vectors, meter());
  }

  @Override
  public double[][] multiplyLower(double[][] vectors) {
    return apply(Operation.MULTIPLY_LOWER, vectors, meter());
  }

  public double[][] apply(Operation operation, double[][] vectors, Meter meter) {
    requireVectors(vectors);
    double[][] results = new double[vectors.length][result.order()];
    apply(operation, vectors.length, readerOf(vectors), writerOf(results), meter);
    return results;
  }

  /** The same in place, on doubles that are one vector after another. */
  public void apply(Operation operation, MemorySegment columns) {
    int count = RightHandSides.count(columns, result.order());
    apply(operation, count, readerOf(columns), writerOf(columns), meter());
  }

  private synchronized void apply(
      Operation operation,
      int count,
      Substitution.Transfer from,
      Substitution.Transfer into,
      Meter meter) {
    requireSolvable();
    if (operation != Operation.SOLVE
        && operation != Operation.SOLVE_TRANSPOSED
        && !substitution.isCholesky()) {
      throw notDefinite("A triangular factor");
    }
    substitution.apply(operation, count, from, into, meter);
  }

  @Override
  public double quadraticForm(double[] y) {
    return quadraticForms(new double[][] {y})[0];
  }

  @Override
  public double[] quadraticForms(double[][] vectors) {
    requireVectors(vectors);
    double[] forms = new double[vectors.length];
    boolean half = substitution.isCholesky();
    apply(
        half ? Operation.SOLVE_LOWER : Operation.SOLVE,
        vectors.length,
        readerOf(vectors),
        (k, x) -> forms[k] = Vectors.dot(half ? x : vectors[k], x),
        meter());
    return forms;
  }

  @Override
  public double logMarginalLikelihood(double[] y) {
    requireCovariance();
    return Likelihoods.logDensity(quadraticForm(y), result.logAbsDet(), y.length);
  }

  @Override
  public double logGeneralizedDet(double[][] design) {
    return result.logAbsDet() + design(design).logAbsDet();
  }

  @Override
  public double restrictedLogLikelihood(double[][] design, double[] y) {
    requireCovariance();
    Likelihoods.Design terms = design(design);
    return Likelihoods.logDensity(
        terms.quadraticForm(this, y),
        result.logAbsDet() + terms.logAbsDet(),
        y.length - design.length);
  }

  @Override
  public synchronized double[] inverseDiagonal() {
    return inverse(1).diagonal();
  }

  @Override
  public void writeInverse(Path file) {
    int m = result.order();
    Meter meter = followed(substitution.isSymmetric() ? 6 : 3);
    Substitution.Transfer identity = (k, b) -> Arrays.setAll(b, i -> i == k ? 1 : 0);
    try (NpyWriter writer = new NpyWriter(file, m, m)) {
      apply(Operation.SOLVE, m, identity, (_, x) -> writer.append(x), meter);
      writer.finish();
    }
  }

  @Override
  public synchronized double[] derivatives(List<MatrixSource> matrices) {
    matrices.forEach(this::requireOrder);
    return matrices.isEmpty() ? new double[0] : inverse(2).traces(matrices);
  }

  /** ln |det| of each diagonal block of a symmetric A⁻¹. None is finite if A is singular. */
  public double[] inverseMinors(int size, Meter meter) {
    meter.begin(store.attempt().plan().flops());
    return new Inverse(substitution, meter).minors(size);
  }

  @Override
  public double[] residuals(MatrixSource matrix, double[][] rightHandSides, double[][] solutions) {
    return measure(matrix, rightHandSides, solutions).relative();
  }

  @Override
  public Verification verify(MatrixSource matrix) {
    double[][] probes = Residuals.probes(result.order());
    return measure(matrix, probes, solve(probes))
        .verification(30.0 * result.order() * meaning.precision().roundoff());
  }

  /**
   * This factor if it can be seen to match the matrix. Otherwise it is closed, and its steps are
   * gone.
   */
  Optional<StoredFactor> ifVerified(MatrixSource matrix) {
    try {
      if (matches(matrix)) {
        return Optional.of(this);
      }
      if (store instanceof Checkpoint checkpoint) {
        checkpoint.discardSteps();
      }
    } catch (Throwable e) {
      try (this) {
        throw e;
      }
    }
    close();
    return Optional.empty();
  }

  private boolean matches(MatrixSource matrix) {
    try {
      return verify(matrix).passed();
    } catch (MemdetException e) {
      // A singular matrix cannot be solved with, so only the CPU can confirm that it is one.
      if (e.kind() == MemdetException.Kind.NUMERICAL) {
        return false;
      }
      throw e;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    store.close();
  }

  private Residuals measure(MatrixSource matrix, double[][] rightHandSides, double[][] solutions) {
    if (matrix.order() != result.order() || rightHandSides.length != solutions.length) {
      throw Failures.input(
          "A factor of order %d with %d solutions cannot be held against a matrix of order %d with"
              + " %d right-hand sides.",
          result.order(), solutions.length, matrix.order(), rightHandSides.length);
    }
    requireVectors(rightHandSides);
    requireVectors(solutions);
    return new Residuals(matrix, meaning, options, rightHandSides, solutions, meter());
  }

  /** For work that costs so many times the factorization's, if the matrix is symmetric. */
  private Inverse inverse(int cost) {
    requireSolvable();
    return new Inverse(substitution, followed(substitution.isSymmetric() ? cost : 3));
  }

  private Meter followed(int cost) {
    Meter meter = new Meter(options.progress(), options.cancellation());
    meter.begin(cost * store.attempt().plan().flops());
    return meter;
  }

  private Likelihoods.Design design(double[][] columns) {
    requireVectors(columns);
    return Likelihoods.Design.of(this, columns);
  }

  private void requireSolvable() {
    if (closed) {
      throw Failures.input("The factor has been closed.");
    }
    if (result.sign() == 0) {
      throw Failures.numerical(
          "The matrix is singular, so nothing can be solved with it. Add to its diagonal (%s).",
          Remedy.SHIFT);
    }
  }

  private void requireCovariance() {
    if (!Likelihoods.exist(result)) {
      throw notDefinite("A likelihood");
    }
  }

  private static MemdetException notDefinite(String wanted) {
    return Failures.numerical(
        "%s needs a positive definite matrix that was factored as a symmetric one. Add to its"
            + " diagonal (%s).",
        wanted, Remedy.SHIFT);
  }

  private MatrixSource requireOrder(MatrixSource matrix) {
    if (matrix.order() != result.order()) {
      throw Failures.input(
          "A matrix of order %d does not go with a factor of order %d.",
          matrix.order(), result.order());
    }
    return matrix;
  }

  private void requireVectors(double[][] vectors) {
    RightHandSides.check(vectors, result.order());
  }

  private Meter meter() {
    return new Meter(_ -> {}, options.cancellation());
  }
}
