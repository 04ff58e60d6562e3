package dev.memdet.benchmarks;

import dev.memdet.Layout;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.internal.run.Driver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ojalgo.matrix.decomposition.Cholesky;
import org.ojalgo.matrix.store.R064Store;

/** The Java entrants of the whole-process comparisons. Each prints one JSON object. */
public final class Contender {
  private static final double DISK_BYTES_PER_SECOND = 300e6;

  private Contender() {}

  /**
   * Takes {@code ojalgo}, {@code ejml} or {@code read} and a file, or {@code throttled FILE
   * STRUCTURE BUDGET}.
   */
  public static void main(String[] args) throws IOException {
    long start = System.nanoTime();
    try (MatrixFile matrix = MatrixFiles.open(Path.of(args[1]))) {
      System.out.println(
          switch (args[0]) {
            case "ojalgo" -> ojAlgo(entries(matrix), matrix.order());
            case "ejml" -> ejml(entries(matrix), matrix.order());
            case "read" -> readAll(matrix, start);
            default -> throttled(matrix, Structure.valueOf(args[2]), Long.parseLong(args[3]));
          });
    }
  }

  private static String readAll(MatrixSource matrix, long start) throws IOException {
    int m = matrix.order();
    double[] line = new double[m];
    for (int i = 0; i < m; i++) {
      matrix.read(
          matrix.layout() == Layout.ROW_MAJOR ? new Region(i, 0, 1, m) : new Region(0, i, m, 1),
          line);
    }
    return "{\"seconds\": " + (System.nanoTime() - start) / 1e9 + "}";
  }

  private static String throttled(MatrixSource matrix, Structure structure, long budget) {
    AtomicLong moved = new AtomicLong();
    Options options = Options.defaults().withStructure(structure).withMaxMemory(budget);
    options = structure == Structure.GENERAL ? options : options.withTriangle(Triangle.UPPER);
    LogDet result =
        new Driver(
                matrix, options, store -> new ThrottledStore(store, DISK_BYTES_PER_SECOND, moved))
            .run();
    return "{\"logabsdet\": "
        + result.logAbsDet()
        + ", \"transferSeconds\": "
        + moved.get() / DISK_BYTES_PER_SECOND
        + "}";
  }

  private static String ojAlgo(double[] entries, int order) {
    Cholesky<Double> cholesky = Cholesky.R064.make(order, order);
    cholesky.decompose(R064Store.wrap(entries, order));
    var factor = cholesky.getL();
    return fromFactor(order, i -> factor.doubleValue(i, i));
  }

  private static String ejml(double[] entries, int order) {
    var cholesky = DecompositionFactory_DDRM.chol(order, true);
    cholesky.decompose(DMatrixRMaj.wrap(order, order, entries));
    DMatrixRMaj factor = cholesky.getT(null);
    return fromFactor(order, i -> factor.get(i, i));
  }

  private static String fromFactor(int order, IntToDoubleFunction diagonal) {
    return "{\"logabsdet\": "
        + 2 * IntStream.range(0, order).mapToDouble(diagonal).map(Math::log).sum()
        + "}";
  }

  private static double[] entries(MatrixSource matrix) throws IOException {
    double[] entries = new double[matrix.order() * matrix.order()];
    matrix.read(new Region(0, 0, matrix.order(), matrix.order()), entries);
    return entries;
  }
}
