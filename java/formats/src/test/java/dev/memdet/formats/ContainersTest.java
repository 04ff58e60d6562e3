package dev.memdet.formats;

import static dev.memdet.MemdetException.Kind.INPUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.ElementType;
import dev.memdet.Kernels;
import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.formats.internal.array.ChunkedArray;
import dev.memdet.formats.internal.array.Chunks;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.SourceContract;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Zarr, HDF5, safetensors and .npz, as their own libraries write them. */
class ContainersTest {
  private static final ReadOptions DEFAULTS = ReadOptions.defaults();

  @TempDir Path directory;

  static Stream<Path> files() throws IOException {
    return Stream.of(
            Fixtures.in("zarr-2"),
            Fixtures.in("zarr-3"),
            Fixtures.in("hdf5"),
            Fixtures.in("containers"))
        .flatMap(List::stream);
  }

  /** A fixture's name starts with its order, unless it is the banded one. */
  @ParameterizedTest
  @MethodSource("files")
  void readsWhatTheLibraryWrote(Path file) {
    String start = file.getFileName().toString().replaceAll("[-.].*", "");
    double[][] nine = Fixtures.general(9);
    Fixtures.assertHolds(
        file,
        DEFAULTS,
        start.equals("banded")
            ? Dense.of(9, (i, j) -> Math.abs(i - j) < 3 ? nine[i][j] : 3)
            : Fixtures.general(Integer.parseInt(start)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "containers-other/tensor-c.npy",
        "containers-other/tensor-f.npy",
        "zarr-3-other/tensor"
      })
  void readsATensorOfBlocks(String name) {
    try (MatrixFile matrix = MatrixFiles.open(Fixtures.path(name))) {
      assertThat(matrix.outputs()).isEqualTo(2);
      SourceContract.check(matrix, Fixtures.general(6), 0);
    }
  }

  @Test
  void readsAJacobianWithAnAxisForTheOutputs() {
    try (TableFile jacobian =
        MatrixFiles.openTable(Fixtures.path("containers-other/jacobian.npy"), DEFAULTS)) {
      assertThat(Kernels.gram(jacobian).outputs()).isEqualTo(2);
      SourceContract.check(Kernels.gram(jacobian), Dense.gram(Fixtures.general(6)), 0);
    }
  }

  @ParameterizedTest
  @CsvSource({"zarr-3-other/several, deep/b", "containers-other/several.npz, b"})
  void listsSeveralCandidatesAndTakesTheOneNamed(String name, String second) {
    Path file = Fixtures.path(name);
    Fixtures.assertRefused(file, "a (7, 7)", second + " (5, 5)", "ReadOptions.withDataset");
    Fixtures.assertHolds(file, DEFAULTS.withDataset("/" + second), Fixtures.general(5));
    Expect.failure(
        INPUT,
        () -> MatrixFiles.open(file, DEFAULTS.withDataset("c")),
        "no array named c",
        "a (7, 7)");
  }

  @ParameterizedTest
  @CsvSource({
    "zarr-2-bad/delta, codec delta",
    "zarr-3-other/complex, complex entries",
    "hdf5-other/complex.h5, complex",
    "hdf5-other/scaled.h5, scaleoffset",
    "hdf5-other/newest.h5, libver",
    "containers-other/matrix.pkl, pickle.load",
    "text, no Zarr store"
  })
  void namesWhatItCannotRead(String name, String words) {
    Fixtures.assertRefused(Fixtures.path(name), words);
  }

  @ParameterizedTest
  @CsvSource({
    "zarr-3-other/checked, c/0/0",
    "hdf5-other/checked.h5, ''",
    "containers/7-stored.npz, ''"
  })
  void aChecksumCatchesOneChangedEntry(String name, String part) throws IOException {
    Path copy = Fixtures.copy(name, directory);
    byte[] bytes = Files.readAllBytes(copy.resolve(part));
    bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf("\0\0\0\0\0\0\u0014@") + 6] ^= 1;
    Files.write(copy.resolve(part), bytes);
    Fixtures.assertRefused(copy, "checksum");
  }

  @Test
  void refusesPastItsLimits() throws IOException {
    Path store = Fixtures.copy("zarr-2/7-zstd", directory);
    String metadata = Files.readString(store.resolve(".zarray"));
    Files.writeString(
        store.resolve(".zarray"),
        metadata.replaceAll("(?s)\"chunks\": \\[.*?]", "\"chunks\": [70000, 70000]"));
    Fixtures.assertRefused(store, "limit of 1 GiB");
    Files.writeString(
        store.resolve(".zarray"),
        metadata.replaceAll("(?s)\"chunks\": \\[.*?]", "\"chunks\": [2, 2]"));
    Fixtures.assertRefused(store, "chunk [0, 0]");
    Files.writeString(store.resolve(".zarray"), "[".repeat(1000));
    Fixtures.assertRefused(store, "nesting depth");
    Fixtures.assertRefused(
        Files.writeString(directory.resolve("huge"), "\0\0\0\0\1\0\0\0{}"), "limit of");
  }

  /** Each chunk is one whole row, and the reads go down columns, so no cache can help. */
  @ParameterizedTest
  @EnumSource
  void decodesAnyShapeOfChunkAFewTimesAtMost(Layout layout) throws IOException {
    int m = 1000;
    AtomicInteger decoded = new AtomicInteger();
    Chunks rows =
        new Chunks() {
          @Override
          public Optional<byte[]> decode(int[] index) {
            decoded.incrementAndGet();
            ByteBuffer row = ByteBuffer.allocate(8 * m);
            IntStream.range(0, m).forEach(j -> row.putDouble(index[0] * m + j));
            return Optional.of(row.array());
          }

          @Override
          public void close() {}
        };
    RawFormat format = new RawFormat(ElementType.FLOAT64, ByteOrder.BIG_ENDIAN, layout, 0);
    try (StoredArray array =
        new ChunkedArray(
            "rows",
            Shape.of("", m, m),
            Shape.of("", 1, m),
            format,
            new byte[8],
            rows,
            DEFAULTS.withMaxMemory(1).withScratchDirectory(directory))) {
      double[] column = new double[m];
      for (int j = 0; j < m; j += 37) {
        array.read(new Region(0, j, m, 1), m, m, column);
        int first = j;
        assertThat(column)
            .isEqualTo(IntStream.range(0, m).mapToDouble(i -> i * m + first).toArray());
      }
      assertThat(directory).isEmptyDirectory();
    }
    assertThat(decoded.get()).isBetween(m, 5 * m);
  }
}
