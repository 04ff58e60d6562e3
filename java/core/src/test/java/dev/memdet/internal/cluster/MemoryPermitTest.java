package dev.memdet.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class MemoryPermitTest {
  @Test
  void anEarlierStepGetsTheMemoryOnceALaterOneHasGivenItUp() {
    try (MemoryPermit late = MemoryPermit.join(Path.of("run"), 7, 1);
        MemoryPermit unrelated = MemoryPermit.join(Path.of("another run"), 9, 1)) {
      assertThat(late.tryTake()).isTrue();
      assertThat(unrelated.tryTake()).isTrue();
      try (MemoryPermit early = MemoryPermit.join(Path.of("run"), 3, 1)) {
        assertThat(late.isDue()).isFalse();
        assertThat(early.tryTake()).isFalse();
        late.giveUp();
        assertThat(late.tryTake()).isFalse();
        assertThat(early.tryTake()).isTrue();
      }
      assertThat(late.tryTake()).isTrue();
    }
  }
}
