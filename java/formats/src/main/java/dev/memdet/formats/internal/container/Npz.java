package dev.memdet.formats.internal.container;

import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.numpy.NpyHeader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** A zip file of .npy files. A stored one is read in place, and a deflated one is converted. */
public final class Npz {
  private static final String SUFFIX = ".npy";

  private Npz() {}

  public static List<Member> members(ZipStore zip, ReadOptions options) throws IOException {
    List<Member> members = new ArrayList<>();
    for (String key : zip.keys()) {
      if (key.endsWith(SUFFIX)) {
        try (InputStream in = zip.stream(key)) {
          Shape shape = NpyHeader.readShape(in, zip.name() + ", in " + key + ",");
          members.add(
              new Member(
                  key.substring(0, key.length() - SUFFIX.length()),
                  shape,
                  () -> open(zip, key, options)));
        }
      }
    }
    return members;
  }

  /**
   * Copies a .npy stream into scratch, and reads it to its end so that its checksum is verified.
   */
  public static StoredArray convert(InputStream in, String name, ReadOptions options)
      throws IOException {
    NpyHeader header = NpyHeader.read(in, name);
    try (Conversion target = new Conversion(name, header.shape(), header.format(), options)) {
      target.copy(in);
      if (in.read() >= 0) {
        throw BadFile.because(
            name, "is corrupt: it has more entries than its shape %s holds.", header.shape());
      }
      return target.finish();
    }
  }

  private static StoredArray open(ZipStore zip, String key, ReadOptions options)
      throws IOException {
    String name = zip.name() + ", in " + key + ",";
    try (InputStream in = zip.stream(key)) {
      if (zip.position(key).isEmpty()) {
        try (zip) {
          return convert(in, name, options);
        }
      }
      NpyHeader header = NpyHeader.read(in, name);
      RawFormat format = header.format();
      // One pass at the disk's speed, for the checksum.
      if (in.transferTo(OutputStream.nullOutputStream())
          != header.shape().entries() * format.type().bytes()) {
        throw BadFile.because(
            name, "is corrupt: its size does not match its shape %s.", header.shape());
      }
      return new FlatArray(
          name,
          zip.file(),
          header.shape(),
          new RawFormat(
              format.type(),
              format.byteOrder(),
              format.layout(),
              zip.position(key).getAsLong() + format.offset()));
    }
  }
}
