import dev.memdet.Factor;
import dev.memdet.Kernels;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Region;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Fits a Gaussian process by maximum likelihood, and predicts with it. The argument is its size.
 */
@SuppressWarnings("DefaultPackage") // A program of one file.
public final class GaussianProcess {
  private final double[][] x;
  private final double[] y;

  /** Points that fill the unit square evenly, and a wave with a rough error on top. */
  private GaussianProcess(int count) {
    x = new double[count][];
    y = new double[count];
    Arrays.setAll(x, i -> new double[] {i * 0.7548776662466927 % 1, i * 0.5698402909980532 % 1});
    Arrays.setAll(
        y, i -> Math.sin(6 * x[i][0]) * Math.cos(4 * x[i][1]) + 0.2 * Math.sin((double) i * i));
  }

  /** The gradient of the log likelihood by ln length scale and by ln noise variance. */
  private double[] gradient(double length, double noise) {
    MatrixSource kernel = Kernels.matern(x, 2.5, length);
    MatrixSource slope = Kernels.lengthScaleDerivatives(kernel).getFirst();
    MatrixSource identity =
        Matrices.sparse(
            IntStream.rangeClosed(0, y.length).toArray(),
            IntStream.range(0, y.length).toArray(),
            Arrays.stream(y).map(_ -> 1).toArray());
    try (Factor factor = Memdet.factor(kernel, Options.defaults().withShift(noise))) {
      double[] weights = factor.solve(y);
      double[] traces = factor.derivatives(List.of(slope, identity));
      return new double[] {
        length * (dot(weights, Matrices.multiply(slope, weights)) - traces[0]) / 2,
        noise * (dot(weights, weights) - traces[1]) / 2
      };
    }
  }

  /** Each parameter steps uphill, further while its slope keeps its sign (Rprop). */
  private double[] fit() {
    double[] values = {0.3, 0.1};
    double[] steps = {0.5, 0.5};
    while (Math.abs(steps[0]) + Math.abs(steps[1]) > 1e-5) {
      double[] slopes = gradient(values[0], values[1]);
      Arrays.setAll(steps, k -> steps[k] * (steps[k] * slopes[k] > 0 ? 1.2 : -0.5));
      Arrays.setAll(values, k -> values[k] * Math.exp(steps[k]));
    }
    return values;
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }

  public static void main(String[] args) throws IOException {
    GaussianProcess process =
        new GaussianProcess(args.length > 0 ? Integer.parseInt(args[0]) : 300);
    double[] best = process.fit();
    MatrixSource kernel = Kernels.matern(process.x, 2.5, best[0]);
    double[] cross = new double[kernel.order()];
    Kernels.crossCovariance(kernel, new double[][] {{0.25, 0.75}})
        .read(new Region(0, 0, cross.length, 1), cross);
    try (Factor factor = Memdet.factor(kernel, Options.defaults().withShift(best[1]))) {
      System.out.printf(
          Locale.ROOT,
          "length %.4f noise %.5f mean %.4f variance %.5f%n",
          best[0],
          best[1],
          dot(cross, factor.solve(process.y)),
          1 - factor.quadraticForm(cross));
    }
  }
}
