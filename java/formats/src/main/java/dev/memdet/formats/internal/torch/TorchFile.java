package dev.memdet.formats.internal.torch;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.array.StridedView;
import dev.memdet.formats.internal.container.Member;
import dev.memdet.formats.internal.container.ZipStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What torch.save writes: a pickle of tensors, which are views of storages that lie beside it. */
public final class TorchFile {
  private static final String PICKLE = "data.pkl";
  private static final String OLD_MAGIC = "\u008a\nl\u00fc\u009cF\u00f9 j\u00a8P\u0019";
  private static final int DEEPEST = 32;
  private static final int MOST_OBJECTS = 1_000_000;

  private static final Map<String, ElementType> TYPES =
      Map.of(
          "Double",
          ElementType.FLOAT64,
          "Float",
          ElementType.FLOAT32,
          "Half",
          ElementType.FLOAT16,
          "BFloat16",
          ElementType.BFLOAT16,
          "Long",
          ElementType.INT64,
          "Int",
          ElementType.INT32,
          "Short",
          ElementType.INT16,
          "Char",
          ElementType.INT8,
          "Byte",
          ElementType.UINT8,
          "Bool",
          ElementType.BOOL);

  private interface Storages {
    StoredArray open(Unpickler.Storage storage) throws IOException;
  }

  private final String file;
  private final Storages storages;
  private final List<Member> members = new ArrayList<>();
  private int objects;

  private TorchFile(String file, Storages storages) {
    this.file = file;
    this.storages = storages;
  }

  public static boolean isIn(ZipStore zip) {
    return zip.keys().stream().anyMatch(key -> key.endsWith("/" + PICKLE));
  }

  /** Whether a file that starts so is in the format from before PyTorch 1.6. */
  public static boolean isOld(String start) {
    return start.startsWith("\u0080") && start.contains(OLD_MAGIC);
  }

  public static List<Member> members(ZipStore zip, ReadOptions options) throws IOException {
    String key =
        zip.keys().stream().filter(name -> name.endsWith("/" + PICKLE)).findFirst().orElseThrow();
    String folder = key.substring(0, key.length() - PICKLE.length());
    boolean big =
        zip.read(folder + "byteorder", 16)
            .map(bytes -> new String(bytes, US_ASCII).equals("big"))
            .orElse(false);
    TorchFile reader =
        new TorchFile(
            zip.name(),
            storage ->
                open(
                    zip,
                    folder + "data/" + storage.key(),
                    storage,
                    big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                    options));
    reader.collect(
        new Unpickler(zip.read(key, Unpickler.LONGEST).orElseThrow(), zip.name()).load(), "", 0);
    return reader.members;
  }

  /**
   * Three pickles of no interest, the object, the storages' keys, and each storage after its
   * length.
   */
  public static List<Member> members(InputFile file) throws IOException {
    Unpickler pickles =
        new Unpickler(file.read(0, (int) Math.min(file.size(), Unpickler.LONGEST)), file.name());
    List<Object> loaded = Stream.generate(pickles::load).limit(5).toList();
    TorchFile reader =
        new TorchFile(
            file.name(),
            wanted -> {
              long offset = pickles.position();
              for (Object key : loaded.get(4) instanceof List<?> keys ? keys : List.of()) {
                Unpickler.Storage storage =
                    key instanceof String text ? pickles.storages().get(text) : null;
                if (storage == null || storage.entries() < 0 || storage.entries() > file.size()) {
                  break;
                }
                RawFormat format =
                    new RawFormat(
                        type(storage, file.name()),
                        ByteOrder.LITTLE_ENDIAN,
                        Layout.ROW_MAJOR,
                        offset + Long.BYTES);
                if (storage.key().equals(wanted.key())) {
                  return new FlatArray(file.name(), file, Shape.list(storage.entries()), format);
                }
                offset = format.offset() + storage.entries() * format.type().bytes();
              }
              throw BadFile.because(
                  file.name(),
                  "is truncated or corrupt: the storage %.40s is not in it.",
                  wanted.key());
            });
    reader.collect(loaded.get(3), "", 0);
    return reader.members;
  }

  private void collect(Object value, String name, int depth) {
    if (++objects > MOST_OBJECTS || depth > DEEPEST) {
      throw BadFile.because(
          file,
          "has more than %d objects, or objects nested more than %d deep.",
          MOST_OBJECTS,
          DEEPEST);
    }
    String prefix = name.isEmpty() ? "" : name + "/";
    if (value instanceof Unpickler.Tensor tensor) {
      Shape shape = Shape.of(file, integers(tensor.shape()));
      members.add(new Member(name, shape, () -> view(tensor, shape)));
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((key, item) -> collect(item, prefix + key, depth + 1));
    } else if (value instanceof List<?> list) {
      IntStream.range(0, list.size()).forEach(i -> collect(list.get(i), prefix + i, depth + 1));
    }
  }

  private StoredArray view(Unpickler.Tensor tensor, Shape shape) throws IOException {
    StoredArray storage = storages.open(tensor.storage());
    try {
      return StridedView.of(storage, shape, tensor.offset(), integers(tensor.strides()));
    } catch (RuntimeException e) {
      storage.close();
      throw e;
    }
  }

  private static StoredArray open(
      ZipStore zip, String key, Unpickler.Storage storage, ByteOrder byteOrder, ReadOptions options)
      throws IOException {
    ElementType type = type(storage, zip.name());
    if (zip.size(key) < 0 || zip.size(key) / type.bytes() != storage.entries()) {
      throw BadFile.because(
          zip.name(),
          "is corrupt: %.80s is missing, or does not have %d entries.",
          key,
          storage.entries());
    }
    Shape list = Shape.list(storage.entries());
    RawFormat format =
        new RawFormat(type, byteOrder, Layout.ROW_MAJOR, zip.position(key).orElse(0));
    try (InputStream in = zip.stream(key)) {
      if (zip.position(key).isPresent()) {
        // One pass at the disk's speed, for the checksum.
        in.transferTo(OutputStream.nullOutputStream());
        return new FlatArray(zip.name(), zip.file(), list, format);
      }
      try (zip;
          Conversion target = new Conversion(zip.name(), list, format, options)) {
        target.copy(in);
        return target.finish();
      }
    }
  }

  private static ElementType type(Unpickler.Storage storage, String file) {
    ElementType type = TYPES.get(storage.type().replaceAll("^torch\\.|Storage$", ""));
    if (type == null) {
      throw BadFile.because(
          file,
          "has %s entries. Only real matrices are supported.",
          storage.type().contains("Complex") ? "complex" : storage.type());
    }
    return type;
  }

  private static long[] integers(List<?> items) {
    return items.stream().mapToLong(item -> item instanceof Long number ? number : -1).toArray();
  }
}
