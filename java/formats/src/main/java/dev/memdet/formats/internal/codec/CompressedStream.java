package dev.memdet.formats.internal.codec;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.tukaani.xz.XZInputStream;

/** The compressors that a whole file may have been put through. */
public final class CompressedStream {
  private static final int XZ_KIBIBYTES = 256 << 10;

  private CompressedStream() {}

  /** Whether bytes that start so, each written as one character, are compressed. */
  public static boolean isIn(String start) {
    return Stream.of("\u001f\u008b", "\u00fd7zXZ\0", "(\u00b5/\u00fd").anyMatch(start::startsWith)
        || start.matches("(?s)BZh[1-9](1AY&SY|\u0017rE8P).*");
  }

  public static InputStream open(String start, InputStream compressed) throws IOException {
    return switch (start.charAt(0)) {
      case 0x1f -> new GZIPInputStream(compressed, 1 << 16);
      case 'B' -> new BZip2CompressorInputStream(compressed, true);
      case 0xfd -> new XZInputStream(compressed, XZ_KIBIBYTES);
      default -> new ZstdInputStreamNoFinalizer(compressed);
    };
  }
}
