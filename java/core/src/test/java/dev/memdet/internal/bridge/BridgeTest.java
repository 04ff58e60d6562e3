package dev.memdet.internal.bridge;

import static dev.memdet.ElementType.FLOAT64;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Warning;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class BridgeTest {
  @Test
  void aLeadingDimensionSkipsThePadding() {
    try (Arena arena = Arena.ofConfined()) {
      long address = arena.allocateFrom(JAVA_DOUBLE, 2, 1, Double.NaN, 3, 4).address();
      assertThat(Memdet.logDet(Bridge.columnMajor(address, 2, 3, FLOAT64)).logAbsDet())
          .isCloseTo(Math.log(5), within(1e-14));
      assertThatThrownBy(() -> Bridge.columnMajor(address, 2, 1, FLOAT64))
          .hasMessageContaining("leading dimension");
      assertThatThrownBy(() -> Bridge.columnMajor(address, 1L << 32, 1L << 32, FLOAT64))
          .hasMessageContaining("order must");
      assertThatThrownBy(() -> Bridge.columnMajor(0, 2, 2, FLOAT64)).hasMessageContaining("null");
    }
  }

  @Test
  void aCallbackSuppliesBlocksOrEndsTheRun() {
    assertThat(Memdet.logDet(minimum(), Options.defaults().withBlocks(3).withScale(2)).logAbsDet())
        .isCloseTo(30 * Math.log(2), within(1e-12));
    MatrixSource failing =
        Bridge.callback(30, Layout.ROW_MAJOR, FLOAT64, 1, (_, _, _, _, _) -> false);
    assertThatThrownBy(() -> Memdet.logDet(failing)).hasMessageContaining("callback failed");
  }

  @Test
  void anObserverCancelsAndGivesEachWarningOnce() {
    List<Double> fractions = new ArrayList<>();
    List<Warning> warnings = new ArrayList<>();
    Observer observer = Bridge.observer(fractions::add, warnings::add);
    Options options = observer.attachTo(Options.defaults());
    observer.setCancelled(true);
    assertThatThrownBy(() -> Memdet.logDet(minimum(), options))
        .isInstanceOf(CancellationException.class);
    observer.setCancelled(false);
    Memdet.logDet(minimum(), options);
    assertThat(fractions).endsWith(1.0);

    Warning early = new Warning(Warning.Kind.SMALL_BUDGET, "early");
    Warning late = new Warning(Warning.Kind.SINGULAR, "late");
    observer.onWarning(early);
    observer.report(List.of(late, early));
    assertThat(warnings).containsExactly(early, late);
  }

  /** The matrix min(i, j) + 1, whose determinant is 1. */
  private static MatrixSource minimum() {
    BlockReader reader =
        (row, column, rows, columns, address) -> {
          MemorySegment block = MemorySegment.ofAddress(address).reinterpret(8L * rows * columns);
          for (int k = 0; k < rows * columns; k++) {
            block.setAtIndex(JAVA_DOUBLE, k, Math.min(row + k / columns, column + k % columns) + 1);
          }
          return true;
        };
    return Bridge.callback(30, Layout.ROW_MAJOR, FLOAT64, 1, reader);
  }
}
