package dev.memdet.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class TurnTest {
  @Test
  void anEarlierStepGetsTheMemoryOnceALaterOneHasGivenItUp() {
    try (Turn late = Turn.join(Path.of("run"), 7, 1);
        Turn unrelated = Turn.join(Path.of("another run"), 9, 1)) {
      assertThat(late.tryTake()).isTrue();
      assertThat(unrelated.tryTake()).isTrue();
      try (Turn early = Turn.join(Path.of("run"), 3, 1)) {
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
