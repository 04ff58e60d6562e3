package dev.memdet.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar under Spark's own launcher, with nothing else of Memdet's on the class path. */
class SubmitIT {
  @TempDir Path directory;

  private Process submit(String... arguments) throws IOException {
    String sparkJars =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry ->
                entry.endsWith(".jar")
                    && !entry.matches(".*/(memdet|picocli|jhdf|aircompressor)-[^/]*"))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-cp",
                sparkJars,
                "org.apache.spark.deploy.SparkSubmit"));
    LocalSpark.SETTINGS.forEach(
        (name, value) -> command.addAll(List.of("--conf", name + "=" + value)));
    command.add(Path.of("target/memdet-spark-submit.jar").toAbsolutePath().toString());
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command)
        .directory(directory.toFile())
        .redirectError(directory.resolve("log").toFile())
        .start();
  }

  @Test
  void takesTheFlagsOfLogdet() throws Exception {
    Files.writeString(directory.resolve("points.csv"), "x,y\n0.5,0\n3.5,4\n");
    Process process =
        submit(
            "points.csv",
            "--kernel=rbf",
            "--length-scale=5",
            "--num-blocks=2",
            "--checkpoint=run",
            "--verify",
            "--json");
    JsonNode json = new ObjectMapper().readTree(process.getInputStream());

    assertThat(process.waitFor()).as(Files.readString(directory.resolve("log"))).isZero();
    assertThat(json.get("logabsdet").doubleValue())
        .isCloseTo(Math.log(1 - Math.exp(-1)), within(1e-15));
    assertThat(json.get("backwardError").doubleValue()).isLessThan(1e-14);
  }

  @Test
  void needsACheckpoint() throws Exception {
    assertThat(submit("a.npy").waitFor()).isEqualTo(2);
    assertThat(Files.readString(directory.resolve("log")))
        .contains("--checkpoint")
        .doesNotContain("\tat ");
  }
}
