package dev.memdet.testing;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memdet.Memdet;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The device that tests run on: the double in native/cuda-double, or with -Dnvidia=true a real GPU.
 */
public final class TestDevice {
  public static final boolean IS_REAL = Boolean.getBoolean("nvidia");

  private static boolean built;

  private TestDevice() {}

  public static synchronized void connect() throws IOException, InterruptedException {
    assumeTrue("Linux".equals(System.getProperty("os.name")));
    if (!IS_REAL && !built) {
      Path directory = Files.createDirectories(Path.of("target/cuda-double")).toAbsolutePath();
      Path openBlas = Path.of(Memdet.environment().library().replaceAll(" \\(.*", ""));
      List<String> command =
          new ArrayList<>(
              List.of(
                  "cc",
                  "-std=gnu11",
                  "-O1",
                  "-Wall",
                  "-Wextra",
                  "-Werror",
                  "-shared",
                  "-fPIC",
                  "-o",
                  directory + "/libcudart.so.13"));
      Stream.of("memory", "streams", "cublas", "cusolver")
          .forEach(name -> command.add("../../native/cuda-double/" + name + ".c"));
      command.addAll(List.of(openBlas.toString(), "-Wl,-rpath," + openBlas.getParent()));
      Process compiler = new ProcessBuilder(command).redirectErrorStream(true).start();
      assertThat(new String(compiler.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
          .isEmpty();
      assertThat(compiler.waitFor()).isZero();
      for (String name : List.of("libcublas.so.13", "libcusolver.so.12")) {
        Files.deleteIfExists(directory.resolve(name));
        Files.createSymbolicLink(directory.resolve(name), Path.of("libcudart.so.13"));
      }
      System.setProperty("memdet.cuda", directory.toString());
      built = true;
    }
    assertThat(Memdet.environment().deviceProblem()).isEmpty();
  }

  /**
   * Makes the double fail one call, after so many more. Returns how many the last request had left.
   */
  public static long failAfter(long calls) {
    return control("double_fail_after", calls);
  }

  public static long liveObjects() {
    return control("double_live_objects", 0);
  }

  private static long control(String name, long argument) {
    assumeFalse(IS_REAL);
    MemorySegment function = SymbolLookup.loaderLookup().findOrThrow(name);
    try {
      return (long)
          Linker.nativeLinker()
              .downcallHandle(function, FunctionDescriptor.of(JAVA_LONG, JAVA_LONG))
              .invokeExact(argument);
    } catch (Throwable e) {
      throw new AssertionError(e);
    }
  }

  /** Makes the double's products wrong by so many parts in a thousand. */
  public static long distort(long thousandths) {
    return control("double_distort", thousandths);
  }
}
