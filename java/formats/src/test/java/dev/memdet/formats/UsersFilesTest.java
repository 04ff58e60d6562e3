package dev.memdet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.ElementType;
import dev.memdet.Factorization;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Warning;
import dev.memdet.internal.store.NpyWriter;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.SourceContract;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.XZInputStream;

/** Files as their users' own tools write them. */
class UsersFilesTest {
  private static final ReadOptions DEFAULTS = ReadOptions.defaults();

  @TempDir Path directory;

  static List<Path> files() throws IOException {
    return Fixtures.in("users");
  }

  @ParameterizedTest
  @MethodSource("files")
  void eachHoldsTheSameMatrixWithNoDoubt(Path file) {
    Fixtures.assertHolds(file, DEFAULTS, Fixtures.general(7));
    Fixtures.assertHolds(file, DEFAULTS.withMaxMemory(1000), Fixtures.general(7));
    assertThat(warnings(file)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "module.pt, torch.nn",
    "complex.pt, complex entries",
    "version-4.mat, savemat",
    "octave.bin, -v7",
    "r.rds, readRDS",
    "r.RData, load(",
    "table.parquet, read_parquet",
    "table.feather, read_feather",
    "table.xlsx, read_excel",
    "classic.nc, NETCDF4"
  })
  void namesWhatItDoesNotRead(String name, String words) {
    Fixtures.assertRefused(Fixtures.path("users-unread/" + name), words);
  }

  @Test
  void everyChunkIndexOfHdf5GivesWhatH5pyReads() throws IOException {
    Path file = directory.resolve("sweep.h5");
    try (InputStream in =
        new XZInputStream(Files.newInputStream(Fixtures.path("hdf5-sweep/sweep.h5.xz")))) {
      Files.copy(in, file);
    }
    for (int k = 0; k < 72; k++) {
      assertThat(Fixtures.read(file, DEFAULTS.withDataset("chunked/" + k)))
          .as("dataset %d", k)
          .isEqualTo(Fixtures.read(file, DEFAULTS.withDataset("expected/" + k)));
    }
  }

  @Test
  void aFillValueIsAMissingEntry() throws IOException {
    for (Path file : Fixtures.in("cf-missing")) {
      try (MatrixFile matrix = MatrixFiles.open(file)) {
        Expect.failure(
            MemdetException.Kind.INPUT, () -> Memdet.logDet(matrix), "NaN at row 1, column 2");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "triangle.rel",
        "square0.rel",
        "triangle-gz.rel.gz",
        "square-bin.rel.bin",
        "triangle-bin4.rel.bin",
        "gcta.grm.bin"
      })
  void everyFormOfARelationshipMatrixIsTheSame(String name) {
    assertThat(Fixtures.read(Fixtures.path("plink/" + name), DEFAULTS))
        .containsExactly(Fixtures.read(Fixtures.path("plink/square.rel"), DEFAULTS), within(1e-5));
  }

  @Test
  void aSparseFileStaysSparse() {
    try (MatrixFile matrix = MatrixFiles.open(Fixtures.path("users/csr.npz"))) {
      double[][] product = new double[1][7];
      matrix
          .sparseOperator()
          .orElseThrow()
          .multiply(new double[][] {{0, 1, 0, 0, 0, 0, 0}}, product);
      assertThat(product[0]).isEqualTo(Dense.transpose(Fixtures.general(7))[1]);
    }
  }

  /** 1,225 numbers are a triangle of order 49, and also a square of order 35. */
  @ParameterizedTest
  @EnumSource(names = {"LOWER", "UPPER"})
  void aPackedTriangleIsKnownByItsDiagonal(Packing packing) throws IOException {
    double[][] a = Dense.definite(49, 1);
    double[] packed =
        IntStream.range(0, 49 * 49)
            .filter(k -> packing == Packing.LOWER ? k % 49 <= k / 49 : k % 49 >= k / 49)
            .mapToDouble(k -> a[k / 49][k % 49])
            .toArray();
    Path file = directory.resolve("packed.npy");
    MatrixFiles.write(file, packed);
    Fixtures.assertHolds(file, DEFAULTS, a);
    ReadOptions raw =
        DEFAULTS.withRaw(
            new RawFormat(
                ElementType.FLOAT64,
                ByteOrder.LITTLE_ENDIAN,
                Layout.ROW_MAJOR,
                Files.size(file) - 8 * 1225));
    try (MatrixFile guessed = MatrixFiles.open(file, raw);
        MatrixFile square = MatrixFiles.open(file, raw.withPacked(Packing.NONE))) {
      SourceContract.check(guessed, a, 0);
      assertThat(guessed.warnings())
          .extracting(Warning::kind)
          .containsExactly(Warning.Kind.DOUBTFUL_READING);
      assertThat(square.order()).isEqualTo(35);
    }
  }

  @Test
  void fourEqualAxesAreReadInTheWayThatIsSymmetric() throws IOException {
    double[][] a = Dense.definite(9, 1);
    Path file = directory.resolve("kernel.npy");
    try (NpyWriter writer = new NpyWriter(file, 3, 3, 3, 3)) {
      writer.append(
          IntStream.range(0, 81)
              .mapToDouble(k -> a[k % 3 * 3 + k / 3 % 3][k / 9 % 3 * 3 + k / 27])
              .toArray());
      writer.finish();
    }
    try (MatrixFile matrix = MatrixFiles.open(file);
        MatrixFile forced = MatrixFiles.open(file, DEFAULTS.withAxes(Axes.NNDD))) {
      SourceContract.check(matrix, a, 0);
      assertThat(matrix.outputs()).isEqualTo(3);
      assertThat(matrix.notes()).singleElement().asString().contains("(n, d, n, d)");
      assertThat(Memdet.logDet(forced).factorization()).isEqualTo(Factorization.LU);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "4.5\n1 5\n2 3 6",
        "4.5,1,2\n5,3\n6",
        "4.5,1,2\n,5,3\n,,6",
        "a 4.5\nb 1 5\nc 2 3 6",
        "3\n4.5\n1 5\n2 3 6",
        "3\n4.5 1 2\n1 5 3\n2 3 6",
        "3 3\n4.5 1 2\n1 5 3\n2 3 6",
        "3\nx 4.5 1 2\ny 1 5 3\nz 2 3 6",
        "101,205,309\n4.5,1,2\n1,5,3\n2,3,6",
        "%fat,4.5,1,2\nNA,1,5,3\nage,2,3,6",
        "a,4.5,1,2\n#b,1,5,3\nc,2,3,6",
        "%MatrixMarket matrix array real symmetric\n3 3\n4.5\n1\n2\n5\n3\n6"
      })
  void beingSquareSettlesATable(String text) throws IOException {
    Fixtures.assertHolds(write(text), DEFAULTS, new double[][] {{4.5, 1, 2}, {1, 5, 3}, {2, 3, 6}});
    assertThat(warnings(write(text))).isEmpty();
  }

  @Test
  void aDoubtfulTableIsNeverReadInSilence() throws IOException {
    Fixtures.assertRefused(write("4*,1,0\n1,4,1\n0,1,4"), "line 1", "4*");
    for (String text : List.of("x,1,0\n1,4,1\n0,1,4", ",1,0\n1,4,1\n0,1,4", "0.1,0.2\n4,1\n1,4")) {
      assertThat(warnings(write(text)))
          .extracting(Warning::kind)
          .containsExactly(Warning.Kind.DOUBTFUL_READING);
    }
    Path points = write("id,x,y\n101,0.5,1\n205,0.7,2\n309,0.1,3");
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> MatrixFiles.openTable(points, DEFAULTS).close(),
        "withRowLabels");
  }

  @Test
  void fewDigitsLimitTheAnswerAsFloat32Does() throws IOException {
    double[][] gram = Dense.gram(Dense.gaussian(20, 19, 1));
    try (MatrixFile matrix =
        MatrixFiles.open(write(text(gram, x -> String.format(Locale.ROOT, "%.6g", x))))) {
      assertThat(Memdet.logDet(matrix).warnings().getFirst().message())
          .contains("storage in 6 digits");
    }
    assertThat(Memdet.logDet(Matrices.of(gram)).warnings()).isNotEmpty();
  }

  @Test
  void longTextIsParsedToTheLastBitAcrossItsBlocks() throws IOException {
    Random random = new Random(1);
    double[][] a =
        Dense.of(330, (_, _) -> Math.scalb(random.nextGaussian(), random.nextInt(-1070, 1020)));
    assertThat(Fixtures.read(write(text(a, Double::toString)), DEFAULTS))
        .isEqualTo(Stream.of(a).flatMapToDouble(Arrays::stream).toArray());
    Fixtures.assertRefused(
        write(text(a, x -> x == a[300][7] ? "1e" : Double.toString(x))), "line 301", "field 8");
  }

  private static String text(double[][] a, DoubleFunction<String> format) {
    return Stream.of(a)
        .map(row -> Arrays.stream(row).mapToObj(format).collect(Collectors.joining(",")))
        .collect(Collectors.joining("\r\n"));
  }

  private static List<Warning> warnings(Path file) {
    try (MatrixFile matrix = MatrixFiles.open(file)) {
      return matrix.warnings();
    }
  }

  private Path write(String text) throws IOException {
    return Files.writeString(directory.resolve("matrix.txt"), text);
  }
}
