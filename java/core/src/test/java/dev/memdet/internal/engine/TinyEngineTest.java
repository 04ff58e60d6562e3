package dev.memdet.internal.engine;

import dev.memdet.internal.host.Meter;

class TinyEngineTest extends EngineContract {
  @Override
  Engine engine() {
    return new TinyEngine(Meter.unobserved());
  }
}
