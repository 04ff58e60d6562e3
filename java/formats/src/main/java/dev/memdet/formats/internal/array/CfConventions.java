package dev.memdet.formats.internal.array;

import dev.memdet.ElementType;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * An array under the attributes of the CF conventions, as netCDF and xarray write them. Missing
 * entries become NaN, and packed ones are multiplied by scale_factor before add_offset is added.
 */
public final class CfConventions extends View {
  private final double scale;
  private final double offset;
  private final double[] missing;
  private final double least;
  private final double most;

  /** What is added to a negative entry of a type that is marked as unsigned. */
  private final double wrap;

  private CfConventions(StoredArray base, Map<String, double[]> attributes, Reading reading) {
    super(base, base.shape(), base.layout(), reading);
    wrap =
        attributes.containsKey("_Unsigned") && base.type().roundoff() == 0
            ? Math.scalb(1.0, 8 * base.type().bytes())
            : 0;
    scale = number(attributes, "scale_factor", 0, 1);
    offset = number(attributes, "add_offset", 0, 0);
    least =
        stored(
            number(attributes, "valid_range", 0, number(attributes, "valid_min", 0, Double.NaN)));
    most =
        stored(
            number(attributes, "valid_range", 1, number(attributes, "valid_max", 0, Double.NaN)));
    missing =
        Stream.of("_FillValue", "missing_value")
            .flatMapToDouble(name -> Arrays.stream(attributes.getOrDefault(name, new double[0])))
            .map(this::stored)
            .toArray();
  }

  public static final List<String> ATTRIBUTES =
      List.of(
          "scale_factor",
          "add_offset",
          "_FillValue",
          "missing_value",
          "valid_range",
          "valid_min",
          "valid_max");

  /** The attributes are some of those, and an empty _Unsigned if that is true. */
  public static StoredArray apply(StoredArray array, Map<String, double[]> attributes) {
    if (attributes.values().stream()
        .allMatch(numbers -> numbers.length == 1 && Double.isNaN(numbers[0]))) {
      return array;
    }
    Reading reading =
        array
            .reading()
            .noting(
                "these CF attributes were applied: "
                    + String.join(", ", new TreeSet<>(attributes.keySet())));
    boolean quantized =
        array.type().roundoff() == 0 && number(attributes, "scale_factor", 0, 1) != 1;
    return new CfConventions(
        array,
        attributes,
        quantized ? reading.rounded(Math.scalb(1.0, -8 * array.type().bytes())) : reading);
  }

  @Override
  public void readRuns(long first, long stride, int runs, int length, double[] into)
      throws IOException {
    base.readRuns(first, stride, runs, length, into);
    for (int i = 0; i < runs * length; i++) {
      double entry = stored(into[i]);
      boolean absent = entry < least || entry > most;
      for (double marker : missing) {
        absent |= entry == marker;
      }
      into[i] = absent ? Double.NaN : entry * scale + offset;
    }
  }

  /** A number as the array's own type would hold it. */
  private double stored(double number) {
    return type() == ElementType.FLOAT32 ? (float) number : number < 0 ? number + wrap : number;
  }

  private static double number(
      Map<String, double[]> attributes, String name, int index, double absent) {
    double[] numbers = attributes.getOrDefault(name, new double[0]);
    return index < numbers.length ? numbers[index] : absent;
  }
}
