package dev.memdet.cli;

import dev.memdet.estimate.Interval;
import dev.memdet.estimate.ScalingLaw;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** FLODANCE's curves: at every sampled point, and at geometric steps beyond. */
record Curves(List<Point> points, int samples) {
  private static final int STEPS = 200;

  /**
   * The values at n points. Those that are not known there are NaN.
   *
   * @param ratio the logarithm of the ratio of successive determinants, ℓₙ − ℓₙ₋₁
   */
  record Point(
      long n,
      double observed,
      double fitted,
      double low,
      double high,
      double ratio,
      double fittedRatio) {}

  static Curves of(ScalingLaw law, long last) {
    double[] observed = law.observed();
    int samples = observed.length;
    LongStream beyond =
        IntStream.rangeClosed(1, STEPS)
            .mapToLong(i ->
                i == STEPS
                    ? last
                    : Math.round(samples * Math.pow((double) last / samples, (double) i / STEPS)));
    List<Point> points = new ArrayList<>();
    for (long n :
        LongStream.concat(
                LongStream.rangeClosed(1, samples), beyond.filter(at -> at > samples).distinct())
            .toArray()) {
      double known = n <= samples ? observed[(int) n - 1] : Double.NaN;
      double ratio = n > 1 && n <= samples ? known - observed[(int) n - 2] : Double.NaN;
      double fitted = n > law.burnIn() ? law.predict((double) n) : Double.NaN;
      Interval none = new Interval(Double.NaN, Double.NaN);
      Interval band = n >= samples ? law.estimate(n).interval().orElse(none) : none;
      points.add(
          new Point(
              n,
              known,
              fitted,
              band.low(),
              band.high(),
              ratio,
              fitted - law.predict((double) Math.max(1, n - 1))));
    }
    return new Curves(points, samples);
  }

  /** Only numbers under a fixed header, so that a spreadsheet finds nothing in it to run. */
  void save(Path file) {
    StringBuilder csv =
        new StringBuilder("points,observed,fitted,low,high,log_ratio,fitted_log_ratio\n");
    for (Point p : points) {
      csv.append(p.n());
      DoubleStream.of(p.observed(), p.fitted(), p.low(), p.high(), p.ratio(), p.fittedRatio())
          .forEach(value -> csv.append(',').append(Double.isNaN(value) ? "" : value));
      csv.append('\n');
    }
    Output.save(file, csv.toString().getBytes(StandardCharsets.UTF_8));
  }
}
