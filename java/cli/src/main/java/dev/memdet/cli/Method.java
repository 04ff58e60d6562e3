package dev.memdet.cli;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.estimate.Approximations;
import dev.memdet.estimate.Estimate;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The estimators, by their names on the command line. */
enum Method {
  FLODANCE,
  SLQ,
  VECCHIA,
  BLOCK_DIAGONAL,
  PSEUDO_NTK,
  WITHIN;

  private static final Set<String> OF_FLODANCE =
      Set.of(
          "--samples",
          "--burn-in",
          "--terms",
          "--checkpoint",
          "--extend",
          "--jitter",
          "--num-blocks",
          "--schedule",
          "--precision",
          "--backend",
          "--max-device-mem");

  private static final Set<String> OF_SLQ =
      Set.of(
          "--samples",
          "--degree",
          "--min-samples",
          "--max-samples",
          "--tolerance",
          "--confidence",
          "--outlier-significance",
          "--reorthogonalize",
          "--seed",
          "--precision",
          "--backend",
          "--max-device-mem");

  /** The flags that some method heeds, and this one does not. */
  Stream<String> ignoredFlags() {
    Set<String> heeded =
        switch (this) {
          case FLODANCE -> OF_FLODANCE;
          case SLQ -> OF_SLQ;
          case VECCHIA -> Set.of("--neighbours");
          case BLOCK_DIAGONAL -> Set.of();
          case PSEUDO_NTK ->
              Set.of(
                  "--checkpoint",
                  "--extend",
                  "--jitter",
                  "--num-blocks",
                  "--schedule",
                  "--no-pivoting",
                  "--precision",
                  "--backend",
                  "--max-device-mem");
          case WITHIN -> Set.of("--seed", "--backend", "--max-device-mem");
        };
    return Stream.of(OF_FLODANCE, OF_SLQ, Set.of("--neighbours"))
        .flatMap(Set::stream)
        .distinct()
        .sorted()
        .filter(flag -> !heeded.contains(flag));
  }

  Estimate estimate(MatrixSource matrix, int outputs, EstimatorFlags flags, Options options) {
    int points = matrix.order() / outputs;
    if (this != FLODANCE) {
      flags.requireAllPoints(points);
    }
    return switch (this) {
      case FLODANCE ->
          flags
              .flodance(outputs, points, false)
              .fit(matrix, options)
              .estimate(flags.points(points));
      case SLQ -> flags.slq(false).estimate(matrix, options);
      case VECCHIA -> Approximations.vecchia(matrix, outputs, flags.neighbours(), options);
      case BLOCK_DIAGONAL -> Approximations.blockDiagonal(matrix, outputs, options);
      case PSEUDO_NTK -> Approximations.pseudoNtk(matrix, outputs, options);
      case WITHIN -> flags.within(matrix.order()).estimate(matrix, options);
    };
  }

  static final class Converter implements ITypeConverter<Method> {
    @Override
    public Method convert(String text) {
      return Arrays.stream(values())
          .filter(method -> Fields.word(method).equalsIgnoreCase(text))
          .findFirst()
          .orElseThrow(() ->
              new TypeConversionException(
                  "'"
                      + text
                      + "' is none of "
                      + Arrays.stream(values()).map(Fields::word).toList()));
    }
  }
}
