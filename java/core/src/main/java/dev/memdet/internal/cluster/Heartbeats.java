package dev.memdet.internal.cluster;

import dev.memdet.internal.checkpoint.StepFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** What the tasks of an attempt tell each other, through small files beside its drafts. */
record Heartbeats(Path drafts) {
  private static final String HALT = "halt";

  Path checkpoint() {
    return Objects.requireNonNull(drafts.getParent());
  }

  /** The drafts' name is random, so no other directory can be taken for it. */
  boolean isVisible() {
    refresh(checkpoint());
    return Files.isDirectory(drafts);
  }

  /** Publishes an empty file, in the way that steps are published. */
  void sign(int item) throws IOException {
    StepFiles.publishOnce(Files.createTempFile(drafts, null, null), signature(item));
  }

  boolean isSigned(int item) {
    refresh(drafts);
    return Files.exists(signature(item));
  }

  /** Tells all tasks that the attempt is over. */
  void halt() {
    write(drafts.resolve(HALT));
  }

  boolean isHalted() {
    refresh(drafts);
    return Files.exists(drafts.resolve(HALT)) || !Files.exists(drafts);
  }

  /** Shows that someone is working on a step. */
  void beat(int step) {
    write(heartbeat(step));
  }

  /** Something that changes at every beat. No two machines' clocks are compared. */
  String lastBeat(int step) {
    try {
      return Files.readString(heartbeat(step));
    } catch (IOException e) {
      return "";
    }
  }

  /** NFS remembers that a name was missing, until its directory is opened again. */
  static void refresh(Path directory) {
    try {
      FileChannel.open(directory).close();
    } catch (IOException e) {
      // What is missing will be seen to be missing.
    }
  }

  private static void write(Path file) {
    try {
      Files.writeString(file, String.valueOf(System.nanoTime()));
    } catch (IOException e) {
      // A notice that is lost only costs work that was not needed.
    }
  }

  private Path signature(int item) {
    return drafts.resolve(item + ".signed");
  }

  private Path heartbeat(int step) {
    return drafts.resolve(step + ".busy");
  }
}
