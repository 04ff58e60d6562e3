package dev.memdet.formats.internal.torch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memdet.MemdetException;
import dev.memdet.formats.internal.BadFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Reads the little of Python's pickle that tensors need, into maps, lists, strings and numbers. A
 * name in the file is only ever compared with a list, so nothing is loaded or run.
 */
final class Unpickler {
  static final int LONGEST = 16 << 20;
  private static final int MOST_OPCODES = 2_000_000;

  /** Names that are common beside tensors, and whose objects are passed over. */
  private static final String IGNORED =
      "torch\\.(Size|device|\\w*(float|int|bool)\\d*)|argparse\\.Namespace|_codecs\\.encode|numpy\\.(dtype|ndarray|_?core\\.multiarray\\.(scalar|_reconstruct))";

  /** A class or function, and also whatever one that is passed over would have made. */
  record Name(String text) {}

  record Storage(String type, String key, long entries) {}

  record Tensor(Storage storage, long offset, List<?> shape, List<?> strides) {}

  private final ByteBuffer in;
  private final String file;
  private final List<Object> stack = new ArrayList<>();
  private final Deque<Integer> marks = new ArrayDeque<>();
  private final Map<Integer, Object> memo = new HashMap<>();
  private final Map<String, Storage> storages = new HashMap<>();

  Unpickler(byte[] bytes, String file) {
    in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    this.file = file;
  }

  int position() {
    return in.position();
  }

  Map<String, Storage> storages() {
    return storages;
  }

  /** The next pickled object. */
  Object load() {
    try {
      for (int count = 0; count < MOST_OPCODES; count++) {
        int opcode = Byte.toUnsignedInt(in.get());
        if (opcode == '.') {
          return stack.removeLast();
        }
        perform(opcode);
      }
    } catch (MemdetException e) {
      throw e;
    } catch (RuntimeException e) {
      throw BadFile.because(
          file, "is truncated or corrupt at byte %d of its pickle.", in.position());
    }
    throw BadFile.because(
        file, "has a pickle of more than %d steps, which is the limit.", MOST_OPCODES);
  }

  private void perform(int opcode) {
    switch (opcode) {
      case 0x80 -> in.get(); // PROTO
      case 0x95 -> in.getLong(); // FRAME
      case '(' -> marks.push(stack.size());
      case '}' -> stack.add(new LinkedHashMap<>());
      case ']', ')' -> stack.add(new ArrayList<>());
      case 't' -> stack.add(popFrom(marks.pop()));
      case 0x85, 0x86, 0x87 -> stack.add(popFrom(stack.size() - (opcode - 0x84)));
      case 'q' -> memo.put(Byte.toUnsignedInt(in.get()), stack.getLast());
      case 'r' -> memo.put(in.getInt(), stack.getLast());
      case 0x94 -> memo.put(memo.size(), stack.getLast());
      case 'h' -> stack.add(Objects.requireNonNull(memo.get(Byte.toUnsignedInt(in.get()))));
      case 'j' -> stack.add(Objects.requireNonNull(memo.get(in.getInt())));
      case 'K' -> stack.add(Byte.toUnsignedLong(in.get()));
      case 'M' -> stack.add(Short.toUnsignedLong(in.getShort()));
      case 'J' -> stack.add((long) in.getInt());
      case 0x8a -> stack.add(integer(Byte.toUnsignedInt(in.get())));
      case 'G' -> stack.add(Double.longBitsToDouble(Long.reverseBytes(in.getLong())));
      case 'N' -> stack.add(Optional.empty());
      case 0x88, 0x89 -> stack.add(opcode == 0x88);
      case 'X', 'T', 'B' -> stack.add(text(in.getInt()));
      case 0x8c, 'U', 'C' -> stack.add(text(Byte.toUnsignedInt(in.get())));
      case 'c' -> stack.add(name(line() + "." + line()));
      case 0x93 ->
          stack.add(
              name((String) stack.remove(stack.size() - 2) + "." + (String) stack.removeLast()));
      case 'Q' -> stack.add(storage((List<?>) stack.removeLast()));
      case 'R', 0x81 ->
          stack.add(call((Name) stack.remove(stack.size() - 2), (List<?>) stack.removeLast()));
      case 'b' -> stack.removeLast(); // BUILD sets attributes, which no tensor's entries depend on.
      case 'a' -> append(popFrom(stack.size() - 1));
      case 'e' -> append(popFrom(marks.pop()));
      case 's' -> put(popFrom(stack.size() - 2));
      case 'u' -> put(popFrom(marks.pop()));
      default ->
          throw BadFile.because(
              file,
              "has the pickle opcode 0x%02x at byte %d, which no tensor needs. Save the tensor"
                  + " alone.",
              opcode,
              in.position() - 1);
    }
  }

  private Name name(String text) {
    if (!text.matches(
            "collections\\.OrderedDict|torch\\._utils\\._rebuild_(tensor_v2|parameter)|torch\\.\\w+Storage")
        && !text.matches(IGNORED)) {
      throw BadFile.because(
          file,
          "names %.80s, which a dense tensor does not need, and Memdet runs nothing that a file"
              + " names. Save the tensor alone: torch.save(tensor.to_dense(), 'matrix.pt')",
          text);
    }
    return new Name(text);
  }

  private Object call(Name function, List<?> arguments) {
    return switch (function.text()) {
      case "collections.OrderedDict" -> new LinkedHashMap<>();
      case "torch._utils._rebuild_parameter" -> arguments.getFirst();
      case "torch._utils._rebuild_tensor_v2" -> {
        if (arguments.size() > 6
            && arguments.get(6) instanceof Map<?, ?> flags
            && !flags.isEmpty()) {
          throw BadFile.because(
              file,
              "has a tensor that is lazily negated or conjugated. Save it after resolve_neg().");
        }
        yield new Tensor(
            (Storage) arguments.get(0),
            (Long) arguments.get(1),
            (List<?>) arguments.get(2),
            (List<?>) arguments.get(3));
      }
      default -> function;
    };
  }

  private Storage storage(List<?> id) {
    Storage storage = new Storage(((Name) id.get(1)).text(), (String) id.get(2), (Long) id.get(4));
    storages.put(storage.key(), storage);
    return storage;
  }

  @SuppressWarnings("unchecked") // Every list here is made of objects.
  private void append(List<Object> items) {
    ((List<Object>) stack.getLast()).addAll(items);
  }

  /** A key is kept as text, since hashing a list that holds itself would never end. */
  @SuppressWarnings("unchecked") // Every map here has these types.
  private void put(List<Object> pairs) {
    Map<String, Object> map = (Map<String, Object>) stack.getLast();
    for (int i = 0; i < pairs.size(); i += 2) {
      map.put(
          pairs.get(i) instanceof String || pairs.get(i) instanceof Number
              ? pairs.get(i).toString()
              : "#" + map.size(),
          pairs.get(i + 1));
    }
  }

  private List<Object> popFrom(int first) {
    List<Object> top = stack.subList(first, stack.size());
    List<Object> items = new ArrayList<>(top);
    top.clear();
    return items;
  }

  private long integer(int bytes) {
    long value = 0;
    for (int i = 0; i < bytes; i++) {
      byte next = in.get();
      value |= i >= Long.BYTES ? 0 : (i == bytes - 1 ? next : Byte.toUnsignedLong(next)) << (8 * i);
    }
    return value;
  }

  private String text(int bytes) {
    String text = UTF_8.decode(in.slice(in.position(), bytes)).toString();
    in.position(in.position() + bytes);
    return text;
  }

  private String line() {
    int end = in.position();
    while (in.get(end) != '\n') {
      end++;
    }
    return text(end + 1 - in.position()).strip();
  }
}
