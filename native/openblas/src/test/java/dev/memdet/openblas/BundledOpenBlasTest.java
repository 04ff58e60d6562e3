package dev.memdet.openblas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundledOpenBlasTest {
  @TempDir Path cache;

  @Test
  void simultaneousFirstUsesAllSeeWholeFiles() throws Exception {
    Callable<Long> unpack = () -> Files.size(BundledOpenBlas.unpack(cache));
    try (ExecutorService pool = Executors.newFixedThreadPool(4)) {
      for (Future<Long> size : pool.invokeAll(Collections.nCopies(4, unpack))) {
        assertThat(size.get()).isEqualTo(unpack.call()).isGreaterThan(5_000_000);
      }
    }
    assertThat(BundledOpenBlas.unpack(cache).getParent())
        .isDirectoryNotContaining("glob:**.partial");
  }

  @Test
  void aDamagedFileIsReplaced() throws IOException {
    Path library = BundledOpenBlas.unpack(cache);
    long size = Files.size(library);
    Files.writeString(library, "cut short");
    assertThat(BundledOpenBlas.unpack(cache)).hasSize(size);
  }

  @Test
  void aSharedCacheGetsAPrivateDirectory() throws IOException {
    Files.setAttribute(cache, "unix:mode", 0b1_111_111_111);
    assertThat(Files.getPosixFilePermissions(PrivateDirectory.in(cache, "x")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void refusesWhatOthersCouldHavePlantedOrCouldReplace() throws IOException {
    Path directory = PrivateDirectory.in(cache, "x");
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxrwxrwx"));
    assertThatThrownBy(() -> PrivateDirectory.in(cache, "x")).hasMessageContaining("not private");
    assertThatThrownBy(() -> PrivateDirectory.in(directory, "y"))
        .hasMessageContaining("other users");

    Files.delete(directory);
    Files.createSymbolicLink(directory, cache);
    assertThatThrownBy(() -> PrivateDirectory.in(cache, "x")).hasMessageContaining("not private");
  }
}
