package dev.memdet.build;

import static java.util.Locale.ROOT;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.Matrices;
import dev.memdet.cli.Main;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.internal.bridge.Bridge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The run from which the build records its ahead-of-time cache: the classes that a small job loads,
 * and the profiles of the loops that a large one spends its time in.
 */
public final class Rehearsal {
  private Rehearsal() {}

  /** Runs in the directory that is its one argument, and leaves nothing there. */
  public static void main(String[] args) throws IOException {
    Bridge.limitHeap();
    Path file = Files.createTempFile(Path.of(args[0]), "rehearsal", ".npy");
    try {
      for (int order : new int[] {10, 1500}) {
        double[] entries = new double[order * order];
        Arrays.setAll(
            entries,
            k -> k % (order + 1) == 0 ? order : Math.sin(Math.floorDiv(k, order) * (k % order)));
        for (ElementType type : List.of(ElementType.FLOAT32, ElementType.FLOAT64)) {
          MatrixFiles.write(file, Matrices.of(entries, order, Layout.ROW_MAJOR), type);
          logdet(file, "--json");
          logdet(file, "--json", "--triangle=u", "--max-mem=1000000");
          logdet(file, "--json", "--triangle=u", "--max-mem=1000000", "--precision=float32");
          logdet(file, "--assume=gen", "--max-mem=10MB");
          logdet(file, "--assume=sym", "--max-mem=10MB", "--scale=-1");
          logdet(
              file, "--assume=sym", "--precision=" + type.name().toLowerCase(ROOT), "--scale=-1");
        }
      }
    } finally {
      Files.delete(file);
    }
  }

  private static void logdet(Path file, String... flags) {
    Main.run(
        Stream.concat(Stream.of("logdet", file.toString()), Stream.of(flags))
            .toArray(String[]::new));
  }
}
