package dev.memdet.formats.internal;

import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.container.DirectoryStore;
import dev.memdet.formats.internal.container.Hdf5;
import dev.memdet.formats.internal.container.Member;
import dev.memdet.formats.internal.container.Npz;
import dev.memdet.formats.internal.container.Safetensors;
import dev.memdet.formats.internal.container.ZipStore;
import dev.memdet.formats.internal.numpy.NpyHeader;
import dev.memdet.formats.internal.text.DelimitedText;
import dev.memdet.formats.internal.text.MatrixMarket;
import dev.memdet.formats.internal.text.Text;
import dev.memdet.formats.internal.zarr.Zarr;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/** Finds a file's format from its contents, and opens the array in it. */
public final class Formats {
  private static final String GZIP = "\u001f\u008b";

  private Formats() {}

  public static StoredArray open(Path path, ReadOptions options, Purpose purpose) {
    try {
      if (Files.isDirectory(path)) {
        return Member.choose(
            path.toString(), Zarr.members(new DirectoryStore(path), options), options, purpose);
      }
      InputFile file = InputFile.open(path);
      try {
        return open(file, options, purpose);
      } catch (IOException | RuntimeException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw BadFile.unreadable(path, e);
    }
  }

  /** The array takes over the file, or closes it. */
  private static StoredArray open(InputFile file, ReadOptions options, Purpose purpose)
      throws IOException {
    if (options.raw().isPresent()) {
      return raw(file, options.raw().get());
    }
    if (file.startsWith(NpyHeader.MAGIC)) {
      requireNoDataset(file, options);
      NpyHeader header = NpyHeader.read(file.stream(0), file.name());
      return new FlatArray(file.name(), file, header.shape(), header.format());
    }
    if (file.startsWith("PK\3\4") || file.startsWith("PK\5\6")) {
      ZipStore zip = new ZipStore(file);
      return Member.choose(
          file.name(),
          Zarr.isIn(zip) ? Zarr.members(zip, options) : Npz.members(zip, options),
          options,
          purpose);
    }
    if (Hdf5.isIn(file)) {
      return Hdf5.open(file, options, purpose);
    }
    if (Safetensors.isIn(file)) {
      return Member.choose(file.name(), Safetensors.members(file), options, purpose);
    }
    refuseKnownStrangers(file);
    requireNoDataset(file, options);
    boolean gzipped = file.startsWith(GZIP);
    try (file) {
      return sequential(
          new Text(
              file.name(),
              () -> gzipped ? new GZIPInputStream(file.stream(0), 1 << 16) : file.stream(0)),
          options,
          purpose);
    }
  }

  /** Formats without random access, which are converted into scratch. */
  private static StoredArray sequential(Text text, ReadOptions options, Purpose purpose)
      throws IOException {
    try (InputStream in = new BufferedInputStream(text.bytes().open())) {
      in.mark(NpyHeader.MAGIC.length());
      if (NpyHeader.MAGIC.equals(
          new String(in.readNBytes(NpyHeader.MAGIC.length()), StandardCharsets.ISO_8859_1))) {
        in.reset();
        return Npz.convert(in, text.name(), options);
      }
    }
    return MatrixMarket.isIn(text)
        ? MatrixMarket.convert(text, options)
        : DelimitedText.convert(text, options, purpose);
  }

  private static void refuseKnownStrangers(InputFile file) throws IOException {
    for (char protocol = 2; protocol <= 5; protocol++) {
      if (file.startsWith("\u0080" + protocol)) {
        throw BadFile.because(
            file.name(),
            "is a pickle, which can run any code. If you trust it, convert it in Python:"
                + " numpy.save('matrix.npy', pickle.load(open('%s', 'rb')))",
            file.name());
      }
    }
    if (file.startsWith("MATLAB 5.0")) {
      throw BadFile.because(
          file.name(),
          "is a MATLAB file from before version 7.3. Save it again with save(name, variable,"
              + " '-v7.3').");
    }
  }

  private static void requireNoDataset(InputFile file, ReadOptions options) {
    if (options.dataset().isPresent()) {
      throw BadFile.because(file.name(), "holds one array without a name, so leave out --dataset.");
    }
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
          "has %d bytes of entries, which is no square matrix of %d-byte entries. Check --dtype and"
              + " --offset.",
          bytes,
          format.type().bytes());
    }
    return new FlatArray(file.name(), file, Shape.of(file.name(), order, order), format);
  }
}
