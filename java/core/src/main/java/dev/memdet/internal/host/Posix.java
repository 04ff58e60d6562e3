package dev.memdet.internal.host;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.memdet.bindings.libc.Libc;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * All calls into the C library. Advice and reservations exist on Linux only, and may be ignored.
 */
public final class Posix {
  public static final boolean IS_LINUX = "Linux".equals(System.getProperty("os.name"));

  private static final int RTLD_LAZY = 1;
  private static final int RTLD_DEEPBIND = 8;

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
          IS_LINUX
              ? Libc.fopen(arena.allocateFrom(file.toString()), arena.allocateFrom("r+e"))
              : MemorySegment.NULL;
      try {
        Files.delete(file);
        if (stream.address() != 0) {
          reserve(Libc.fileno(stream), bytes, arena);
        }
      } finally {
        if (stream.address() != 0) {
          Libc.fclose(stream);
        }
      }
    }
  }

  /**
   * On Linux, opens a library so that it calls its own functions. A host such as R has another BLAS
   * with the same names, and a mixture of the two crashes. Loading it afterwards reports any
   * failure.
   */
  public static void preferOwnSymbols(Path library) {
    Optional<MemorySegment> dlopen = Linker.nativeLinker().defaultLookup().find("dlopen");
    if (!IS_LINUX || dlopen.isEmpty()) {
      return;
    }
    try (Arena arena = Arena.ofConfined()) {
      Linker.nativeLinker()
          .downcallHandle(dlopen.get(), FunctionDescriptor.ofVoid(ADDRESS, JAVA_INT))
          .invokeExact(arena.allocateFrom(library.toString()), RTLD_LAZY | RTLD_DEEPBIND);
    } catch (Throwable e) {
      throw new UnsatisfiedLinkError(String.valueOf(e));
    }
  }

  /**
   * On Linux, a file in memory that no other user can reach, and that lasts as long as the process.
   */
  public static Path anonymousFile(String name) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      int descriptor = Libc.memfd_create(arena.allocateFrom(name), Libc.MFD_CLOEXEC());
      if (descriptor < 0) {
        throw new IOException("memfd_create is not allowed");
      }
      return Path.of("/proc/self/fd/" + descriptor);
    }
  }

  /** Fails if the space is not there. A file system that cannot reserve any is no failure. */
  private static void reserve(int descriptor, long bytes, Arena arena) throws IOException {
    int error;
    do {
      error = Fallocate.errno(descriptor, bytes, arena);
    } while (error == Libc.EINTR());
    if (List.of(Libc.ENOSPC(), Libc.EDQUOT(), Libc.EFBIG(), Libc.EIO()).contains(error)) {
      throw new IOException(Libc.strerror(error).getString(0));
    }
  }

  /** The generated binding cannot capture errno, which the JVM may overwrite at once. */
  private static final class Fallocate {
    private static final MemoryLayout STATE = Linker.Option.captureStateLayout();
    private static final MethodHandle CALL =
        Linker.nativeLinker()
            .downcallHandle(
                Libc.fallocate$address(),
                Libc.fallocate$descriptor(),
                Linker.Option.captureCallState("errno"));

    static int errno(int descriptor, long bytes, Arena arena) throws IOException {
      MemorySegment state = arena.allocate(STATE);
      try {
        return (int) CALL.invokeExact(state, descriptor, 0, 0L, bytes) == 0
            ? 0
            : state.get(JAVA_INT, STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno")));
      } catch (Throwable e) {
        throw new IOException(e);
      }
    }
  }

  private static boolean advise(MemorySegment memory, int advice) {
    // The start must be on a page boundary, and ARM kernels have three page sizes.
    for (long page = 1 << 12; IS_LINUX && page <= 1 << 16; page <<= 2) {
      long start = memory.address() & -page;
      long length = memory.address() + memory.byteSize() - start;
      if (Libc.madvise(MemorySegment.ofAddress(start), length, advice) == 0) {
        return true;
      }
    }
    return false;
  }
}
