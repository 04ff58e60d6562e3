package dev.memdet.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memdet.Precision;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.tile.Tile;
import dev.memdet.testing.TestDevice;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class CudaEngineTest extends EngineContract {
  private final CudaEngine engine =
      new CudaEngine(
          new DeviceNeeds(1000, 30_000, 200),
          Precision.FLOAT64,
          Long.MAX_VALUE,
          new CpuEngine(Meter.unobserved()),
          Meter.unobserved());

  @BeforeAll
  static void connect() throws Exception {
    TestDevice.connect();
  }

  @AfterEach
  void disconnect() {
    engine.close();
  }

  @Override
  Engine engine() {
    return engine;
  }

  @Test
  void aHeldTileChangesOnTheHostOnlyWhereItIsFetched() {
    Tile held = tile(new double[2][2], Precision.FLOAT64).reshaped(2, 2);
    Tile ones = tile(new double[][] {{1}, {1}}, Precision.FLOAT64);
    engine.hold(held);
    for (int i = 0; i < 9; i++) {
      engine.gemm(1, ones, Op.PLAIN, ones, Op.TRANSPOSED, held);
    }
    engine.fetch(held.columns(1, 2));
    assertThat(array(held)).isDeepEqualTo(new double[][] {{0, 9}, {0, 9}});
  }
}
