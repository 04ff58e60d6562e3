package dev.memdet.formats.internal.matlab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.memdet.Layout;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.Coordinates;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.NumberStream;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.container.Member;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.InflaterInputStream;

/**
 * A MAT-file of versions 5 to 7. The libraries for it hold a whole variable in memory, so this
 * streams one instead. It finds matrices inside structures and cells too.
 */
public final class MatFile {
  private static final int HEADER_BYTES = 128;
  private static final int CELL = 1;
  private static final int STRUCTURE = 2;
  private static final int SPARSE = 5;

  private static final int LAST_NUMERIC = 15;
  private static final int LOGICAL = 0x200;
  private static final int COMPLEX = 0x800;
  private static final int DEEPEST = 16;
  private static final int MOST_VARIABLES = 100_000;

  /** The variable that starts at a byte of the file, from a position in its elements on. */
  private record Place(long start, boolean compressed, long position) {}

  private final InputFile file;
  private final ReadOptions options;
  private final ByteOrder byteOrder;
  private final List<Member> members = new ArrayList<>();
  private int variables;

  private MatFile(InputFile file, ReadOptions options) throws IOException {
    this.file = file;
    this.options = options;
    byteOrder =
        file.read(HEADER_BYTES - 2, 1)[0] == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
  }

  /** The header ends with the version and a mark of the byte order. */
  public static boolean isIn(String start) {
    return start.startsWith("\0\1IM", HEADER_BYTES - 4)
        || start.startsWith("\1\0MI", HEADER_BYTES - 4);
  }

  public static List<Member> members(InputFile file, ReadOptions options) throws IOException {
    MatFile reader = new MatFile(file, options);
    for (long at = HEADER_BYTES; at < file.size(); ) {
      MatElements.Tag tag = reader.open(new Place(at, false, 0)).tag();
      if (at + 8 + tag.bytes() > file.size()) {
        throw BadFile.because(
            file.name(),
            "is truncated: the variable at byte %d runs past its end. Copy or save it again.",
            at);
      }
      boolean compressed = tag.type() == MatElements.COMPRESSED;
      Place place = new Place(compressed ? at + 8 : at, compressed, 0);
      try (MatElements elements = reader.open(place)) {
        reader.collect(elements, place, "", 0);
      }
      at += tag.end();
    }
    return reader.members;
  }

  /** Lists what is in the next element, and returns where that ends. */
  private long collect(MatElements elements, Place top, String given, int depth)
      throws IOException {
    if (++variables > MOST_VARIABLES || depth > DEEPEST) {
      throw BadFile.because(
          file.name(),
          "has more than %d variables, or structures nested more than %d deep.",
          MOST_VARIABLES,
          DEEPEST);
    }
    MatElements.Tag tag = elements.tag();
    if (tag.type() != MatElements.MATRIX) {
      throw elements.corrupt();
    }
    ByteBuffer head = tag.bytes() == 0 ? ByteBuffer.allocate(0) : elements.small();
    int flags = head.remaining() < Integer.BYTES ? 0 : head.getInt();
    int kind = flags & 0xff;
    if (kind != CELL && kind != STRUCTURE && (kind < SPARSE || kind > LAST_NUMERIC)) {
      return tag.end();
    }
    ByteBuffer lengths = elements.small();
    Shape shape =
        Shape.of(
            file.name(),
            LongStream.generate(lengths::getInt)
                .limit(lengths.remaining() / Integer.BYTES)
                .toArray());
    String name = given + ISO_8859_1.decode(elements.small());
    if (kind >= SPARSE) {
      Place place = new Place(top.start(), top.compressed(), elements.position());
      // A variable with no name is MATLAB's own record of objects.
      if (!name.isEmpty()) {
        members.add(new Member(name, shape, () -> array(place, shape, flags)));
      }
      return tag.end();
    }
    List<String> fields = kind == STRUCTURE ? fields(elements) : List.of("");
    for (long k = 0; k < shape.entries() * fields.size(); k++) {
      String index = kind == CELL || shape.entries() > 1 ? "/" + (k / fields.size() + 1) : "";
      elements.skipTo(
          collect(elements, top, name + index + fields.get((int) (k % fields.size())), depth + 1));
    }
    return tag.end();
  }

  private static List<String> fields(MatElements elements) throws IOException {
    ByteBuffer size = elements.small();
    int length = size.remaining() < Integer.BYTES ? 1 : Math.max(1, size.getInt());
    String all = ISO_8859_1.decode(elements.small()).toString();
    return IntStream.range(0, all.length() / length)
        .mapToObj(k -> "/" + all.substring(k * length, (k + 1) * length).replaceAll("(?s)\0.*", ""))
        .toList();
  }

  private StoredArray array(Place place, Shape shape, int flags) throws IOException {
    if ((flags & COMPLEX) != 0) {
      throw BadFile.because(file.name(), "has complex entries. Only real matrices are supported.");
    }
    if ((flags & 0xff) == SPARSE) {
      return sparse(place, shape, (flags & LOGICAL) != 0);
    }
    try (MatElements elements = open(place)) {
      MatElements.Tag tag = elements.tag();
      RawFormat format =
          new RawFormat(
              elements.type(tag),
              byteOrder,
              Layout.COLUMN_MAJOR,
              place.start() + elements.position());
      if (tag.bytes() != shape.entries() * format.type().bytes()) {
        throw elements.corrupt();
      }
      if (!place.compressed()) {
        return new FlatArray(file.name(), file, shape, format);
      }
      try (file;
          Conversion target = new Conversion(file.name(), shape, format, options)) {
        target.copy(elements);
        // The checksum is at the end.
        elements.transferTo(OutputStream.nullOutputStream());
        return target.finish();
      }
    }
  }

  /** The rows, the columns' ends and the values follow one another, so three streams read them. */
  private StoredArray sparse(Place place, Shape shape, boolean logical) throws IOException {
    try (file;
        Coordinates matrix = new Coordinates(file.name(), shape, 0, true, options);
        NumberStream rows = numbersAfter(place, 0);
        NumberStream ends = numbersAfter(place, 1);
        NumberStream values = numbersAfter(place, 2)) {
      long done = ends.nextIndex();
      for (int column = 0; column < shape.length(1); column++) {
        for (long end = ends.nextIndex(); done < end; done++) {
          matrix.add(rows.nextIndex(), column, logical ? 1 : values.next());
        }
      }
      if (place.compressed()) {
        values.drain();
      }
      return matrix.finish(0);
    }
  }

  private NumberStream numbersAfter(Place place, int skipped) throws IOException {
    MatElements elements = open(place);
    for (int i = 0; i < skipped; i++) {
      elements.skipTo(elements.tag().end());
    }
    return elements.numbers();
  }

  private MatElements open(Place place) throws IOException {
    InputStream stored = file.stream(place.start());
    MatElements elements =
        new MatElements(
            place.compressed() ? new InflaterInputStream(stored) : stored, file.name(), byteOrder);
    elements.skipTo(place.position());
    return elements;
  }
}
