package dev.memdet.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memdet.Precision;
import dev.memdet.internal.blas.BlasLibrary;
import dev.memdet.internal.blas.Microkernel;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import dev.memdet.testing.Dense;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One contract for both ways of sharing a product. The entries are small integers, so it is exact.
 */
class ProductsTest {
  private static final List<String> AVX2 = List.of("Haswell", "Zen");
  private static final List<String> AVX512 = List.of("SkylakeX", "Cooperlake", "SapphireRapids");

  /** Rows, columns and depth, past each limit at which a product is cut. */
  private static final int[][] SHAPES = {
    {9000, 40, 5},
    {1700, 1100, 2},
    {40, 3000, 5},
    {500, 700, 9},
    {65, 8300, 3},
    {70, 51, 1601},
    {1, 1, 1}
  };

  /** What surrounds each tile. Its products are too large to pass for right. */
  private static final int BORDER = 1 << 20;

  @ParameterizedTest
  @EnumSource
  void splitProductsAreExact(Precision precision) {
    try (Team team = Team.ofExactly(3)) {
      check(new SplitProducts(team, Meter.unobserved()), precision);
    }
  }

  @ParameterizedTest
  @EnumSource
  void packedProductsAreExact(Precision precision) {
    String cpu = BlasLibrary.get().cpuKernel();
    assumeTrue(AVX2.contains(cpu) || AVX512.contains(cpu));
    checkPacked(precision);
  }

  /** OpenBLAS chooses its kernels as it loads, so each other choice takes a process. */
  @ParameterizedTest
  @ValueSource(strings = {"Haswell", "Zen", "SkylakeX"})
  void packedProductsAreExactForOtherCpus(String other, @TempDir Path directory) throws Exception {
    String cpu = BlasLibrary.get().cpuKernel();
    assumeTrue(AVX512.contains(cpu) || (AVX2.contains(cpu) && AVX2.contains(other)));
    Path log = directory.resolve("log");
    ProcessBuilder child =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            ProductsTest.class.getName());
    child.environment().put("OPENBLAS_CORETYPE", other);
    int code = child.redirectErrorStream(true).redirectOutput(log.toFile()).start().waitFor();
    assertThat(Files.readString(log)).isEqualToIgnoringNewLines(other);
    assertThat(code).isZero();
  }

  @Test
  void aTriangleWiderThanThePackingBufferIsCut() {
    Microkernel kernel = BlasLibrary.get().microkernel(Precision.FLOAT64).orElse(null);
    assumeTrue(kernel != null);
    try (Team team = Team.ofExactly(3)) {
      Products products = new PackedProducts(kernel, Precision.FLOAT64, team, Meter.unobserved());
      checkGram(products, CpuEngine.WIDEST + 3, 2, Precision.FLOAT64);
    }
  }

  /** Its tasks are the tallest of all, and fill a member's whole room. */
  @Test
  void aShallowSignedTriangleFitsItsRoom() {
    Microkernel kernel = BlasLibrary.get().microkernel(Precision.FLOAT32).orElse(null);
    assumeTrue(kernel != null);
    try (Team team = Team.alone()) {
      PackedProducts products =
          new PackedProducts(kernel, Precision.FLOAT32, team, Meter.unobserved());
      checkSigned(products, 8 * kernel.tallest(), kernel.deepest() / 2, 5, Precision.FLOAT32);
    }
  }

  static void main(String[] args) {
    for (Precision precision : Precision.values()) {
      checkPacked(precision);
    }
    PackedSolvesTest.checkAll();
    System.out.println(BlasLibrary.get().cpuKernel());
  }

  private static void checkPacked(Precision precision) {
    try (Team team = Team.ofExactly(3)) {
      Microkernel kernel = BlasLibrary.get().microkernel(precision).orElseThrow();
      PackedProducts products = new PackedProducts(kernel, precision, team, Meter.unobserved());
      check(products, precision);

      checkProduct(products, 70, 51, kernel.deepest(), Op.PLAIN, Op.PLAIN, precision);
      checkGram(products, 75, kernel.deepest(), precision);
      checkSigned(products, 1203, 7, 3, precision);
      for (int positives : new int[] {0, 1, kernel.deepest() + 1}) {
        checkSigned(products, 75, 2 * kernel.deepest(), positives, precision);
      }
    }
  }

  private static void checkSigned(
      PackedProducts products, int n, int depth, int positives, Precision precision) {
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile a = operand(workspace, n, depth, Op.PLAIN, ProductsTest::left, precision);
      Tile b = operand(workspace, depth, n, Op.TRANSPOSED, ProductsTest::right, precision);
      LeftOperand signed = new LeftOperand(new SignedPanel(a, positives));
      IntBinaryOperator flipped = (k, j) -> k < positives ? right(k, j) : -right(k, j);
      // The entries repeat every 77 rows and 65 columns.
      double[][] sums = Dense.of(77, 65, (i, j) -> dot(i, j, depth, flipped));
      Tile whole = bordered(workspace, n, n, (_, _) -> 1, precision);
      products.gemm(-1, signed, b, Op.TRANSPOSED, inside(whole));
      assertEntries(whole, (i, j) -> 1 - (int) sums[i % 77][j % 65]);
      Tile lower = bordered(workspace, n, n, (_, _) -> 1, precision);
      products.lowerAdd(-1, signed, b, inside(lower));
      assertEntries(lower, (i, j) -> i < j ? 1 : 1 - (int) sums[i % 77][j % 65]);
    }
  }

  private static void check(Products products, Precision precision) {
    for (int[] shape : SHAPES) {
      checkProduct(products, shape[0], shape[1], shape[2], Op.PLAIN, Op.PLAIN, precision);
      checkProduct(products, shape[0], shape[1], shape[2], Op.TRANSPOSED, Op.TRANSPOSED, precision);
    }
    checkGram(products, 1203, 7, precision);
    checkGram(products, 75, 1601, precision);
    Random random = new Random(1);
    for (int trial = 0; trial < 12; trial++) {
      int m = random.nextInt(1, 300);
      int depth = random.nextInt(1, 40);
      Op opA = trial % 2 == 0 ? Op.PLAIN : Op.TRANSPOSED;
      Op opB = trial % 4 < 2 ? Op.PLAIN : Op.TRANSPOSED;
      checkProduct(products, m, random.nextInt(1, 400), depth, opA, opB, precision);
      checkGram(products, m, depth, precision);
    }
  }

  private static void checkProduct(
      Products products, int m, int n, int depth, Op opA, Op opB, Precision precision) {
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile a = operand(workspace, m, depth, opA, ProductsTest::left, precision);
      Tile b = operand(workspace, depth, n, opB, ProductsTest::right, precision);
      Tile c = bordered(workspace, m, n, (_, _) -> 1, precision);
      products.gemm(-2, a, opA, b, opB, inside(c));
      assertEntries(c, (i, j) -> 1 - 2 * dot(i, j, depth, ProductsTest::right));
    }
  }

  private static void checkGram(Products products, int n, int depth, Precision precision) {
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile a = operand(workspace, n, depth, Op.PLAIN, ProductsTest::left, precision);
      Tile c = bordered(workspace, n, n, (_, _) -> 1, precision);
      products.syrk(-2, a, inside(c));
      assertEntries(c, (i, j) -> i < j ? 1 : 1 - 2 * dot(i, j, depth, (k, row) -> left(row, k)));
    }
  }

  private static int left(int row, int k) {
    return (row + 3 * k + row / 7) % 11 - 5;
  }

  private static int right(int k, int column) {
    return (column + k * k + column / 5) % 13 - 6;
  }

  private static int dot(int row, int column, int depth, IntBinaryOperator right) {
    int sum = 0;
    for (int k = 0; k < depth; k++) {
      sum += left(row, k) * right.applyAsInt(k, column);
    }
    return sum;
  }

  private static Tile operand(
      Workspace workspace,
      int rows,
      int columns,
      Op op,
      IntBinaryOperator entry,
      Precision precision) {
    return inside(
        op == Op.PLAIN
            ? bordered(workspace, rows, columns, entry, precision)
            : bordered(workspace, columns, rows, (j, i) -> entry.applyAsInt(i, j), precision));
  }

  private static Tile bordered(
      Workspace workspace, int rows, int columns, IntBinaryOperator entry, Precision precision) {
    Tile tile = workspace.tile(rows + 2, columns + 2, precision);
    for (int j = 0; j < tile.columns(); j++) {
      for (int i = 0; i < tile.rows(); i++) {
        tile.set(i, j, entryOrBorder(tile, i, j, entry));
      }
    }
    return tile;
  }

  private static Tile inside(Tile bordered) {
    return bordered.view(1, 1, bordered.rows() - 2, bordered.columns() - 2);
  }

  private static int entryOrBorder(Tile tile, int i, int j, IntBinaryOperator entry) {
    boolean border = i == 0 || j == 0 || i == tile.rows() - 1 || j == tile.columns() - 1;
    return border ? BORDER : entry.applyAsInt(i - 1, j - 1);
  }

  private static void assertEntries(Tile bordered, IntBinaryOperator entry) {
    int wrong = 0;
    for (int j = 0; j < bordered.columns(); j++) {
      for (int i = 0; i < bordered.rows(); i++) {
        wrong += bordered.get(i, j) == entryOrBorder(bordered, i, j, entry) ? 0 : 1;
      }
    }
    assertThat(wrong).as("wrong entries of %s", bordered).isZero();
  }
}
