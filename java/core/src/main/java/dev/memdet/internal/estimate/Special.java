package dev.memdet.internal.estimate;

/** The two special functions that the estimators need, which do not justify a dependency. */
public final class Special {
  private static final int PANELS = 2000;

  private Special() {}

  /** ln n!, for any real n ≥ 0, by Stirling's series. */
  public static double logFactorial(double n) {
    double x = n;
    double product = 1;
    while (x < 30) {
      x++;
      product *= x;
    }
    double r = 1 / (x * x);
    double series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / x;
    return (x + 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series - Math.log(product);
  }

  /**
   * The t within ± which Student's distribution has this much probability. With t = √ν·tan θ the
   * density is proportional to cos^(ν−1) θ, which is summed from the tail inwards.
   */
  public static double studentQuantile(double probability, int freedom) {
    double step = Math.min(Math.PI / 2, 10 / Math.sqrt(freedom)) / PANELS;
    double[] tail = new double[PANELS + 1];
    for (int i = PANELS - 1; i >= 0; i--) {
      tail[i] = tail[i + 1] + Math.pow(Math.cos((i + 0.5) * step), freedom - 1);
    }
    double wanted = (1 - probability) * tail[0];
    int i = 0;
    while (tail[i + 1] > wanted) {
      i++;
    }
    return Math.sqrt(freedom) * Math.tan((i + (tail[i] - wanted) / (tail[i] - tail[i + 1])) * step);
  }
}
