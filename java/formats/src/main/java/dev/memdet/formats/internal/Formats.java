package dev.memdet.formats.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.memdet.Remedy;
import dev.memdet.formats.Packing;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.Folding;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.codec.CompressedStream;
import dev.memdet.formats.internal.container.DirectoryStore;
import dev.memdet.formats.internal.container.Member;
import dev.memdet.formats.internal.container.Npz;
import dev.memdet.formats.internal.container.RelationshipMatrix;
import dev.memdet.formats.internal.container.Safetensors;
import dev.memdet.formats.internal.container.SparseNpz;
import dev.memdet.formats.internal.container.ZipStore;
import dev.memdet.formats.internal.hdf5.Hdf5;
import dev.memdet.formats.internal.matlab.MatFile;
import dev.memdet.formats.internal.numpy.NpyHeader;
import dev.memdet.formats.internal.text.DelimitedText;
import dev.memdet.formats.internal.text.MatrixMarket;
import dev.memdet.formats.internal.text.OctaveText;
import dev.memdet.formats.internal.text.Text;
import dev.memdet.formats.internal.torch.TorchFile;
import dev.memdet.formats.internal.zarr.Zarr;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Finds a file's format from its contents, and opens the array in it. */
public final class Formats {
  /** Every signature is within so many bytes of the start, but for HDF5's after a user block. */
  private static final int SIGNATURE_BYTES = 128;

  /** A compressed file may hold an archive, or the reverse, but no more layers than this. */
  private static final int MOST_LAYERS = 3;

  private final ReadOptions options;
  private final Purpose purpose;
  private int layers;

  private Formats(ReadOptions options, Purpose purpose) {
    this.options = options;
    this.purpose = purpose;
  }

  public static StoredArray open(Path path, ReadOptions options, Purpose purpose) {
    Formats formats = new Formats(options, purpose);
    boolean standardInput = path.toString().equals("-");
    String name = standardInput ? "standard input" : path.toString();
    try {
      if (standardInput) {
        return InputFile.spool(System.in, name, options, formats::open);
      }
      if (Files.isDirectory(path)) {
        return formats.choose(name, Zarr.members(new DirectoryStore(path), options));
      }
      if (Files.isRegularFile(path)) {
        return InputFile.open(path).handTo(formats::open);
      }
      try (InputStream pipe = Files.newInputStream(path)) {
        return InputFile.spool(pipe, name, options, formats::open);
      }
    } catch (IOException e) {
      throw BadFile.unreadable(name, e);
    }
  }

  /** The array takes over the file, or closes it. */
  private StoredArray open(InputFile file) throws IOException {
    if (options.raw().isPresent()) {
      return raw(file, options.raw().get());
    }
    String start = start(() -> file.stream(0));
    if (start.startsWith(NpyHeader.MAGIC)) {
      requireNoDataset(file.name());
      NpyHeader header = NpyHeader.read(file.stream(0), file.name());
      return new FlatArray(file.name(), file, header.shape(), header.format());
    }
    if (isZip(start)) {
      return open(new ZipStore(file));
    }
    if (Hdf5.isIn(file)) {
      return Hdf5.open(file, options, purpose);
    }
    if (RelationshipMatrix.isBinary(file.name())) {
      return RelationshipMatrix.open(file);
    }
    if (MatFile.isIn(start)) {
      return choose(file.name(), MatFile.members(file, options));
    }
    if (TorchFile.isOld(start)) {
      return choose(file.name(), TorchFile.members(file));
    }
    if (Safetensors.isIn(file)) {
      return choose(file.name(), Safetensors.members(file));
    }
    try (file) {
      return sequential(new Text(file.name(), () -> file.stream(0)), false, false);
    }
  }

  private StoredArray open(ZipStore zip) throws IOException {
    UnreadFormats.refuse(zip);
    if (Zarr.isIn(zip)) {
      return choose(zip.name(), Zarr.members(zip, options));
    }
    if (TorchFile.isIn(zip)) {
      return choose(zip.name(), TorchFile.members(zip, options));
    }
    if (SparseNpz.isIn(zip)) {
      requireNoDataset(zip.name());
      return new SparseNpz(zip).convert(options);
    }
    List<String> files =
        zip.keys().stream()
            .filter(key -> !key.endsWith("/") && !key.matches("(?s)__MACOSX/.*|(.*/)?\\.DS_Store"))
            .toList();
    if (files.isEmpty() || files.stream().anyMatch(key -> key.endsWith(".npy"))) {
      return choose(zip.name(), Npz.members(zip, options));
    }
    boolean named = options.dataset().filter(files::contains).isPresent();
    if (!named && files.size() > 1) {
      throw BadFile.because(
          zip.name(),
          "holds several files: %.500s. Pick one (%s).",
          String.join(", ", files),
          Remedy.DATASET);
    }
    String key = named ? options.dataset().orElseThrow() : files.getFirst();
    try (zip) {
      return sequential(
          new Text(zip.name() + ", in " + key + ",", () -> zip.stream(key)), true, named);
    }
  }

  /**
   * Formats without random access, which are converted into scratch.
   *
   * @param wrapped whether the bytes come out of another file
   * @param named whether the options' dataset has been used up on picking them
   */
  private StoredArray sequential(Text text, boolean wrapped, boolean named) throws IOException {
    if (wrapped && ++layers > MOST_LAYERS) {
      throw BadFile.because(
          text.name(), "is compressed or archived more than %d times over.", MOST_LAYERS);
    }
    String start = start(text.bytes());
    if (CompressedStream.isIn(start)) {
      return sequential(
          new Text(text.name(), () -> CompressedStream.open(start, text.bytes().open())),
          true,
          named);
    }
    boolean random =
        isZip(start)
            || MatFile.isIn(start)
            || TorchFile.isOld(start)
            || start.startsWith("\u0089HDF")
            || start.startsWith("MATLAB")
            || start.startsWith("\0\0{", 6);
    if (wrapped && (random || start.startsWith(NpyHeader.MAGIC))) {
      try (InputStream in = text.bytes().open()) {
        return random
            ? InputFile.spool(in, text.name(), options, this::open)
            : Npz.convert(in, text.name(), options);
      }
    }
    UnreadFormats.refuse(start, text.name());
    if (start.startsWith("MATLAB 5")) {
      throw BadFile.because(
          text.name(), "is truncated or corrupt inside its header. Copy or save it again.");
    }
    if (OctaveText.isIn(text)) {
      return choose(text.name(), OctaveText.members(text, options));
    }
    if (!named) {
      requireNoDataset(text.name());
    }
    StoredArray array =
        MatrixMarket.isIn(text)
            ? MatrixMarket.convert(text, options)
            : DelimitedText.convert(text, options, purpose);
    return RelationshipMatrix.isText(text.name())
        ? RelationshipMatrix.mirroredIfHalfZero(array)
        : array;
  }

  private StoredArray choose(String file, List<Member> members) throws IOException {
    return Member.choose(file, members, options, purpose);
  }

  private StoredArray raw(InputFile file, RawFormat format) throws IOException {
    long bytes = file.size() - format.offset();
    if (format.offset() < 0 || bytes < 0) {
      throw BadFile.because(
          file.name(),
          "has %d bytes, so its entries cannot start at byte %d (%s).",
          file.size(),
          format.offset(),
          Remedy.RAW_OFFSET);
    }
    if (bytes % format.type().bytes() != 0) {
      throw BadFile.because(
          file.name(),
          "has %d bytes of entries, which is no square matrix of %d-byte entries. Check %s and %s.",
          bytes,
          format.type().bytes(),
          Remedy.RAW_TYPE,
          Remedy.RAW_OFFSET);
    }
    boolean gcta = file.name().endsWith(".grm.bin") && options.packed().isEmpty();
    return Folding.ofRaw(
        new FlatArray(file.name(), file, Shape.list(bytes / format.type().bytes()), format),
        gcta ? options.withPacked(Packing.LOWER) : options);
  }

  private void requireNoDataset(String file) {
    if (options.dataset().isPresent()) {
      throw BadFile.because(
          file, "holds one array without a name, so leave out %s.", Remedy.DATASET);
    }
  }

  private static boolean isZip(String start) {
    return start.startsWith("PK\3\4") || start.startsWith("PK\5\6");
  }

  private static String start(Text.Bytes bytes) throws IOException {
    try (InputStream in = bytes.open()) {
      return new String(in.readNBytes(SIGNATURE_BYTES), ISO_8859_1);
    }
  }
}
