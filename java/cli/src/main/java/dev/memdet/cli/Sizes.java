package dev.memdet.cli;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes sizes and durations as people do. MB is 10⁶ bytes, and MiB is 2²⁰. */
final class Sizes implements ITypeConverter<Long> {
  private static final String PREFIXES = "kMGTPE";

  @Override
  public Long convert(String text) {
    Matcher size =
        Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)(E\\d{1,2})? ?(?:([KMGTP])(I?))?B?")
            .matcher(text.strip().toUpperCase(Locale.ROOT));
    if (!size.matches()) {
      throw new TypeConversionException("'" + text + "' is not a size such as 256MB or 4GiB");
    }
    // Not BigDecimal, whose first use takes a quarter of a small run.
    double number =
        Double.parseDouble(size.group(1) + Objects.requireNonNullElse(size.group(2), ""));
    if (size.group(3) == null) {
      return (long) number;
    }
    int power = PREFIXES.toUpperCase(Locale.ROOT).indexOf(size.group(3)) + 1;
    return Math.round(number * Math.pow(size.group(4).isEmpty() ? 1000 : 1024, power));
  }

  static String bytes(long bytes) {
    return scaled((double) bytes, "B");
  }

  static String scaled(double value, String unit) {
    int power = 0;
    double shown = value;
    for (; shown >= 999.5 && power < PREFIXES.length(); power++) {
      shown /= 1000;
    }
    return power == 0
        ? Math.round(shown) + " " + unit
        : digits(shown) + " " + PREFIXES.charAt(power - 1) + unit;
  }

  static String duration(double seconds) {
    if (seconds < 120) {
      return digits(seconds) + " s";
    }
    if (seconds < 7200) {
      return digits(seconds / 60) + " min";
    }
    return seconds < 172_800 ? digits(seconds / 3600) + " h" : digits(seconds / 86_400) + " days";
  }

  private static String digits(double value) {
    int decimals = value < 9.995 ? 2 : value < 99.95 ? 1 : 0;
    return BigDecimal.valueOf(Math.round(value * Math.pow(10, decimals)), decimals).toPlainString();
  }
}
