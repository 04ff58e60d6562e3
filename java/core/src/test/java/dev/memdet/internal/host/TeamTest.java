package dev.memdet.internal.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memdet.testing.Leaks;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TeamTest {
  private final Team team = Team.ofExactly(4);

  @AfterEach
  void close() {
    team.close();
    assertThat(Leaks.threads()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 1000})
  void runsEachTaskOnce(int tasks) {
    AtomicIntegerArray runs = new AtomicIntegerArray(tasks);
    for (int job = 0; job < 50; job++) {
      team.forEach(tasks, (index, _) -> runs.incrementAndGet(index));
    }
    assertThat(IntStream.range(0, tasks).map(runs::get).filter(count -> count != 50)).isEmpty();
  }

  @Test
  void allMembersWorkAtOnceAndTheCallerIsTheFirst() {
    Phaser together = new Phaser(4);
    Map<Integer, Thread> threads = new ConcurrentHashMap<>();
    team.forEach(
        4,
        (_, member) -> {
          threads.put(member, Thread.currentThread());
          together.arriveAndAwaitAdvance();
        });
    assertThat(threads).containsOnlyKeys(0, 1, 2, 3).containsEntry(0, Thread.currentThread());
  }

  @Test
  void aJobCanBeKeptToAFewMembers() {
    Set<Integer> members = ConcurrentHashMap.newKeySet();
    team.forEach(4000, (_, _) -> Thread.onSpinWait());
    team.forEach(
        20,
        2,
        (_, member) -> {
          members.add(member);
          // A parked thread may wake for no reason.
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().startsWith("memdet-team"))
              .forEach(LockSupport::unpark);
          LockSupport.parkNanos(2_000_000);
        });
    assertThat(members).isSubsetOf(0, 1);
  }

  @Test
  void aFailureIsThrownOnceEveryTaskHasStoppedAndTheTeamGoesOn() {
    AtomicInteger running = new AtomicInteger();
    Phaser together = new Phaser(4);
    Team.Task task =
        (_, member) -> {
          running.incrementAndGet();
          together.arriveAndAwaitAdvance();
          for (int wait = 0; member == 2 && wait < 25; wait++) {
            LockSupport.parkNanos(2_000_000);
          }
          running.decrementAndGet();
          if (member == 1) {
            throw new StackOverflowError("on a helper");
          }
        };
    assertThatThrownBy(() -> team.forEach(4, task)).hasMessage("on a helper");
    assertThat(running).hasValue(0);
    team.split(10, 3, part -> running.addAndGet(part.size()));
    assertThat(running).hasValue(10);
  }
}
