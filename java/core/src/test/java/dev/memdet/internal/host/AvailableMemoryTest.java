package dev.memdet.internal.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AvailableMemoryTest {
  @TempDir Path root;

  @BeforeEach
  void machineWithEightGigabytesAvailable() throws IOException {
    write("proc/meminfo", "MemTotal: 16000000 kB\nMemFree: 10 kB\nMemAvailable:   8000000 kB\n");
  }

  @Test
  void withoutALimitItIsTheMachines() throws IOException {
    write("proc/self/cgroup", "0::/\n");
    write("sys/fs/cgroup/memory.max", "max\n");
    assertThat(AvailableMemory.under(root)).isEqualTo(8_192_000_000L);
  }

  @Test
  void theTightestGroupAboveCountsAndItsPageCacheDoesNot() throws IOException {
    write("proc/self/cgroup", "0::/pod/task\n");
    write("sys/fs/cgroup/pod/task/memory.max", "5000\n");
    write("sys/fs/cgroup/pod/memory.max", "3000\n");
    write("sys/fs/cgroup/pod/memory.stat", "anon 1000\nfile 1900\n");
    assertThat(AvailableMemory.under(root)).isEqualTo(2000);
  }

  @Test
  void versionOneGroupsCountToo() throws IOException {
    write("proc/self/cgroup", "4:cpu:/x\n3:memory:/docker/abc\n");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    write("sys/fs/cgroup/memory/memory.stat", "total_rss 500\n");
    assertThat(AvailableMemory.under(root)).isEqualTo(6500);
  }

  @Test
  void theThrottlingLimitCountsToo() throws IOException {
    write("proc/meminfo", "MemAvailable: 1000 kB\n");
    write("proc/self/cgroup", "0::/\n");
    write("sys/fs/cgroup/memory.max", "9000\n");
    write("sys/fs/cgroup/memory.high", "4000\n");
    assertThat(AvailableMemory.under(root)).isEqualTo(4000);
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    Files.writeString(root.resolve(file), text);
  }
}
