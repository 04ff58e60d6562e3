package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memdet.estimate.Approximations;
import dev.memdet.estimate.Slq;
import dev.memdet.testing.Dense;
import dev.memdet.testing.Formula;
import dev.memdet.testing.Leaks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Progress, cancellation, and calls from many kinds of thread. */
class ThreadsTest {
  private static final double[][] A = Dense.gaussian(700, 700, 1);
  private static final Options OUT_OF_CORE = Options.defaults().withMaxMemory(2_000_000);

  @TempDir Path scratch;

  @Test
  void progressRisesToOneOnTheCallingThread() {
    List<Double> seen = new ArrayList<>();
    Set<Thread> threads = new HashSet<>();
    Memdet.logDet(
        Matrices.of(A),
        OUT_OF_CORE.withProgress(fraction -> {
          seen.add(fraction);
          threads.add(Thread.currentThread());
        }));
    assertThat(seen).isSorted().startsWith(0.0).endsWith(1.0).hasSizeGreaterThan(20);
    assertThat(threads).containsExactly(Thread.currentThread());
  }

  @Test
  void aFlagCancelsAndLeavesNothing() throws IOException {
    List<String> whileRunning = new ArrayList<>();
    AtomicBoolean stop = new AtomicBoolean();
    Options options =
        OUT_OF_CORE
            .withScratchDirectory(scratch)
            .withCancellation(stop::get)
            .withProgress(fraction -> {
              assertThatCode(() -> whileRunning.addAll(Leaks.mentioning(scratch)))
                  .doesNotThrowAnyException();
              stop.set(fraction > 0.5);
            });
    assertThatThrownBy(() -> Memdet.logDet(Matrices.of(A), options))
        .isInstanceOf(CancellationException.class);
    assertThat(Leaks.threads()).isEmpty();
    // The scratch file has no name, so only the process's descriptors and mappings show it.
    assertThat(whileRunning).isNotEmpty();
    assertThat(Leaks.mentioning(scratch)).isEmpty();
  }

  static Stream<Throwable> throwables() {
    return Stream.of(
        new Exception("checked"),
        new Throwable("bare"),
        new StackOverflowError("error"),
        new IllegalStateException("unchecked"));
  }

  @ParameterizedTest
  @MethodSource("throwables")
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void anyThrowableFromASourceOrAListenerEndsTheCall(Throwable thrown) {
    MatrixSource failing =
        Formula.of(1500, (i, j) -> i > 700 ? undeclared(thrown) : i == j ? 2000 : 1);
    Options failingListener =
        OUT_OF_CORE.withProgress(fraction -> {
          if (fraction > 0.3) {
            undeclared(thrown);
          }
        });
    List<Runnable> calls =
        List.of(
            () -> Memdet.logDet(failing),
            () -> Slq.defaults().estimate(failing, Options.defaults()),
            () -> Approximations.vecchia(failing, 1, 5, Options.defaults()),
            () -> Memdet.logDet(Matrices.of(A), failingListener),
            () -> Memdet.factor(Matrices.of(A), failingListener).close());
    for (Runnable call : calls) {
      assertThatThrownBy(call::run).matches(e -> e.equals(thrown) || thrown.equals(e.getCause()));
    }
    assertThat(Leaks.threads()).isEmpty();
  }

  /** Throws as Kotlin and Scala can. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> double undeclared(Throwable thrown) throws T {
    throw (T) thrown;
  }

  @Test
  void anInterruptCancelsAndIsKept() {
    Options options =
        OUT_OF_CORE.withProgress(fraction -> {
          if (fraction > 0.5) {
            Thread.currentThread().interrupt();
          }
        });
    assertThatThrownBy(() -> Memdet.logDet(Matrices.of(A), options))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  static Stream<Thread.Builder> builders() {
    return Stream.of(Thread.ofVirtual(), Thread.ofPlatform().stackSize(256 << 10));
  }

  @ParameterizedTest
  @MethodSource("builders")
  void concurrentCallsWithDifferentThreadCountsStayExact(Thread.Builder builder) throws Exception {
    List<Callable<Double>> calls = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      Options options = (i % 2 == 0 ? OUT_OF_CORE : Options.defaults()).withThreads(1 + i / 3 % 2);
      Options halved =
          i % 4 < 2 ? options : options.withTriangle(Triangle.LOWER).withShift(i < 6 ? 0 : 100);
      calls.add(() -> Memdet.logDet(Matrices.of(A), halved).logAbsDet());
    }
    try (ExecutorService pool = Executors.newThreadPerTaskExecutor(builder.factory())) {
      List<Future<Double>> together = pool.invokeAll(calls);
      for (int i = 0; i < calls.size(); i++) {
        assertThat(together.get(i).get()).isEqualTo(calls.get(i).call());
      }
    }
  }
}
