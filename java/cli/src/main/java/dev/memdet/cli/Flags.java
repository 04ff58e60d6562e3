package dev.memdet.cli;

import dev.memdet.Remedy;
import java.util.List;

/** The command's words for the library's remedies. */
final class Flags {
  private Flags() {}

  static List<String> ofAll(List<Remedy> remedies) {
    return remedies.stream().map(Flags::of).toList();
  }

  static String of(Remedy remedy) {
    return switch (remedy) {
      case MAX_MEMORY -> "--max-mem";
      case MAX_DEVICE_MEMORY -> "--max-device-mem";
      case BLOCKS -> "--num-blocks";
      case SCALE -> "--scale";
      case SHIFT -> "--shift";
      case TRIANGLE -> "--triangle";
      case CHECKPOINT -> "--checkpoint";
      case SCRATCH_DIRECTORY -> "--scratch-dir";
      case EXTENSION -> "--extend";
      case RANK_THRESHOLD -> "--rank-threshold";
      case GENERAL -> "--assume gen";
      case SYMMETRIC -> "--assume sym";
      case FLOAT64 -> "--precision float64";
      case DEFAULT_SCHEDULE -> "--schedule default";
      case CPU -> "--backend cpu";
      case EXACT -> "memdet logdet";
      case ESTIMATE_WITHIN -> "memdet estimate --within";
      case OUTPUTS -> "--outputs";
      case POINTS -> "--points";
      case SAMPLES -> "--samples";
      case BURN_IN -> "--burn-in";
      case TERMS -> "--terms";
      case DEGREE -> "--degree";
      case MIN_SAMPLES -> "--min-samples";
      case MAX_SAMPLES -> "--max-samples";
      case TOLERANCE -> "--tolerance";
      case CONFIDENCE -> "--confidence";
      case OUTLIER_SIGNIFICANCE -> "--outlier-significance";
      case REORTHOGONALIZATION -> "--reorthogonalize";
      case NEIGHBOURS -> "--neighbours";
      case SMOOTHNESS -> "--smoothness";
      case LENGTH_SCALE -> "--length-scale";
      case DATASET -> "--dataset";
      case RAW_TYPE -> "--dtype";
      case RAW_OFFSET -> "--offset";
      case DELIMITER -> "--delimiter";
      case DECIMAL -> "--decimal";
      case HEADER -> "--header";
      case ROW_LABELS -> "--row-labels";
      case AXES -> "--axes";
      case PACKED -> "--packed";
    };
  }
}
