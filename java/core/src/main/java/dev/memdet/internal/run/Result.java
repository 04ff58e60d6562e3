package dev.memdet.internal.run;

import dev.memdet.Backend;
import dev.memdet.Factorization;
import dev.memdet.Inertia;
import dev.memdet.LogDet;
import dev.memdet.Options;
import dev.memdet.Report;
import dev.memdet.Structure;
import dev.memdet.Warning;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A finished run's answer. */
public final class Result implements LogDet {
  private final Determinant determinant;
  private final double[] minors;
  private final Attempt attempt;
  private final double roundingError;
  private final List<Warning> warnings;
  private final Report report;

  /** The result of an attempt, whose matrix was stored with this relative rounding error. */
  public static Result of(
      Outcome outcome,
      Attempt attempt,
      Options options,
      double roundoff,
      List<Warning> earlier,
      Report report) {
    // Under the assumption of symmetry, Cholesky is just an LDL that needed no pivoting.
    boolean asLdl =
        options.structure() == Structure.SYMMETRIC
            && outcome.factorization() == Factorization.CHOLESKY;
    Determinant determinant =
        new Determinant(
            outcome.pivots(),
            asLdl ? Factorization.LDL : outcome.factorization(),
            attempt.scaling());
    List<Warning> warnings = new ArrayList<>(earlier);
    warnings.addAll(Diagnosis.ofFallback(attempt.fallback()));
    warnings.addAll(Diagnosis.of(outcome, determinant, options.precision(), roundoff));
    return new Result(
        determinant,
        attempt,
        outcome.sensitivity() * options.precision().roundoff(),
        warnings,
        report);
  }

  /** The pivots of the scaled matrix, which the stored factor goes with. */
  public Pivots scaledPivots() {
    return determinant.pivots();
  }

  /** The same, with more warnings before its own. */
  public Result with(List<Warning> earlier) {
    return earlier.isEmpty()
        ? this
        : new Result(
            determinant,
            attempt,
            roundingError,
            Stream.concat(earlier.stream(), warnings.stream()).toList(),
            report);
  }

  /** About how far the arithmetic's rounding has moved ln |det|. */
  public double roundingError() {
    return roundingError;
  }

  @Override
  public double jitter() {
    return attempt.jitter().value();
  }

  private Result(
      Determinant determinant,
      Attempt attempt,
      double roundingError,
      List<Warning> warnings,
      Report report) {
    this.determinant = determinant;
    minors = determinant.leadingLogAbs();
    this.attempt = attempt;
    this.roundingError = roundingError;
    this.warnings = List.copyOf(warnings);
    this.report = report;
  }

  @Override
  public double logAbsDet() {
    return minors.length == 0 ? 0 : minors[minors.length - 1];
  }

  @Override
  public int sign() {
    return determinant.sign();
  }

  @Override
  public int order() {
    return minors.length;
  }

  @Override
  public Factorization factorization() {
    return determinant.factorization();
  }

  @Override
  public Backend backend() {
    return attempt.plan().backend();
  }

  @Override
  public double[] pivots() {
    double[] pivots = new double[order()];
    Arrays.setAll(pivots, determinant::pivot);
    return pivots;
  }

  @Override
  public int[] permutation() {
    int[] permutation = new int[order()];
    Arrays.setAll(permutation, determinant.pivots()::row);
    return permutation;
  }

  @Override
  public double[] leadingLogAbsDets() {
    return minors.clone();
  }

  @Override
  public Optional<Inertia> inertia() {
    return factorization() == Factorization.LU
        ? Optional.empty()
        : Optional.of(determinant.inertia());
  }

  @Override
  public List<Warning> warnings() {
    return warnings;
  }

  @Override
  public Report report() {
    return report;
  }

  @Override
  public String toString() {
    return "LogDet[sign=" + sign() + ", logAbsDet=" + logAbsDet() + ", warnings=" + warnings + "]";
  }
}
