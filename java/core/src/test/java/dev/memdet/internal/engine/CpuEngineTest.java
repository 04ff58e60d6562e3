package dev.memdet.internal.engine;

import dev.memdet.internal.host.Meter;

class CpuEngineTest extends EngineContract {
  @Override
  Engine engine() {
    return new CpuEngine(Meter.unobserved());
  }
}
