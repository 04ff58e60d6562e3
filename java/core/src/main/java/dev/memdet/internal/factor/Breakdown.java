package dev.memdet.internal.factor;

import java.util.Locale;

/** Pivoting inside diagonal blocks has failed. Pivoting down whole columns would not. */
public final class Breakdown extends RuntimeException {
  private static final long serialVersionUID = 1;

  private Breakdown(String message) {
    super(message, null, false, false);
  }

  static Breakdown zeroPivot(int index) {
    return new Breakdown("the pivot of row " + index + " is zero");
  }

  static Breakdown growth(int row, double growth) {
    return new Breakdown(
        String.format(Locale.ROOT, "entries in row %d grew %.1e times", row, growth));
  }
}
