package dev.memdet.testing;

import dev.memdet.internal.store.TileStore;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A store that fails once, at a chosen operation, and counts the windows that are left open. */
public final class FaultyStore extends ForwardingStore {
  /** What goes wrong. */
  public enum Fault {
    FULL_DISK,
    SHORT_WRITE,
    /** Half of a write arrives, and nothing after it does. */
    CRASH,
    FAILED_READ,
    SHORT_READ
  }

  /** Shared by the stores of one run, which makes a new store for each attempt. */
  public static final class Script {
    public final AtomicInteger openWindows = new AtomicInteger();
    private final Fault fault;
    private final AtomicInteger untilFault;

    public Script(Fault fault, int operation) {
      this.fault = fault;
      untilFault = new AtomicInteger(operation);
    }

    public boolean hasStruck() {
      return untilFault.get() < 0;
    }

    private boolean strikes(Fault... any) {
      if (!List.of(any).contains(fault)) {
        return false;
      }
      int left = untilFault.getAndDecrement();
      return left == 0 || (left < 0 && fault != Fault.SHORT_WRITE && fault != Fault.FAILED_READ);
    }
  }

  private final Script script;

  public FaultyStore(TileStore store, Script script) {
    super(store);
    this.script = script;
  }

  @Override
  public void write(long offset, MemorySegment from) throws IOException {
    if (script.strikes(Fault.FULL_DISK, Fault.SHORT_WRITE, Fault.CRASH)) {
      if (script.fault != Fault.FULL_DISK && script.untilFault.get() == -1) {
        super.write(offset, from.asSlice(0, from.byteSize() / 2));
      }
      throw new IOException(
          script.fault == Fault.FULL_DISK ? "No space left on device" : "Input/output error");
    }
    super.write(offset, from);
  }

  @Override
  public void read(long offset, MemorySegment into) throws IOException {
    failRead();
    super.read(offset, into);
  }

  @Override
  public Window open(long offset, long bytes) throws IOException {
    failRead();
    Window window = super.open(offset, bytes);
    script.openWindows.incrementAndGet();
    return new Window() {
      @Override
      public MemorySegment memory() {
        return window.memory();
      }

      @Override
      public void close() {
        script.openWindows.decrementAndGet();
        window.close();
      }
    };
  }

  private void failRead() throws IOException {
    if (script.strikes(Fault.FAILED_READ, Fault.SHORT_READ)) {
      throw script.fault == Fault.SHORT_READ
          ? new EOFException("the file ends early")
          : new IOException("Input/output error");
    }
  }
}
