package dev.memdet.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memdet.MemdetException;
import dev.memdet.internal.tile.Workspace;
import dev.memdet.testing.Expect;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One contract for every store. */
class TileStoreTest {
  private static final int SIZE = 300_000;

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"memory", "mapped", "positional"})
  void givesBackWhatWasWrittenAtAnyOffset(String kind) throws IOException {
    Random random = new Random(1);
    byte[] model = new byte[SIZE];
    try (Workspace workspace = new Workspace(2 * SIZE);
        TileFile file = ScratchDirectory.at(directory).createFile(SIZE)) {
      TileStore store = open(kind, file, workspace);
      store.write(0, MemorySegment.ofArray(model));
      for (int trial = 0; trial < 100; trial++) {
        int offset = random.nextInt(SIZE);
        byte[] fresh = new byte[1 + random.nextInt(SIZE - offset)];
        random.nextBytes(fresh);
        System.arraycopy(fresh, 0, model, offset, fresh.length);
        store.write(offset, MemorySegment.ofArray(fresh));

        int from = random.nextInt(SIZE);
        byte[] copy = new byte[1 + random.nextInt(SIZE - from)];
        store.read(from, MemorySegment.ofArray(copy));
        try (TileStore.Window one = store.open(from, copy.length);
            TileStore.Window other = store.open(offset, fresh.length)) {
          assertThat(one.memory().toArray(ValueLayout.JAVA_BYTE))
              .isEqualTo(copy)
              .isEqualTo(Arrays.copyOfRange(model, from, from + copy.length));
          assertThat(other.memory().toArray(ValueLayout.JAVA_BYTE)).isEqualTo(fresh);
        }
      }
      assertThat(directory).isEmptyDirectory();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mapped", "positional"})
  void reachesPastFourGigabytesAndNoFurtherThanTheEnd(String kind) throws IOException {
    long far = 5L << 30;
    try (Workspace workspace = new Workspace(2 * SIZE);
        TileFile file = ScratchDirectory.at(directory).createFile(SIZE)) {
      TileStore store = open(kind, file, workspace);
      store.write(far, MemorySegment.ofArray(new byte[] {1, 2, 3}));
      try (TileStore.Window window = store.open(far + 1, 2)) {
        assertThat(window.memory().toArray(ValueLayout.JAVA_BYTE)).containsExactly(2, 3);
      }
      assertThatThrownBy(() -> store.open(far, 4)).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void aMissingDirectoryIsBadInput() {
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> ScratchDirectory.at(directory.resolve("absent")),
        "absent",
        "Options.withScratchDirectory");
  }

  private TileStore open(String kind, TileFile file, Workspace workspace) {
    return switch (kind) {
      case "memory" -> new MemoryStore(workspace.allocate(SIZE));
      case "mapped" -> new MappedStore(file, workspace);
      default -> new PositionalStore(file, workspace, 2, SIZE);
    };
  }
}
