package dev.memdet.formats;

import static dev.memdet.MemdetException.Kind.INPUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.Region;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.SourceContract;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class NpyTest {
  private static final double[][] A = Fixtures.general(7);

  @TempDir Path directory;

  static List<Path> files() throws IOException {
    return Fixtures.in("npy");
  }

  @ParameterizedTest
  @MethodSource("files")
  void readsWhatNumpyWrites(Path file) {
    Fixtures.assertHolds(file, ReadOptions.defaults(), A);
  }

  @Test
  void readsBooleansVectorsAndTheEmptyMatrix() {
    Fixtures.assertHolds(
        Fixtures.path("numpy/bool.npy"),
        ReadOptions.defaults(),
        Dense.of(7, (i, j) -> A[i][j] > 5 ? 1 : 0));
    assertThat(MatrixFiles.readVector(Fixtures.path("numpy/vector.npy"))).containsExactly(A[0]);
    assertThat(Fixtures.read(Fixtures.path("numpy/empty.npy"), ReadOptions.defaults())).isEmpty();
  }

  @Test
  void readsAMemmapAndChecksItsSize() {
    Path file = Fixtures.path("numpy/raw-f4-f.bin");
    Fixtures.assertHolds(
        file, ReadOptions.defaults().withRaw(RawFormat.of(">f4", Layout.COLUMN_MAJOR, 16)), A);
    Expect.failure(
        INPUT,
        () ->
            MatrixFiles.open(
                file, ReadOptions.defaults().withRaw(RawFormat.of("float32", Layout.ROW_MAJOR, 0))),
        "no square matrix");
    Fixtures.assertRefused(file, "ReadOptions.withRaw");
  }

  @Test
  void decodesTheEndsOfEachIntegerRange() {
    MemorySegment ones = MemorySegment.ofArray(new long[] {-1});
    Map<ElementType, Double> expected =
        Map.of(
            ElementType.INT8,
            -1.0,
            ElementType.INT64,
            -1.0,
            ElementType.UINT8,
            255.0,
            ElementType.UINT16,
            65_535.0,
            ElementType.UINT32,
            0x1p32 - 1,
            ElementType.UINT64,
            0x1p64,
            ElementType.BOOL,
            1.0);
    expected.forEach((type, value) -> {
      double[] decoded = new double[1];
      type.decode(ones, 0, ByteOrder.BIG_ENDIAN, decoded, 0, 1);
      assertThat(decoded).containsExactly(value);
    });
  }

  @ParameterizedTest
  @CsvSource({
    "complex, complex entries",
    "oblong, '(3, 7)'",
    "objects, allow_pickle",
    "records, records",
    "strings, <U1"
  })
  void refusesWhatIsNoRealSquareMatrix(String name, String words) {
    Fixtures.assertRefused(Fixtures.path("npy-bad/" + name + ".npy"), words);
  }

  @Test
  void refusesEveryTruncation() throws IOException {
    byte[] whole = Files.readAllBytes(Fixtures.path("npy/f2-little-c.npy"));
    for (int length = 6; length < whole.length; length++) {
      Fixtures.assertRefused(
          Files.write(directory.resolve("cut.npy"), Arrays.copyOf(whole, length)), "truncated");
    }
  }

  @Test
  void refusesHeadersPastTheLimits() throws IOException {
    Fixtures.assertRefused(write("\u0093NUMPY\2\0\377\377\377\177"), "limit of 65535");
    Fixtures.assertRefused(write("\u0093NUMPY\1\0\100\0" + "(".repeat(64)), "nested");
    Fixtures.assertRefused(write(header("(2000000000, 2000000000)")), "impossible shape");
    Fixtures.assertRefused(directory.resolve("absent.npy"), "does not exist");
  }

  @Test
  void readsPastFourGigabytes() throws IOException {
    Path file = write(header("(30000, 30000)"));
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.seek(sparse.length() + 8L * (30_000L * 30_000 - 1));
      sparse.writeDouble(42);
    }
    double[] corner = new double[2];
    try (MatrixFile matrix = MatrixFiles.open(file)) {
      matrix.read(new Region(29_998, 29_999, 2, 1), corner);
    }
    assertThat(corner).containsExactly(0, 42);
  }

  @ParameterizedTest
  @CsvSource({"FLOAT64, f8", "FLOAT32, f4", "FLOAT16, f2"})
  void writesTheSameBytesAsNumpy(ElementType type, String code) {
    Path file = directory.resolve("a.npy");
    MatrixFiles.write(file, Matrices.of(A), type);
    assertThat(file).hasSameBinaryContentAs(Fixtures.path("npy/" + code + "-little-c.npy"));
    MatrixFiles.write(file, A[0]);
    assertThat(file).hasSameBinaryContentAs(Fixtures.path("numpy/vector.npy"));
  }

  @Test
  void aFailedWriteKeepsTheOldFile() throws IOException {
    Path file = write("old");
    Expect.failure(
        INPUT,
        () -> MatrixFiles.write(file, Matrices.of(new double[][] {{1e6}}), ElementType.FLOAT16),
        "wider type");
    assertThat(file).hasContent("old");
    assertThat(directory.toFile().list()).hasSize(1);
  }

  @Test
  void interruptingOneReaderLeavesTheFileOpenForOthers() throws IOException {
    try (MatrixFile matrix = MatrixFiles.open(files().getFirst())) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> matrix.read(new Region(0, 0, 1, 1), new double[1]))
          .isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).isTrue();
      SourceContract.check(matrix, A, 0);
    }
  }

  private static String header(String shape) {
    String dict = "{'descr': '>f8', 'fortran_order': False, 'shape': " + shape + "}";
    return "\u0093NUMPY\1\0" + (char) dict.length() + "\0" + dict;
  }

  private Path write(String bytes) throws IOException {
    return Files.writeString(directory.resolve("made.npy"), bytes, StandardCharsets.ISO_8859_1);
  }
}
