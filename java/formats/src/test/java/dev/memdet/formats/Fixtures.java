package dev.memdet.formats;

import dev.memdet.MemdetException;
import dev.memdet.Region;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.SourceContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files that make_fixtures.py writes, and the matrices in them. */
final class Fixtures {
  private static final Path ROOT = Path.of("src/test/resources/fixtures");

  private Fixtures() {}

  static Path path(String name) {
    return ROOT.resolve(name);
  }

  static List<Path> in(String directory) throws IOException {
    try (Stream<Path> files = Files.list(path(directory))) {
      return files.sorted().toList();
    }
  }

  /** Copies a fixture, which may be a directory, so that it can be damaged. */
  static Path copy(String name, Path directory) throws IOException {
    Path source = path(name);
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.toList()) {
        Files.copy(file, directory.resolve(source.getParent().relativize(file)));
      }
    }
    return directory.resolve(source.getFileName());
  }

  static double[][] general(int order) {
    return Dense.of(order, (i, j) -> (7 * i + 3 * j * j + i * j) % 11 + (i == j ? 5 : 0));
  }

  static void assertHolds(Path file, ReadOptions options, double[][] expected) {
    try (MatrixFile matrix = MatrixFiles.open(file, options)) {
      SourceContract.check(matrix, expected, 0);
    }
  }

  /** Opens a file and reads all of it. */
  static double[] read(Path file, ReadOptions options) {
    try (MatrixFile matrix = MatrixFiles.open(file, options)) {
      double[] entries = new double[matrix.order() * matrix.order()];
      matrix.read(new Region(0, 0, matrix.order(), matrix.order()), entries);
      return entries;
    } catch (IOException e) {
      throw new MemdetException(MemdetException.Kind.INPUT, e.getMessage(), e);
    }
  }

  static void assertRefused(Path file, String... words) {
    Expect.failure(
        MemdetException.Kind.INPUT,
        () -> read(file, ReadOptions.defaults()),
        Stream.concat(Stream.of(file.getFileName().toString()), Stream.of(words))
            .toArray(String[]::new));
  }
}
