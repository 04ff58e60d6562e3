package dev.memdet.cli;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.estimate.Approximations;
import dev.memdet.estimate.Estimate;
import java.util.Arrays;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The estimators, by their names on the command line. */
enum Method {
  FLODANCE,
  SLQ,
  VECCHIA,
  BLOCK_DIAGONAL,
  PSEUDO_NTK;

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
