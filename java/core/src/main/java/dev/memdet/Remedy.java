package dev.memdet;

import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A setting or a call that a failure or a warning points to. Messages spell it as {@link #toString}
 * does, and a front end can put its own words in that place: see {@link MemdetException#message}
 * and {@link Warning#message(Function)}. Later releases may add constants.
 */
public enum Remedy {
  /** The memory budget. */
  MAX_MEMORY("Options.withMaxMemory"),
  /** The GPU's memory budget. */
  MAX_DEVICE_MEMORY("Options.withMaxDeviceMemory"),
  /** The forced number of blocks. */
  BLOCKS("Options.withBlocks"),
  /** The factor on the whole matrix. */
  SCALE("Options.withScale"),
  /** What is added to the diagonal. */
  SHIFT("Options.withShift"),
  /** The half that holds a symmetric matrix. */
  TRIANGLE("Options.withTriangle"),
  /** The checkpoint directory. */
  CHECKPOINT("Options.withCheckpoint"),
  /** The directory for scratch. */
  SCRATCH_DIRECTORY("Options.withScratchDirectory"),
  /** The checkpoint directory that a run builds on. */
  EXTENSION("Options.withExtension"),
  /** The eigenvalue below which a pseudo-determinant counts none. */
  RANK_THRESHOLD("pseudoLogDet's threshold"),
  /** Assuming nothing of the matrix. */
  GENERAL("Structure.GENERAL"),
  /** Assuming symmetry, but not definiteness. */
  SYMMETRIC("Structure.SYMMETRIC"),
  /** Arithmetic in double precision. */
  FLOAT64("Precision.FLOAT64"),
  /** The default schedule. */
  DEFAULT_SCHEDULE("Schedule.DEFAULT"),
  /** Arithmetic on the CPU. */
  CPU("Backend.CPU"),
  /** The exact method. */
  EXACT("Memdet.logDet"),
  /** An estimate to a stated error. */
  ESTIMATE_WITHIN("Within.estimate"),
  /** The number of rows for each data point. */
  OUTPUTS("withOutputs"),
  /** The number of points to extrapolate to. */
  POINTS("ScalingLaw.estimate"),
  /** The number of points that FLODANCE factors. */
  SAMPLES("Flodance.withSamples"),
  /** The points that FLODANCE leaves out of its fit. */
  BURN_IN("Flodance.withBurnIn"),
  /** The number of terms in FLODANCE's law. */
  TERMS("Flodance.withTerms"),
  /** The number of Lanczos steps. */
  DEGREE("Slq.withDegree"),
  /** The fewest probes of SLQ. */
  MIN_SAMPLES("Slq.withMinSamples"),
  /** The most probes of SLQ. */
  MAX_SAMPLES("Slq.withMaxSamples"),
  /** The relative width at which SLQ stops. */
  TOLERANCE("Slq.withTolerance"),
  /** The level of SLQ's interval. */
  CONFIDENCE("Slq.withConfidence"),
  /** The level at which SLQ drops probes. */
  OUTLIER_SIGNIFICANCE("Slq.withOutlierSignificance"),
  /** The Lanczos vectors that are kept orthogonal. */
  REORTHOGONALIZATION("Slq.withReorthogonalization"),
  /** The number of Vecchia's neighbours. */
  NEIGHBOURS("Approximations.vecchia"),
  /** The Matérn kernel's smoothness. */
  SMOOTHNESS("Kernels.matern"),
  /** A kernel's length scale. */
  LENGTH_SCALE("lengthScale"),
  /** The array to take from a file that holds several. */
  DATASET("ReadOptions.withDataset"),
  /** The type of a raw file's entries. */
  RAW_TYPE("ReadOptions.withRaw"),
  /** Where a raw file's entries start. */
  RAW_OFFSET("RawFormat.offset"),
  /** What separates the fields of a text file. */
  DELIMITER("ReadOptions.withDelimiter"),
  /** The decimal mark of a text file. */
  DECIMAL("ReadOptions.withDecimal"),
  /** Whether a table starts with a header. */
  HEADER("ReadOptions.withHeader"),
  /** Whether a table's first column holds labels. */
  ROW_LABELS("ReadOptions.withRowLabels"),
  /** How the four axes of an array make a matrix. */
  AXES("ReadOptions.withAxes"),
  /** Which triangle a list of entries holds. */
  PACKED("ReadOptions.withPacked");

  private final String spelling;

  Remedy(String spelling) {
    this.spelling = spelling;
  }

  /** {@return its name in the Java API} */
  @Override
  public String toString() {
    return spelling;
  }

  /** Those that a message names, in its order. */
  static List<Remedy> in(String message) {
    return Spellings.ANY
        .matcher(message)
        .results()
        .map(found -> spelt(found.group()))
        .distinct()
        .toList();
  }

  static String reword(String message, Function<Remedy, String> words) {
    return Spellings.ANY
        .matcher(message)
        .replaceAll(found -> Matcher.quoteReplacement(words.apply(spelt(found.group()))));
  }

  private static Remedy spelt(String spelling) {
    return Stream.of(values()).filter(one -> one.spelling.equals(spelling)).findAny().orElseThrow();
  }

  private static final class Spellings {
    /** Whole words only, and none that is quoted or part of a path. */
    static final Pattern ANY =
        Pattern.compile(
            Stream.of(values())
                .map(one -> Pattern.quote(one.spelling))
                .collect(Collectors.joining("|", "(?<![^\\s(])(?:", ")(?![\\w/'-]|\\.\\w)")));
  }
}
