package dev.memdet.formats.internal.container;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.numpy.Dtype;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Locale;

/** A safetensors file: the length of a JSON header, the header, and the tensors that it locates. */
public final class Safetensors {
  private Safetensors() {}

  /** No text has a brace after eight bytes that make a small number. */
  public static boolean isIn(InputFile file) throws IOException {
    byte[] start = file.stream(0).readNBytes(Long.BYTES + 1);
    return start.length > Long.BYTES && start[Long.BYTES] == '{' && start[6] == 0 && start[7] == 0;
  }

  public static List<Member> members(InputFile file) throws IOException {
    InputStream in = file.stream(0);
    long length =
        ByteBuffer.wrap(in.readNBytes(Long.BYTES)).order(ByteOrder.LITTLE_ENDIAN).getLong();
    if (length > Json.LONGEST) {
      throw BadFile.because(
          file.name(), "claims a header of %d bytes, past the limit of %d.", length, Json.LONGEST);
    }
    if (Long.BYTES + length > file.size()) {
      throw BadFile.because(file.name(), "is truncated inside its header. Copy or save it again.");
    }
    Json header = Json.parse(in.readNBytes((int) length), file.name());
    return header.names().stream()
        .filter(name -> !name.equals("__metadata__"))
        .map(name ->
            new Member(
                name,
                header.get(name).get("shape").shape(),
                () -> open(file, header.get(name), Long.BYTES + length)))
        .toList();
  }

  private static StoredArray open(InputFile file, Json tensor, long start) {
    String dtype = tensor.get("dtype").text();
    String spelled =
        dtype
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^(b?f)(\\d+)$", "$1loat$2")
            .replaceFirst("^i(\\d+)$", "int$1")
            .replaceFirst("^u(\\d+)$", "uint$1");
    ElementType type = Dtype.parse(spelled, file.name()).type();
    Shape shape = tensor.get("shape").shape();
    long[] span = tensor.get("data_offsets").integers();
    if (span.length != 2
        || span[0] < 0
        || span[0] > file.size()
        || span[1] - span[0] != shape.entries() * type.bytes()) {
      throw tensor
          .get("data_offsets")
          .invalid("the span of " + shape + " entries of " + dtype + " inside the file");
    }
    return new FlatArray(
        file.name(),
        file,
        shape,
        new RawFormat(type, ByteOrder.LITTLE_ENDIAN, Layout.ROW_MAJOR, start + span[0]));
  }
}
