package dev.memdet.cli;

import dev.memdet.MemdetException;
import dev.memdet.estimate.Flodance;
import dev.memdet.estimate.Slq;
import dev.memdet.estimate.Within;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the estimators, and the estimators that they describe. */
final class EstimatorFlags {
  private static final double USUAL_ERROR_PER_ROW = 0.01;

  @Option(
      names = "--within",
      paramLabel = "E",
      description =
          "Estimate by the cheapest route whose 95%% interval has at most this half-width: an"
              + " amount such as 2.5, or a share such as 0.1%%.")
  private @Nullable String within;

  @Option(
      names = "--points",
      paramLabel = "N",
      description =
          "FLODANCE: the number of points to estimate for. By default, those in the file.")
  private @Nullable Long points;

  @Option(
      names = "--samples",
      paramLabel = "NS",
      description =
          "FLODANCE: how many leading points to factor. By default a tenth of --points, or the"
              + " whole file if it holds fewer points than --points. SLQ: the number of probes.")
  private @Nullable Integer samples;

  @Option(
      names = "--burn-in",
      paramLabel = "N0",
      description = "FLODANCE as published, fitted after this many points.")
  private @Nullable Integer burnIn;

  @Option(
      names = "--terms",
      paramLabel = "Q",
      description = "FLODANCE as published, with this many Laurent terms.")
  private @Nullable Integer terms;

  @Option(
      names = "--degree",
      paramLabel = "L",
      description = "SLQ: the Lanczos steps. By default, 30.")
  private @Nullable Integer degree;

  @Option(
      names = "--min-samples",
      paramLabel = "N",
      description = "SLQ: the fewest probes. By default, 20.")
  private @Nullable Integer minSamples;

  @Option(
      names = "--max-samples",
      paramLabel = "N",
      description = "SLQ: the most probes. By default, 100.")
  private @Nullable Integer maxSamples;

  @Option(
      names = "--tolerance",
      paramLabel = "R",
      description = "SLQ: the relative half-width to stop at. By default, 0.01.")
  private @Nullable Double tolerance;

  @Option(
      names = "--confidence",
      paramLabel = "P",
      description = "SLQ: the interval's level. By default, 0.95.")
  private @Nullable Double confidence;

  @Option(
      names = "--outlier-significance",
      paramLabel = "P",
      description =
          "SLQ: the level for rejecting outliers. By default, 0, so that none is rejected.")
  private @Nullable Double outlierSignificance;

  @Option(
      names = "--reorthogonalize",
      paramLabel = "K",
      description = "SLQ: against this many earlier vectors; -1 for all.")
  private int reorthogonalize;

  @Option(
      names = "--seed",
      paramLabel = "K",
      description = "SLQ and --within: the seed of the probes.")
  private long seed;

  @Option(
      names = "--neighbours",
      paramLabel = "K",
      description = "Vecchia: the predecessors to condition on. By default, 60.")
  private int neighbours = 60;

  /** The number of points to estimate for, when the input has so many. */
  long points(int available) {
    if (points != null && points < Math.max(1, samples == null ? 1 : samples)) {
      throw Output.usage(
          "--points is " + points + ", but it must be positive and at least --samples.");
    }
    return points == null ? available : points;
  }

  /** Only FLODANCE can estimate for other points than the input's. */
  void requireAllPoints(int available) {
    if (points != null && points != available) {
      throw Output.usage(
          "--points is "
              + points
              + ", but this method needs the whole matrix, which has "
              + available
              + ".");
    }
  }

  /** A saved sequence costs nothing more to use in full. */
  Flodance flodance(int outputs, int available, boolean saved) {
    long wanted = points(available);
    Flodance flodance = Flodance.defaults().withOutputs(outputs).withSamplesFor(wanted, available);
    if (samples != null || saved) {
      flodance =
          flodance.withSamples(
              samples != null ? samples : Math.clamp(wanted, 2, Math.max(2, available)));
    }
    flodance = burnIn == null ? flodance : flodance.withBurnIn(burnIn);
    return terms == null ? flodance : flodance.withTerms(terms);
  }

  /** Beside FLODANCE, --samples is that method's. */
  Slq slq(boolean alone) {
    if (minSamples != null && maxSamples != null && minSamples > maxSamples) {
      throw Output.usage("--min-samples is " + minSamples + ", which is above --max-samples.");
    }
    Slq slq = Slq.defaults().withReorthogonalization(reorthogonalize).withSeed(seed);
    slq = samples == null || !alone ? slq : slq.withMinSamples(samples).withMaxSamples(samples);
    slq = minSamples == null ? slq : slq.withMinSamples(minSamples);
    slq = maxSamples == null ? slq : slq.withMaxSamples(maxSamples);
    slq = degree == null ? slq : slq.withDegree(degree);
    slq = tolerance == null ? slq : slq.withTolerance(tolerance);
    slq = confidence == null ? slq : slq.withConfidence(confidence);
    return outlierSignificance == null ? slq : slq.withOutlierSignificance(outlierSignificance);
  }

  boolean hasTolerance() {
    return within != null;
  }

  Within within(int order) {
    String text =
        within == null ? String.valueOf(USUAL_ERROR_PER_ROW * Math.max(1, order)) : within.strip();
    try {
      double amount = new BigDecimal(text.replaceFirst("\\s*%$", "")).doubleValue();
      return (text.endsWith("%") ? Within.relative(amount / 100) : Within.absolute(amount))
          .withSeed(seed);
    } catch (NumberFormatException | MemdetException e) {
      throw Output.usage(
          "--within takes a positive amount such as 2.5, or a share such as 0.1%, not '"
              + text
              + "'.");
    }
  }

  int neighbours() {
    return neighbours;
  }
}
