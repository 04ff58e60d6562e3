package dev.memdet.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.ElementType;
import dev.memdet.Matrices;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The Java examples in the README and the docs, each compiled and run as the source file that it
 * is.
 */
class ReadmeTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/java.md"})
  void everyExampleRunsAndPrintsWhatItsCommentSays(String page) throws Exception {
    MatrixFiles.write(
        directory.resolve("kernel.npy"),
        Matrices.of(new double[][] {{2, 1}, {1, 2}}),
        ElementType.FLOAT64);
    List<String> examples =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(Path.of("../..", page)))
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      Files.writeString(directory.resolve("Example.java"), example);
      Process process =
          new ProcessBuilder(
                  System.getProperty("java.home") + "/bin/java",
                  "--enable-native-access=ALL-UNNAMED",
                  "-cp",
                  System.getProperty("java.class.path"),
                  "Example.java")
              .directory(directory.toFile())
              .redirectErrorStream(true)
              .start();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
      Pattern.compile("// prints (\\S+)")
          .matcher(example)
          .results()
          .forEach(claim -> assertThat(output).contains(claim.group(1)));
    }
  }
}
