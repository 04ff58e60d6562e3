package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memdet.testing.Dense;
import dev.memdet.testing.Expect;
import dev.memdet.testing.Formula;
import dev.memdet.testing.MatrixKind;
import dev.memdet.testing.Reference;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExtensionTest {
  @TempDir Path root;

  @ParameterizedTest
  @CsvSource({
    "DEFINITE, 1",
    "DEFINITE, 3",
    "INDEFINITE, 1",
    "INDEFINITE, 2",
    "DEFINITE_NEAR_OVERFLOW, 2"
  })
  void growsAgainAndAgainAndPaysOnlyForTheNewRows(MatrixKind kind, int blocks) {
    double[][] a = kind.build(120, 1);
    Memdet.logDet(
        leading(a, 70), Options.defaults().withBlocks(blocks).withCheckpoint(root.resolve("70")));
    int before = 70;
    for (int order : new int[] {71, 71, 110, 120}) {
      Path next = root.resolve(before + "-" + order);
      Options options = Options.defaults().withExtension(root.resolve(String.valueOf(before)));
      LogDet result = Memdet.logDet(leading(a, order), options.withCheckpoint(next));
      Reference.of(Dense.of(order, (i, j) -> a[i][j])).check(result, Precision.FLOAT64, order);
      assertThat(Memdet.logDet(leading(a, order), options).logAbsDet())
          .isEqualTo(result.logAbsDet());
      assertThat((double) result.report().flops())
          .isLessThanOrEqualTo(0.4 * (Math.pow(order, 3) - Math.pow(before, 3)));
      for (Path directory : List.of(options.extension().orElseThrow(), next)) {
        try (Factor factor = Memdet.openFactor(directory, Options.defaults())) {
          assertThat(factor.verify(leading(a, factor.logDet().order())).passed()).isTrue();
        }
      }
      if (order > before) {
        assertThat(next.toFile().renameTo(root.resolve(String.valueOf(order)).toFile())).isTrue();
      }
      before = order;
    }
  }

  @Test
  void oneRowAtATimeKeepsTheTilesFew() {
    double[][] a = Dense.definite(80, 1);
    LogDet result =
        Memdet.logDet(leading(a, 55), Options.defaults().withCheckpoint(root.resolve("55")));
    for (int order = 56; order <= 80; order++) {
      result =
          Memdet.logDet(
              leading(a, order),
              Options.defaults()
                  .withExtension(root.resolve("" + (order - 1)))
                  .withCheckpoint(root.resolve("" + order)));
    }
    Reference.of(a).check(result, Precision.FLOAT64, "grown");
    assertThat(result.report().plan().blocks()).isLessThan(21);
  }

  @Test
  void aCancelledExtensionResumes() {
    double[][] a = Dense.definite(120, 1);
    Memdet.logDet(
        leading(a, 60), Options.defaults().withMaxMemory(8000).withCheckpoint(root.resolve("old")));
    Options options =
        Options.defaults()
            .withMaxMemory(8000)
            .withExtension(root.resolve("old"))
            .withCheckpoint(root.resolve("new"));
    AtomicBoolean stop = new AtomicBoolean();
    assertThatThrownBy(() ->
            Memdet.logDet(
                Matrices.of(a),
                options.withProgress(done -> stop.set(done > 0.5)).withCancellation(stop::get)))
        .isInstanceOf(CancellationException.class);
    LogDet resumed = Memdet.logDet(Matrices.of(a), options);
    Reference.of(a).check(resumed, Precision.FLOAT64, "resumed");
    assertThat(resumed.report().resumedFraction()).isPositive();
  }

  @Test
  void refusesWhatItCannotBuildOn() {
    double[][] a = Dense.definite(30, 1);
    Memdet.logDet(leading(a, 20), Options.defaults().withCheckpoint(root));
    Options options = Options.defaults().withExtension(root);
    MemdetException.Kind input = MemdetException.Kind.INPUT;
    Expect.failure(
        input,
        () ->
            Memdet.logDet(
                Formula.of(30, (i, j) -> i + j == 38 ? Math.nextUp(a[i][j]) : a[i][j]), options),
        "differs");
    Expect.failure(
        input, () -> Memdet.logDet(leading(a, 30), options.withShift(1)), "shift was 0.0");
    Expect.failure(input, () -> Memdet.logDet(leading(a, 10), options), "order is 20");
    Expect.failure(
        input, () -> Memdet.logDet(leading(a, 30), options.withCheckpoint(root)), "new directory");
    Expect.failure(
        input,
        () -> Memdet.logDet(Formula.of(30, (i, j) -> i == 25 && j == 0 ? 9 : a[i][j]), options),
        "not symmetric");
  }

  private static MatrixSource leading(double[][] a, int order) {
    return Formula.of(order, (i, j) -> a[i][j]);
  }
}
