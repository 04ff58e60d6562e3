package dev.memdet.internal.checkpoint;

import dev.memdet.internal.plan.StepGraph;
import dev.memdet.internal.store.TileFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32C;

/**
 * The finished steps of one attempt, each in a file that is named by its number and never changes.
 *
 * <p>A step's basis is a digest of the manifest and of its parents' checksums. So a step that was
 * built on other bits than are there now, such as other pivots, is known to be stale, whatever
 * crashed and in whatever order.
 */
public final class StepDirectory {
  static final String NAME = "memdet.steps";

  private final Path checkpoint;
  private final StepGraph graph;
  private final int seal;
  private final Map<Integer, Integer> checksums = new ConcurrentHashMap<>();

  public StepDirectory(Path checkpoint, Manifest manifest) {
    this.checkpoint = checkpoint;
    graph = manifest.plan().graph();
    seal = manifest.seal();
  }

  public StepGraph graph() {
    return graph;
  }

  public Path path() {
    return checkpoint.resolve(NAME);
  }

  public Path file(int step) {
    return path().resolve(String.valueOf(step));
  }

  public boolean has(int step) {
    return Files.exists(file(step));
  }

  /** The step's record, unless it is missing or damaged. Its blocks are not looked at. */
  public Optional<StepRecord> record(int step) {
    return read(step, false);
  }

  /** The same, unless any byte of the file is damaged. */
  public Optional<StepRecord> verifiedRecord(int step) {
    return read(step, true);
  }

  /** Takes a step as finished, so that others can build on it. */
  public void accept(int step, StepRecord record) {
    checksums.put(step, record.checksum());
  }

  public boolean isAccepted(int step) {
    return checksums.containsKey(step);
  }

  public boolean parentsAreAccepted(int step) {
    return graph.parents(step).stream().allMatch(parent -> isAccepted(parent.step()));
  }

  /** What a step must have been computed from, once its parents are accepted. */
  public int basis(int step) {
    ByteBuffer digested = ByteBuffer.allocate(4 * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    digested.putInt(seal).putInt(step);
    graph
        .parents(step)
        .forEach(parent -> digested.putInt(Objects.requireNonNull(checksums.get(parent.step()))));
    CRC32C sum = new CRC32C();
    sum.update(digested.flip());
    return (int) sum.getValue();
  }

  public void discard(int step) {
    try {
      Files.deleteIfExists(file(step));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public RuntimeException failure(IOException cause) {
    return Checkpoint.failure(checkpoint, cause);
  }

  private Optional<StepRecord> read(int step, boolean verify) {
    try (TileFile file = TileFile.existing(file(step))) {
      Optional<StepRecord> record = StepRecord.readFrom(file);
      return record.isPresent() && verify && !record.get().describes(file)
          ? Optional.empty()
          : record;
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
