package dev.memdet.formats.internal.codec;

import java.io.IOException;
import java.util.List;

/** Undoes one step of a chunk's encoding. */
public interface Codec {
  /**
   * Decodes bytes, which it may overwrite.
   *
   * @param limit the most bytes that the result can validly have
   * @throws IOException if the bytes are corrupt, or would decode to more than that
   */
  byte[] decode(byte[] encoded, int limit) throws IOException;

  /** A bound on a chunk's size at any step of its encoding. */
  static int bound(int decodedBytes) {
    return decodedBytes + decodedBytes / 8 + 1024;
  }

  /** Applies steps that are listed in the order of encoding. */
  static byte[] undo(List<Codec> steps, byte[] encoded, int decodedBytes) throws IOException {
    byte[] bytes = encoded;
    try {
      for (int i = steps.size() - 1; i >= 0; i--) {
        bytes = steps.get(i).decode(bytes, i == 0 ? decodedBytes : bound(decodedBytes));
      }
    } catch (RuntimeException e) {
      // Codec libraries report corruption with unchecked exceptions of their own.
      throw new IOException("it cannot be decoded (" + e.getMessage() + ")", e);
    }
    return bytes;
  }
}
