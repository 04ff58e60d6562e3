package dev.memdet.formats.internal;

import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.numpy.NpyHeader;
import java.io.IOException;
import java.nio.file.Path;

/** Finds a file's format from its contents, and opens the array in it. */
public final class Formats {
  private Formats() {}

  public static StoredArray open(Path path, ReadOptions options) {
    try {
      InputFile file = InputFile.open(path);
      try {
        return open(file, options);
      } catch (IOException | RuntimeException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw BadFile.unreadable(path, e);
    }
  }

  private static StoredArray open(InputFile file, ReadOptions options) throws IOException {
    if (options.raw().isPresent()) {
      return raw(file, options.raw().get());
    }
    if (file.startsWith(NpyHeader.MAGIC)) {
      NpyHeader header = NpyHeader.read(file.stream(0), file.name());
      return new FlatArray(file.name(), file, header.shape(), header.format());
    }
    throw BadFile.because(
        file.name(), "is not a .npy file. If it holds raw entries, give their type (--dtype).");
  }

  private static StoredArray raw(InputFile file, RawFormat format) {
    long bytes = file.size() - format.offset();
    if (format.offset() < 0 || bytes < 0) {
      throw BadFile.because(
          file.name(),
          "has %d bytes, so its entries cannot start at byte %d (--offset).",
          file.size(),
          format.offset());
    }
    long order = Math.round(Math.sqrt((double) bytes / format.type().bytes()));
    if (order * order * format.type().bytes() != bytes) {
      throw BadFile.because(
          file.name(),
          "has %d bytes of entries, which is no square matrix of %d-byte entries. Check --dtype and --offset.",
          bytes,
          format.type().bytes());
    }
    return new FlatArray(file.name(), file, Shape.of(file.name(), order, order), format);
  }
}
