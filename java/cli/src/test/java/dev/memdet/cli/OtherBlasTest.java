package dev.memdet.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Memdet;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** MEMDET_BLAS, in processes of their own, since a process loads its library once. */
class OtherBlasTest {
  @TempDir Path directory;

  @Test
  void usesTheLibraryThatIsNamed() throws Exception {
    Path bundled = Path.of(Memdet.environment().library().replaceAll(" \\(.*", ""));
    Path link = Files.createSymbolicLink(directory.resolve("libother.so"), bundled);
    assertThat(doctor(link).json().get("library").asText()).startsWith(link.toString());
  }

  @Test
  void refusesWhatIsMissingOrIsNoBlas() throws Exception {
    doctor(directory.resolve("absent.so")).assertFailed(4, "absent.so", "MEMDET_BLAS");
    doctor(Path.of(System.getProperty("java.home"), "lib", System.mapLibraryName("jimage")))
        .assertFailed(4, "MEMDET_BLAS");
  }

  @Test
  void refusesWideIntegers() throws Exception {
    Path library = directory.resolve("libwide.so");
    Process compiler =
        new ProcessBuilder(
                "cc",
                "-Wall",
                "-Wextra",
                "-Werror",
                "-shared",
                "-fPIC",
                "-o",
                library.toString(),
                "../../native/test/wide_integers.c")
            .start();
    assertThat(Invocation.finish(compiler).code()).isZero();
    doctor(library).assertFailed(4, "64-bit integers");
  }

  /** Kubernetes gives a pod directories that all may write to, and that are not sticky. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void loadsFromMemoryWhereNoDirectoryIsPrivate() throws Exception {
    Files.setAttribute(directory, "unix:mode", 0b111_111_111);
    ProcessBuilder process = Invocation.process("doctor", "--json");
    process.command().add(1, "-Djava.io.tmpdir=" + directory);
    process.environment().put("MEMDET_CACHE", directory.toString());
    assertThat(Invocation.finish(process.start()).json().get("library").asText())
        .startsWith("/proc/self/fd/");
    assertThat(directory).isEmptyDirectory();
  }

  private static Invocation doctor(Path library) throws Exception {
    ProcessBuilder process = Invocation.process("doctor", "--json");
    process.environment().put("MEMDET_BLAS", library.toString());
    return Invocation.finish(process.start());
  }
}
