import dev.memdet.Factor;
import dev.memdet.LogDet;
import dev.memdet.Matrices;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/**
 * Hard inputs, runs out of core and a resume, against closed forms, for scripts/check-platforms.
 */
@SuppressWarnings("DefaultPackage") // A program of one file.
public final class PlatformCheck {
  private static final double LN_2 = Math.log(2);

  private interface Entry {
    double at(int i, int j);
  }

  private PlatformCheck() {}

  public static void main(String[] args) throws IOException {
    Options usual = Options.defaults();
    for (int blocks = 1; blocks <= 3; blocks++) {
      Options cut = usual.withBlocks(blocks);
      expect(
          of(2, (i, j) -> i != j ? 0 : i == 0 ? 0x1p-110 : 0x1p70),
          cut.withPrecision(Precision.FLOAT32),
          -40 * LN_2);
      expect(
          Matrices.of(new double[][] {{2, 2e20, 2e20}, {1, 1, 2}, {1, 2, 1}}), cut, Math.log(4e20));
      expect(of(60, (i, j) -> i == j || j == 59 ? 1 : i > j ? -1 : 0), cut, 59 * LN_2);
      expect(of(40, (i, j) -> i + j == 39 ? 2 : 0), cut, 40 * LN_2);
      expect(of(100, (i, j) -> i == j ? 0.5 : i > j ? 1 : 0), cut, -100 * LN_2);
    }
    MatrixSource ones = of(700, (i, j) -> i == j ? 2 : 1);
    Options small = usual.withMaxMemory(1_000_000);
    expect(ones, small, Math.log(701));
    expect(ones, small.withScale(-1), Math.log(701));
    expect(ones, small.withStructure(Structure.GENERAL), Math.log(701));

    Path directory =
        Path.of(System.getProperty("java.io.tmpdir"), "memdet-check-" + System.nanoTime());
    Options kept = small.withCheckpoint(directory);
    AtomicBoolean stop = new AtomicBoolean();
    try {
      Memdet.logDet(
          ones, kept.withProgress(done -> stop.set(done > 0.8)).withCancellation(stop::get));
      throw new AssertionError("it was not cancelled");
    } catch (CancellationException e) {
      require(expect(ones, kept, Math.log(701)).report().resumedFraction() > 0, "resuming");
    }
    try (Factor factor = Memdet.openFactor(directory, usual)) {
      require(factor.verify(ones).passed(), "verifying");
    }
    System.out.println(
        "Passed on "
            + System.getProperty("os.name")
            + " "
            + System.getProperty("os.arch")
            + " with "
            + Memdet.environment().library());
  }

  private static LogDet expect(MatrixSource matrix, Options options, double value) {
    LogDet result = Memdet.logDet(matrix, options);
    require(Math.abs(result.logAbsDet() - value) < 1e-6, result + " with " + options);
    return result;
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new AssertionError(what);
    }
  }

  private static MatrixSource of(int order, Entry entry) {
    return Matrices.of(
        IntStream.range(0, order)
            .mapToObj(i -> IntStream.range(0, order).mapToDouble(j -> entry.at(i, j)).toArray())
            .toArray(double[][]::new));
  }
}
