package dev.memdet.internal.host;

import dev.memdet.bindings.libc.Libc;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * All calls into the C library. Advice and reservations exist on Linux only, and may be ignored.
 */
public final class Posix {
  private static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));

  private Posix() {}

  /** Zeroed memory that is not touched yet, or the null address. */
  public static MemorySegment allocate(long bytes) {
    return Libc.calloc(bytes, 1);
  }

  public static void free(MemorySegment memory) {
    Libc.free(memory);
  }

  /** Asks for huge pages, which make first touches and strided access much cheaper. */
  public static void preferHugePages(MemorySegment memory) {
    advise(memory, Libc.MADV_HUGEPAGE());
  }

  /** Faults a mapping in with one call, and says whether that worked (from Linux 5.14 on). */
  public static boolean populate(MemorySegment mapping) {
    return advise(mapping, Libc.MADV_POPULATE_READ());
  }

  /**
   * Removes an open file's name, and then reserves its blocks, so that others who fill the disk
   * later cannot fail the run.
   */
  public static void unlinkAndReserve(Path file, long bytes) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment stream =
          LINUX
              ? Libc.fopen(arena.allocateFrom(file.toString()), arena.allocateFrom("r+e"))
              : MemorySegment.NULL;
      try {
        Files.delete(file);
        if (stream.address() != 0) {
          Libc.fallocate(Libc.fileno(stream), 0, 0, bytes);
        }
      } finally {
        if (stream.address() != 0) {
          Libc.fclose(stream);
        }
      }
    }
  }

  private static boolean advise(MemorySegment memory, int advice) {
    // The start must be on a page boundary, and ARM kernels have three page sizes.
    for (long page = 1 << 12; LINUX && page <= 1 << 16; page <<= 2) {
      long start = memory.address() & -page;
      long length = memory.address() + memory.byteSize() - start;
      if (Libc.madvise(MemorySegment.ofAddress(start), length, advice) == 0) {
        return true;
      }
    }
    return false;
  }
}
