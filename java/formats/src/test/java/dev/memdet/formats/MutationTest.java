package dev.memdet.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.MemdetException;
import dev.memdet.Region;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Seeded damage to a file of each kind. A reader may accept it or refuse it, but may do nothing
 * else.
 */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MutationTest {
  private static final long MOST_BYTES_PER_TRIAL = 300 << 20;
  private static final com.sun.management.ThreadMXBean THREADS =
      (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final int TRIALS = 150;

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "npy/f2-little-c.npy, ''",
    "containers/7-bf16.safetensors, ''",
    "containers/7-stored.npz, ''",
    "containers/7-deflated.npz, ''",
    "market/symmetric.coordinate.mtx, ''",
    "market/general.array.mtx, ''",
    "text/named.csv, ''",
    "text/utf-16.tsv, ''",
    "zarr-2/7-default, .zarray",
    "zarr-2/40-blosc-blosclz-1, 0.0",
    "zarr-2/40-blosc-lz4-2, 0.0",
    "zarr-3/banded-shards, zarr.json",
    "zarr-3/banded-shards, c/0/0",
    "zarr-3/7-shards.zip, ''",
    "hdf5/7-indexed.h5, ''",
    "users/dict.pth, ''",
    "users/old.pt, ''",
    "users/scipy.mat, ''",
    "users/sparse-6.mat, ''",
    "users/cell.mat, ''",
    "users/csc.npz, ''",
    "users/octave.txt, ''",
    "users/octave-sparse.txt, ''",
    "users/r-odd-labels.tsv, ''",
    "users/table.csv.xz, ''",
    "users/table.csv.bz2, ''",
    "users/table.csv.zst, ''",
    "plink/triangle.rel, ''"
  })
  void damageGivesAMatrixOrAnErrorThatNamesTheFile(String name, String part) throws IOException {
    Path copy = Fixtures.copy(name, directory);
    byte[] original = Files.readAllBytes(copy.resolve(part));
    Random random = new Random(name.hashCode());
    int refused = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      byte[] bytes = original.clone();
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        bytes[random.nextInt(bytes.length)] =
            trial % 2 == 0 ? (byte) random.nextInt() : original[random.nextInt(original.length)];
      }
      Files.write(copy.resolve(part), bytes);
      long allocated = THREADS.getCurrentThreadAllocatedBytes();
      try (MatrixFile matrix =
          MatrixFiles.open(copy, ReadOptions.defaults().withMaxMemory(1 << 24))) {
        // A damaged sparse matrix may validly be huge.
        int corner = Math.min(matrix.order(), 100);
        matrix.read(new Region(0, 0, corner, corner), new double[corner * corner]);
      } catch (IOException e) {
        assertThat(e).as("trial %d", trial).hasMessageContaining(copy.getFileName().toString());
        refused++;
      } catch (MemdetException e) {
        assertThat(e).as("trial %d", trial).hasMessageContaining(copy.getFileName().toString());
        refused++;
      }
      assertThat(THREADS.getCurrentThreadAllocatedBytes() - allocated)
          .isLessThan(MOST_BYTES_PER_TRIAL);
    }
    assertThat(refused).isPositive();
  }

  @ParameterizedTest
  @CsvSource({
    "containers/7-f64.safetensors, ''",
    "users/plain.pt, ''",
    "users/sparse-7.mat, ''",
    "users/octave-6.mat, ''",
    "users/coo.npz, ''",
    "users/table.csv.xz, ''",
    "users/table.csv.bz2, ''",
    "users/table.csv.zst, ''",
    "users/table.zip, ''",
    "containers/7-stored.npz, ''",
    "containers/7.npy.gz, ''",
    "market/general.mtx.gz, ''",
    "hdf5/7-gzip.h5, ''",
    "hdf5/7-matlab-plain.mat, ''",
    "zarr-2/7-default, 0.0",
    "zarr-2/7-zstd, 0.0",
    "zarr-2/7-lz4, 0.0",
    "zarr-2/7-nested-zlib, 0/0",
    "zarr-2/7-plain-f-big, 1.1",
    "zarr-3/banded-shards, c/1/1"
  })
  void aTruncatedFileIsNeverAMatrix(String name, String part) throws IOException {
    Path copy = Fixtures.copy(name, directory);
    byte[] original = Files.readAllBytes(copy.resolve(part));
    for (int length = original.length - 1; length >= 0; length -= 1 + original.length / 40) {
      Files.write(copy.resolve(part), Arrays.copyOf(original, length));
      Fixtures.assertRefused(copy);
    }
  }
}
