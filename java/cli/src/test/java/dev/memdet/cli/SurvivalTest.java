package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memdet.ElementType;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFile;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Leaks;
import dev.memdet.testing.StepFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Real processes that are killed, or whose files fail them. The property kills sets the number of
 * kills.
 */
class SurvivalTest {
  private static final int ORDER = 1500;

  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void save() {
    file = directory.resolve("a.npy");
    MatrixFiles.write(file, Formula.of(ORDER, (i, j) -> i == j ? 2 : 1), ElementType.FLOAT64);
  }

  @ParameterizedTest
  @CsvSource({"spd, 1", "sym, -1", "gen, 1"})
  void aKilledRunResumesToTheSameBits(String assume, int scale) throws Exception {
    Function<Path, Object[]> command =
        dir ->
            new Object[] {
              "logdet",
              file,
              "--assume",
              assume,
              "--scale",
              scale,
              "--num-blocks",
              12,
              "--max-mem=1GB",
              "--checkpoint",
              dir,
              "--json"
            };
    Path whole = directory.resolve("whole");
    double expected = Invocation.of(command.apply(whole)).value();
    assertThat(expected).isCloseTo(Math.log(ORDER + 1), within(1e-10));
    Random random = new Random(assume.hashCode());
    int kills = 0;
    for (int run = 0; kills < Math.ceilDiv(Integer.getInteger("kills", 3), 3); run++) {
      Path checkpoint = directory.resolve("killed-" + run);
      Process process = Invocation.process(command.apply(checkpoint)).start();
      awaitSteps(process, checkpoint, random.nextInt(new StepFolder(whole).count()));
      LockSupport.parkNanos(random.nextLong(5_000_000));
      kills += process.destroyForcibly().waitFor() == 0 ? 0 : 1;
      assertThat(Invocation.of(command.apply(checkpoint)).value()).isEqualTo(expected);
      assertThat(new StepFolder(checkpoint).contents()).isEqualTo(new StepFolder(whole).contents());
    }
  }

  @Test
  void aSecondProcessIsKeptOutAndATerminatedOneSaysHowToGoOn() throws Exception {
    Path checkpoint = directory.resolve("run");
    Object[] command = {"logdet", file, "--num-blocks", 300, "--checkpoint", checkpoint};
    Process process = Invocation.process(command).start();
    awaitSteps(process, checkpoint, 1);
    Invocation.of(command).assertFailed(2, "in use");
    process.toHandle().destroy();
    Invocation.finish(process).assertFailed(143, "Run the same command again");
  }

  @Test
  void anInputCutShortDuringTheRunIsAnError() throws Exception {
    Path checkpoint = directory.resolve("run");
    Process process =
        Invocation.process("logdet", file, "--num-blocks", 300, "--checkpoint", checkpoint).start();
    awaitSteps(process, checkpoint, 1);
    Files.write(file, new byte[1000]);
    Invocation.finish(process).assertFailed(2, "a.npy", "cut short");
  }

  @Test
  void killingARunWithoutACheckpointLeavesNoScratch() throws Exception {
    assumeTrue(Files.exists(Path.of("/proc/self")));
    Path scratch = Files.createDirectory(directory.resolve("scratch"));
    Process process =
        Invocation.process("logdet", file, "--num-blocks", 500, "--scratch-dir", scratch).start();
    while (process.isAlive()
        && Leaks.descriptors(String.valueOf(process.pid())).stream()
            .noneMatch(
                target -> target.startsWith(scratch.toString()) && target.endsWith("(deleted)"))) {
      LockSupport.parkNanos(1_000_000);
    }
    assertThat(process.destroyForcibly().waitFor()).isEqualTo(137);
    assertThat(scratch).isEmptyDirectory();
  }

  /** Needs the right to mount. The disk fills after the run has checked that there is room. */
  @Test
  void aDiskThatFillsIsAnErrorAndTheRunResumes() throws Exception {
    Path disk = Files.createDirectory(directory.resolve("disk"));
    assumeTrue(
        new ProcessBuilder("mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", disk.toString())
                .start()
                .waitFor()
            == 0);
    try (MatrixFile matrix = MatrixFiles.open(file)) {
      Path filler = disk.resolve("filler");
      Options options = Options.defaults().withBlocks(6).withCheckpoint(disk.resolve("run"));
      Options crowded =
          options.withProgress(_ -> {
            try {
              Files.write(filler, new byte[11_000_000], StandardOpenOption.CREATE);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
      Expect.failure(
          MemdetException.Kind.RESOURCE, () -> Memdet.logDet(matrix, crowded), "No space left");
      Invocation.of("logdet", file, "--num-blocks", 6, "--scratch-dir", disk)
          .assertFailed(4, "of scratch", "free");
      Files.delete(filler);
      assertThat(Memdet.logDet(matrix, options).logAbsDet())
          .isCloseTo(Math.log(ORDER + 1), within(1e-10));
    } finally {
      new ProcessBuilder("umount", disk.toString()).start().waitFor();
    }
  }

  private static void awaitSteps(Process process, Path checkpoint, int count) {
    while (process.isAlive() && new StepFolder(checkpoint).count() < count) {
      LockSupport.parkNanos(500_000);
    }
  }
}
