package dev.memdet.formats.internal.container;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Named byte strings, whose names are paths with slashes: a directory or a zip file. */
public interface KeyStore extends AutoCloseable {
  /** The store, for messages. */
  String name();

  /** The size of a value, or −1 if there is none. */
  long size(String key) throws IOException;

  /** Part of a value. Any threads may read at once. */
  byte[] read(String key, long offset, int length) throws IOException;

  /** The folders directly under a prefix, which is empty or ends with a slash. */
  List<String> folders(String prefix) throws IOException;

  @Override
  void close();

  /** A whole value, unless there is none. */
  default Optional<byte[]> read(String key, int limit) throws IOException {
    long size = size(key);
    if (size > limit) {
      throw new IOException(key + " has " + size + " bytes, past the limit of " + limit);
    }
    return size < 0 ? Optional.empty() : Optional.of(read(key, 0, (int) size));
  }
}
