package dev.memdet.internal.solve;

import dev.memdet.Backend;
import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Traffic;
import dev.memdet.Verification;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.checkpoint.Checkpoint;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.checkpoint.Manifest;
import dev.memdet.internal.checkpoint.ScratchFactorStore;
import dev.memdet.internal.factor.DiagonalFactor;
import dev.memdet.internal.factor.LdlSolve;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.TileGrid;
import dev.memdet.internal.run.Diagnosis;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.run.Result;
import dev.memdet.internal.run.RunReport;
import dev.memdet.internal.run.Summary;
import dev.memdet.internal.tile.Magnitudes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A kept factor, open for solves. */
public final class StoredFactor implements Factor {
  private static final int PROBES = 8;

  private final FactorStore keep;
  private final Options options;
  private final LogDet result;
  private final Summary summary;
  private final Substitution substitution;
  private boolean closed;

  /**
   * Takes over the keep. Without the result of a run that has just ended, it gives the stored one.
   */
  StoredFactor(FactorStore keep, Options options, Optional<LogDet> fresh) {
    long start = System.nanoTime();
    this.keep = keep;
    this.options = options;
    Manifest manifest = keep.manifest();
    ExecutionPlan plan = manifest.plan();
    summary = Summary.of(keep);
    List<DiagonalFactor> factors =
        plan.tiling() instanceof TileGrid grid && plan.order() > 0
            ? LdlSolve.factors(grid, keep::note)
            : List.of();
    substitution =
        new Substitution(
            keep,
            plan,
            manifest.exponent(),
            summary.outcome().pivots(),
            factors,
            options.withPrecision(plan.problem().precision()));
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

  /** Factors a matrix into the options' checkpoint, or into scratch if there is none. */
  public static StoredFactor of(MatrixSource matrix, Options options) {
    return options
        .checkpoint()
        .map(path -> compute(matrix, options, Checkpoint.forRun(path)))
        .orElseGet(() -> inScratch(matrix, options));
  }

  public static StoredFactor inScratch(MatrixSource matrix, Options options) {
    return compute(matrix, options, new ScratchFactorStore(matrix, options));
  }

  private static StoredFactor compute(MatrixSource matrix, Options options, FactorStore keep) {
    try {
      return new StoredFactor(keep, options, Optional.of(new Driver(matrix, options).run(keep)));
    } catch (RuntimeException | Error e) {
      keep.close();
      throw e;
    }
  }

  public static Factor open(Path directory, Options options) {
    Checkpoint checkpoint =
        Checkpoint.forReading(directory, new Meter(_ -> {}, options.cancellation()));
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

  /**
   * L⁻¹·b or L⁻ᵀ·b for each b, where A = L·Lᵀ was factored by Cholesky. The arithmetic is in the
   * factor's precision.
   */
  public synchronized double[][] solveTriangular(Op op, double[][] vectors, Meter meter) {
    return substitution.solveTriangular(op, vectors, meter);
  }

  /**
   * ln |det| of each diagonal block of A⁻¹, for a symmetric matrix that was factored without
   * pivoting. None is finite if it is singular.
   */
  public double[] inverseMinors(int size, Meter meter) {
    return substitution.inverseMinors(size, meter);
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
    keep.close();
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
