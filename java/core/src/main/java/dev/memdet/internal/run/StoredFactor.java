package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Traffic;
import dev.memdet.Verification;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.factor.DiagonalFactor;
import dev.memdet.internal.factor.LdlSolve;
import dev.memdet.internal.factor.Note;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.Blueprint;
import dev.memdet.internal.tile.Magnitudes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A finished checkpoint, open for solves. */
public final class StoredFactor implements Factor {
  private static final int PROBES = 8;

  private final Checkpoint checkpoint;
  private final Options options;
  private final LogDet result;
  private final Summary summary;
  private final Substitution substitution;
  private boolean closed;

  /**
   * Takes over the checkpoint. Without the result of a run that has just ended, its tiles are
   * verified.
   */
  StoredFactor(Checkpoint checkpoint, Options options, Optional<LogDet> fresh) {
    long start = System.nanoTime();
    this.checkpoint = checkpoint;
    this.options = options;
    Manifest manifest = checkpoint.manifest().orElseThrow();
    Blueprint plan = manifest.plan();
    int steps = plan.order() == 0 ? 0 : plan.tiling().steps();
    IntFunction<Note> notes = checkpoint.verifiedNotes(steps, fresh.isEmpty(), meter());
    summary = Summary.restore(manifest, notes.apply(steps));
    List<DiagonalFactor> factors =
        plan.problem().isSymmetric() && steps > 0
            ? LdlSolve.factors(plan.tiling().blocks(), notes)
            : List.of();
    substitution =
        new Substitution(
            checkpoint,
            plan,
            manifest.exponent(),
            summary.outcome().pivots(),
            factors,
            options.withPrecision(plan.problem().precision()));
    Costs costs =
        new Costs(
            (System.nanoTime() - start) / 1e9,
            0,
            0,
            0,
            new Traffic(0, 0, plan.tiling().kept() * plan.problem().precision().bytes(), 0),
            0,
            0,
            0,
            plan);
    result =
        fresh.orElseGet(() ->
            Result.of(
                summary.outcome(),
                summary.meaning(),
                manifest.storedType(),
                manifest.exponent(),
                Backend.CPU,
                Diagnosis.ofFallback(manifest.fallback()),
                costs));
  }

  public static Factor open(Path directory, Options options) {
    Checkpoint checkpoint = Checkpoint.forReading(directory);
    try {
      return new StoredFactor(checkpoint, options, Optional.empty());
    } catch (RuntimeException | Error e) {
      checkpoint.close();
      throw e;
    }
  }

  @Override
  public LogDet logDet() {
    return result;
  }

  @Override
  public double[] solve(double[] b) {
    return solve(new double[][] {b})[0];
  }

  @Override
  public synchronized double[][] solve(double[][] rightHandSides) {
    if (closed) {
      throw Failures.input("The factor has been closed.");
    }
    if (result.sign() == 0) {
      throw Failures.numerical(
          "The matrix is singular, so nothing can be solved with it. Add to its diagonal (--shift).");
    }
    requireVectors(rightHandSides);
    return substitution.solve(rightHandSides, meter());
  }

  @Override
  public double quadraticForm(double[] y) {
    double[] x = solve(y);
    return IntStream.range(0, y.length).mapToDouble(i -> y[i] * x[i]).sum();
  }

  @Override
  public double logMarginalLikelihood(double[] y) {
    if (result.inertia().filter(inertia -> inertia.positive() == result.order()).isEmpty()) {
      throw Failures.numerical(
          "A likelihood needs a positive definite matrix that was factored as a symmetric one. Add to its diagonal (--shift).");
    }
    return -(quadraticForm(y) + result.logAbsDet() + y.length * Math.log(2 * Math.PI)) / 2;
  }

  @Override
  public double[] residuals(MatrixSource matrix, double[][] rightHandSides, double[][] solutions) {
    Residuals residuals = measure(matrix, rightHandSides, solutions);
    return IntStream.range(0, solutions.length)
        .mapToDouble(
            k -> residuals.of(k) == 0 ? 0 : residuals.of(k) / Magnitudes.norm(rightHandSides[k]))
        .toArray();
  }

  /** For z with unit variance, ‖A⁻¹·z‖² has the mean ‖A⁻¹‖²_F. */
  @Override
  public Verification verify(MatrixSource matrix) {
    Random random = new Random(result.order());
    double[][] probes =
        Stream.generate(
                () -> DoubleStream.generate(random::nextGaussian).limit(result.order()).toArray())
            .limit(PROBES)
            .toArray(double[][]::new);
    double[][] solutions = solve(probes);
    Residuals residuals = measure(matrix, probes, solutions);
    double[] sizes = Arrays.stream(solutions).mapToDouble(Magnitudes::norm).toArray();
    double error =
        IntStream.range(0, PROBES)
            .mapToDouble(k ->
                residuals.of(k) == 0
                    ? 0
                    : residuals.of(k)
                        / (residuals.matrixNorm() * sizes[k] + Magnitudes.norm(probes[k])))
            .reduce(0, Math::max);
    return new Verification(
        error,
        residuals.matrixNorm() * Magnitudes.norm(sizes) / Math.sqrt(PROBES),
        error <= 30 * result.order() * summary.meaning().precision().roundoff());
  }

  @Override
  public synchronized void close() {
    closed = true;
    checkpoint.close();
  }

  private Residuals measure(MatrixSource matrix, double[][] rightHandSides, double[][] solutions) {
    if (matrix.order() != result.order() || rightHandSides.length != solutions.length) {
      throw Failures.input(
          "A factor of order %d with %d solutions cannot be held against a matrix of order %d with %d right-hand sides.",
          result.order(), solutions.length, matrix.order(), rightHandSides.length);
    }
    requireVectors(rightHandSides);
    requireVectors(solutions);
    return new Residuals(matrix, summary.meaning(), options, rightHandSides, solutions, meter());
  }

  private void requireVectors(double[][] vectors) {
    for (int k = 0; k < vectors.length; k++) {
      if (vectors[k].length != result.order()) {
        throw Failures.input(
            "A right-hand side has %d entries, but the matrix has order %d.",
            vectors[k].length, result.order());
      }
      for (int i = 0; i < vectors[k].length; i++) {
        if (!Double.isFinite(vectors[k][i])) {
          throw Failures.input(
              "A right-hand side has %s in row %d (counting from 0).", vectors[k][i], i);
        }
      }
    }
  }

  private Meter meter() {
    return new Meter(_ -> {}, options.cancellation());
  }
}
