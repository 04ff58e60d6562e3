package dev.memdet.cli;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;

/** A struct request of native/c/request.h. */
record CRequest(MemorySegment struct) {
  enum Operation {
    SLOGDET,
    ESTIMATE,
    FACTOR,
    SOLVE,
    INVERSE_DIAGONAL,
    FREE
  }

  /** The members in their order, each of eight bytes. */
  enum Member {
    OPERATION,
    DOUBLES,
    FLOATS,
    PATH,
    READ,
    READ_CONTEXT,
    ORDER,
    LDA,
    OPTIONS,
    PROGRESS,
    PROGRESS_CONTEXT,
    FACTOR,
    COLUMNS,
    COUNT,
    ERROR,
    WARNINGS,
    FIRST,
    SECOND,
    THIRD
  }

  static final long BYTES = (long) Member.values().length * Long.BYTES;
  private static final int TEXT_BYTES = 4096;
  private static final MethodHandle READER =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(
                  JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));
  private static final MethodHandle LISTENER =
      Linker.nativeLinker().downcallHandle(FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_DOUBLE));

  @SuppressWarnings("EnumOrdinal") // The order is that of the struct.
  long get(Member member) {
    return struct.getAtIndex(JAVA_LONG, member.ordinal());
  }

  @SuppressWarnings("EnumOrdinal") // The order is that of the struct.
  void set(Member member, long value) {
    struct.setAtIndex(JAVA_LONG, member.ordinal(), value);
  }

  Operation operation() {
    return Operation.values()[(int) get(Member.OPERATION)];
  }

  /** A null pointer gives the empty string. */
  String text(Member member) {
    return get(member) == 0
        ? ""
        : MemorySegment.ofAddress(get(member)).reinterpret(Integer.MAX_VALUE).getString(0);
  }

  /** Writes as much of a text as its buffer holds. */
  void say(Member member, String text) {
    ByteBuffer buffer = MemorySegment.ofAddress(get(member)).reinterpret(TEXT_BYTES).asByteBuffer();
    UTF_8.newEncoder().encode(CharBuffer.wrap(text), buffer.limit(TEXT_BYTES - 1), true);
    buffer.limit(TEXT_BYTES).put((byte) 0);
  }

  void answer(double first, double second, double third) {
    set(Member.FIRST, Double.doubleToRawLongBits(first));
    set(Member.SECOND, Double.doubleToRawLongBits(second));
    set(Member.THIRD, Double.doubleToRawLongBits(third));
  }

  boolean read(int row, int column, int rows, int columns, long address) {
    return call(
            READER,
            Member.READ,
            get(Member.READ_CONTEXT),
            (long) row,
            (long) column,
            (long) rows,
            (long) columns,
            address)
        == 0;
  }

  /** Tells the caller's function of the progress, and returns whether it wants to cancel. */
  boolean report(double done) {
    return get(Member.PROGRESS) != 0
        && call(LISTENER, Member.PROGRESS, get(Member.PROGRESS_CONTEXT), done) != 0;
  }

  private int call(MethodHandle kind, Member function, Object... arguments) {
    try {
      return (int)
          kind.bindTo(MemorySegment.ofAddress(get(function))).invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }
}
