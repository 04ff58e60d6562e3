package dev.memdet;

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
    super(message, cause);
    this.kind = kind;
  }

  /** {@return what has to change for the call to succeed} */
  public Kind kind() {
    return kind;
  }
}
