package dev.memdet.internal.checkpoint;

import dev.memdet.internal.factor.StepState;
import dev.memdet.internal.store.BlockFile;
import dev.memdet.internal.store.TileFile;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A factor's blocks, addressed as if they were in one file. Those that are written gather in a
 * draft, which takes a step's name only once it is whole and on the disk.
 */
public final class StepFiles implements BlockFile, Closeable {
  /** A file, whose name changes if it is a draft. */
  private static final class NamedFile {
    Path path;

    NamedFile(Path path) {
      this.path = path;
    }
  }

  private record Place(NamedFile named, long position) {}

  private record Draft(NamedFile named, TileFile file, List<StepRecord.Block> blocks) {}

  private final StepDirectory steps;
  private final Path drafts;
  private final Map<Long, Place> places = new ConcurrentHashMap<>();

  /** Only the thread that writes touches it. */
  private @Nullable Draft draft;

  /** Drafts go to a directory on the steps' own file system. */
  public StepFiles(StepDirectory steps, Path drafts) {
    this.steps = steps;
    this.drafts = drafts;
  }

  /** Accepts a finished step, and makes its blocks readable. */
  public void adopt(int step, StepRecord record) {
    steps.accept(step, record);
    NamedFile named = new NamedFile(steps.file(step));
    long position = 0;
    for (StepRecord.Block block : record.blocks()) {
      places.put(block.offset(), new Place(named, position));
      position += block.bytes();
    }
  }

  /** Publishes the blocks written since the last step, in place of any stale file. */
  void replace(int step, StepState state) {
    try {
      NamedFile named = finish(step, state);
      synchronized (this) {
        named.path = Files.move(named.path, steps.file(step), StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw steps.failure(e);
    }
  }

  /**
   * Publishes them unless a rival has, whose bits others may be using. They are then unreadable.
   */
  public void offer(int step, StepState state) {
    try {
      publishOnce(finish(step, state).path, steps.file(step));
    } catch (IOException e) {
      throw steps.failure(e);
    }
  }

  /** Gives a draft a name, unless that is taken. Either way the draft is gone. */
  public static void publishOnce(Path draft, Path name) throws IOException {
    try {
      Files.createLink(name, draft);
    } catch (FileAlreadyExistsException e) {
      // Unlike a rename, a link leaves the first to finish in place.
    }
    Files.delete(draft);
  }

  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    Draft current = draft();
    long position = current.file().size();
    current.blocks().add(StepRecord.Block.of(offset, from));
    current.file().write(position, from);
    places.put(offset, new Place(current.named(), position));
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    try (TileFile file = open(offset)) {
      file.read(place(offset).position(), into);
    }
  }

  @Override
  public MemorySegment map(long offset, long bytes, Arena arena) throws IOException {
    try (TileFile file = open(offset)) {
      return file.map(place(offset).position(), bytes, arena);
    }
  }

  @Override
  public boolean has(long offset) {
    return places.containsKey(offset);
  }

  @Override
  public String location() {
    return String.valueOf(drafts.getParent());
  }

  /** Throws away the draft of a step that did not finish. */
  @Override
  public void close() throws IOException {
    if (draft != null) {
      draft.file().close();
      Files.deleteIfExists(draft.named().path);
      draft = null;
    }
  }

  private NamedFile finish(int step, StepState state) throws IOException {
    Draft whole = draft();
    StepRecord record = new StepRecord(steps.basis(step), whole.blocks(), state);
    record.appendTo(whole.file());
    whole.file().force();
    whole.file().close();
    draft = null;
    steps.accept(step, record);
    return whole.named();
  }

  private Draft draft() throws IOException {
    if (draft == null) {
      Path path = drafts.resolve(Long.toHexString(ThreadLocalRandom.current().nextLong()));
      draft = new Draft(new NamedFile(path), TileFile.create(path), new ArrayList<>());
    }
    return draft;
  }

  private synchronized TileFile open(long offset) throws IOException {
    return TileFile.existing(place(offset).named().path);
  }

  private Place place(long offset) throws IOException {
    Place place = places.get(offset);
    if (place == null) {
      throw new IOException("no step holds the block at byte " + offset);
    }
    return place;
  }

  public StepDirectory directory() {
    return steps;
  }
}
