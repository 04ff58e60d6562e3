package dev.memdet.testing;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The files of a checkpoint's finished steps, for tests that compare, damage or remove them. */
public record StepFolder(Path checkpoint) {
  public Path file(int step) {
    return checkpoint.resolve("memdet.steps").resolve(String.valueOf(step));
  }

  public int count() {
    String[] names = checkpoint.resolve("memdet.steps").toFile().list();
    return names == null ? 0 : names.length;
  }

  /** Each step's bytes, in a form that can be compared. */
  public List<ByteBuffer> contents() throws IOException {
    List<ByteBuffer> all = new ArrayList<>();
    for (int step = 0; step < count(); step++) {
      all.add(ByteBuffer.wrap(Files.readAllBytes(file(step))));
    }
    return all;
  }

  /** Flips one bit, this far through a step's file. */
  public void damage(int step, double fraction) throws IOException {
    byte[] bytes = Files.readAllBytes(file(step));
    bytes[(int) (fraction * bytes.length)] ^= 1;
    Files.write(file(step), bytes);
  }

  /** Leaves what a run that was stopped half way would have. */
  public void dropSecondHalf() throws IOException {
    dropFrom(count() / 2);
  }

  public void dropFrom(int first) throws IOException {
    for (int step = count() - 1; step >= first; step--) {
      Files.delete(file(step));
    }
  }
}
