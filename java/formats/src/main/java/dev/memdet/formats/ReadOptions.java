package dev.memdet.formats;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Immutable settings for what a file does not say about itself. */
public final class ReadOptions {
  private static final ReadOptions DEFAULTS = new ReadOptions(null);

  private final @Nullable RawFormat raw;

  private ReadOptions(@Nullable RawFormat raw) {
    this.raw = raw;
  }

  /** {@return the settings under which everything is found from the file's contents} */
  public static ReadOptions defaults() {
    return DEFAULTS;
  }

  /**
   * {@return a copy that reads a file without a header ({@code --dtype})} Its order follows from
   * its size.
   *
   * @param raw how its entries lie
   */
  public ReadOptions withRaw(RawFormat raw) {
    return new ReadOptions(raw);
  }

  /** {@return how the entries lie in a file without a header, if set} */
  public Optional<RawFormat> raw() {
    return Optional.ofNullable(raw);
  }
}
