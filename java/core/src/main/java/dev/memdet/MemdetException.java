package dev.memdet;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A failure whose message gives the cause and the remedy. */
public final class MemdetException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What has to change for the call to succeed. */
  public enum Kind {
    /** The matrix, its file or an option is invalid. */
    INPUT,
    /** The method cannot handle this matrix. */
    NUMERICAL,
    /** Memory, disk, a library or a device is lacking. */
    RESOURCE
  }

  /** What has to change. */
  private final Kind kind;

  /** The row of the entry or pivot at fault, or −1. */
  private final int row;

  /** The column of the entry at fault, or −1. */
  private final int column;

  /** The memory or disk that would have been enough, or −1. */
  private final long bytesNeeded;

  /**
   * Creates an exception.
   *
   * @param kind what has to change
   * @param message the cause and the remedy
   */
  public MemdetException(Kind kind, String message) {
    this(kind, message, null);
  }

  /**
   * Creates an exception that wraps another.
   *
   * @param kind what has to change
   * @param message the cause and the remedy
   * @param cause the underlying failure
   */
  public MemdetException(Kind kind, String message, @Nullable Throwable cause) {
    this(kind, message, cause, -1, -1, -1);
  }

  private MemdetException(
      Kind kind, String message, @Nullable Throwable cause, int row, int column, long bytesNeeded) {
    super(message, cause);
    this.kind = kind;
    this.row = row;
    this.column = column;
    this.bytesNeeded = bytesNeeded;
  }

  /**
   * {@return the same failure, with the place of the entry or pivot at fault}
   *
   * @param row its row, counting from 0
   * @param column its column
   */
  public MemdetException at(int row, int column) {
    return new MemdetException(kind, text(), getCause(), row, column, bytesNeeded);
  }

  /**
   * {@return the same failure, with the memory or disk that would have been enough}
   *
   * @param bytes the size
   */
  public MemdetException needing(long bytes) {
    return new MemdetException(kind, text(), getCause(), row, column, bytes);
  }

  /** {@return the row of the entry or pivot at fault, counting from 0, if there is one} */
  public OptionalInt row() {
    return row < 0 ? OptionalInt.empty() : OptionalInt.of(row);
  }

  /** {@return the column of the entry or pivot at fault, counting from 0, if there is one} */
  public OptionalInt column() {
    return column < 0 ? OptionalInt.empty() : OptionalInt.of(column);
  }

  /** {@return the memory or disk that would have been enough, if too little was the cause} */
  public OptionalLong bytesNeeded() {
    return bytesNeeded < 0 ? OptionalLong.empty() : OptionalLong.of(bytesNeeded);
  }

  /** {@return the settings that the message points to, in its order} */
  public List<Remedy> remedies() {
    return Remedy.in(text());
  }

  /**
   * {@return the message, with each remedy in a front end's own words}
   *
   * @param words gives those words, such as a flag's name
   */
  public String message(Function<Remedy, String> words) {
    return Remedy.reword(text(), words);
  }

  private String text() {
    return String.valueOf(getMessage());
  }

  /** {@return what has to change for the call to succeed} */
  public Kind kind() {
    return kind;
  }
}
