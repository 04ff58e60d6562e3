package dev.memdet.formats.internal.hdf5;

import dev.memdet.Layout;
import dev.memdet.MemdetException;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.Purpose;
import dev.memdet.formats.internal.array.CfConventions;
import dev.memdet.formats.internal.array.ChunkedArray;
import dev.memdet.formats.internal.array.Conversion;
import dev.memdet.formats.internal.array.Coordinates;
import dev.memdet.formats.internal.array.FlatArray;
import dev.memdet.formats.internal.array.InputFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.container.Member;
import dev.memdet.formats.internal.numpy.Dtype;
import io.jhdf.HdfFile;
import io.jhdf.Superblock;
import io.jhdf.api.Attribute;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.message.FillValueMessage;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/**
 * An HDF5 file, MATLAB's version 7.3 included. jHDF reads its structure, but not its entries: it
 * maps them, which no budget can hold, and it cannot slice near 2 GB.
 */
public final class Hdf5 {
  private static final String SIGNATURE = "\u0089HDF\r\n\u001a\n";
  private static final int DEEPEST = 16;
  private static final int MOST_NODES = 100_000;

  private final InputFile file;
  private final ReadOptions options;
  private final long base;
  private final Superblock superblock;

  /** MATLAB writes an array by columns, under its shape reversed. */
  private final boolean matlab;

  private final List<Member> members = new ArrayList<>();
  private int nodes;

  private Hdf5(InputFile file, ReadOptions options, long base, Superblock superblock)
      throws IOException {
    this.superblock = superblock;
    this.file = file;
    this.options = options;
    this.base = base;
    matlab = file.startsWith("MATLAB");
  }

  /** The signature follows a user block of no bytes, or of a power of two from 512. */
  public static boolean isIn(InputFile file) throws IOException {
    for (long at = 0; at + SIGNATURE.length() <= file.size(); at = Math.max(512, 2 * at)) {
      if (SIGNATURE.equals(
          new String(file.read(at, SIGNATURE.length()), StandardCharsets.ISO_8859_1))) {
        return true;
      }
    }
    return false;
  }

  public static StoredArray open(InputFile file, ReadOptions options, Purpose purpose)
      throws IOException {
    try (HdfFile root = new HdfFile(file.path())) {
      long end = root.getHdfBackingStorage().getSuperblock().getEndOfFileAddress();
      if (end > file.size()) {
        throw BadFile.because(
            file.name(),
            "is truncated: it should have %d bytes, but ends at byte %d. Copy or save it again.",
            end,
            file.size());
      }
      Hdf5 reader =
          new Hdf5(
              file, options, root.getUserBlockSize(), root.getHdfBackingStorage().getSuperblock());
      reader.collect(root, "", 0);
      return Member.choose(file.name(), reader.members, options, purpose);
    } catch (MemdetException | CancellationException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw new IOException(
          "its HDF5 structure is corrupt or unsupported ("
              + cause.getMessage()
              + "). If it is sound, save it with h5py's default libver.",
          e);
    }
  }

  private void collect(Group group, String prefix, int depth) {
    for (Node node : group) {
      if (++nodes > MOST_NODES || depth > DEEPEST) {
        throw BadFile.because(
            file.name(),
            "has more than %d objects, or groups nested more than %d deep.",
            MOST_NODES,
            DEEPEST);
      }
      if (matlab && node instanceof Group sparse && node.getAttribute("MATLAB_sparse") != null) {
        Shape shape =
            Shape.of(
                file.name(),
                (long) numbers(node.getAttribute("MATLAB_sparse").getData())[0],
                ((DatasetBase) sparse.getChild("jc")).getSize() - 1);
        members.add(new Member(prefix + node.getName(), shape, () -> sparse(sparse, shape)));
      } else if (node instanceof Group child && !(matlab && node.getName().startsWith("#"))) {
        collect(child, prefix + node.getName() + "/", depth + 1);
      } else if (node instanceof DatasetBase dataset) {
        Shape shape = shape(dataset.getDimensions());
        members.add(
            new Member(
                prefix + node.getName(),
                shape,
                () -> withConventions(dataset, array(dataset, shape, file))));
      }
    }
  }

  private StoredArray withConventions(DatasetBase dataset, StoredArray array) {
    Map<String, Attribute> all = dataset.getAttributes();
    Map<String, double[]> found = new HashMap<>();
    // In netCDF, entries that were never written are missing even with no _FillValue.
    if (all.containsKey("DIMENSION_LIST") && array.type().bytes() > 1) {
      double[] unwritten = new double[1];
      Dtype dtype = dtype(dataset.getDataType(), file.name());
      dtype
          .type()
          .decode(
              MemorySegment.ofArray(fill(dataset, dtype)), 0, dtype.byteOrder(), unwritten, 0, 1);
      found.put(
          "_FillValue",
          Math.abs(unwritten[0]) >= Short.MAX_VALUE ? unwritten : new double[] {Double.NaN});
    }
    all.forEach((name, attribute) -> {
      if (CfConventions.ATTRIBUTES.contains(name)) {
        found.put(name, numbers(attribute.getData()));
      } else if (name.equals("_Unsigned")
          && Arrays.deepToString(new Object[] {attribute.getData()})
              .toLowerCase(Locale.ROOT)
              .contains("true")) {
        found.put(name, new double[0]);
      }
    });
    return CfConventions.apply(array, found);
  }

  private double[] numbers(Object data) {
    if (data instanceof Number number) {
      return new double[] {number.doubleValue()};
    }
    if (data == null || !data.getClass().isArray()) {
      throw BadFile.because(
          file.name(), "has the attribute value '%.40s', where a number is needed.", data);
    }
    return IntStream.range(0, Array.getLength(data))
        .mapToObj(i -> numbers(Array.get(data, i)))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /**
   * MATLAB keeps a sparse matrix by columns, in three datasets. One of zeros has only the first.
   */
  private StoredArray sparse(Group group, Shape shape) throws IOException {
    try (file;
        Coordinates matrix = new Coordinates(file.name(), shape, 0, true, options);
        StoredArray starts = part(group, "jc")) {
      if (starts.entry(shape.length(1)) > 0) {
        try (StoredArray rows = part(group, "ir");
            StoredArray values = part(group, "data")) {
          for (int j = 0; j < shape.length(1); j++) {
            long first = (long) starts.entry(j);
            long count = (long) starts.entry(j + 1L) - first;
            if (first < 0
                || count < 0
                || count > shape.length(0)
                || first + count > Math.min(rows.shape().entries(), values.shape().entries())) {
              throw BadFile.because(
                  file.name(), "is corrupt: column %d of its sparse matrix is impossible.", j);
            }
            double[][] column = new double[2][(int) count];
            rows.readRuns(first, 0, 1, (int) count, column[0]);
            values.readRuns(first, 0, 1, (int) count, column[1]);
            for (int k = 0; k < count; k++) {
              matrix.add((long) column[0][k], j, column[1][k]);
            }
          }
        }
      }
      return matrix.finish(0);
    }
  }

  private StoredArray part(Group group, String name) throws IOException {
    DatasetBase dataset = (DatasetBase) group.getChild(name);
    return InputFile.open(file.path())
        .handTo(own -> array(dataset, shape(dataset.getDimensions()), own));
  }

  private StoredArray array(DatasetBase dataset, Shape shape, InputFile file) throws IOException {
    String name = file.name() + ", in " + dataset.getPath() + ",";
    Dtype dtype = dtype(dataset.getDataType(), name);
    RawFormat format =
        new RawFormat(
            dtype.type(), dtype.byteOrder(), matlab ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR, 0);
    if (dataset instanceof ChunkedDataset chunked) {
      Shape chunk = shape(chunked.getChunkDimensions());
      int bytes = ChunkedArray.bytesOf(name, shape, chunk, dtype.type());
      return new ChunkedArray(
          name,
          shape,
          chunk,
          format,
          fill(dataset, dtype),
          new Hdf5Chunks(
              new Metadata(
                  file, base, superblock.getSizeOfOffsets(), superblock.getSizeOfLengths()),
              name,
              dataset,
              bytes,
              matlab),
          options);
    }
    if (dataset.isEmpty()) {
      throw BadFile.because(
          name, "has no entries in this file: they were never written, or are stored outside it.");
    }
    if (dataset instanceof ContiguousDataset contiguous) {
      return new FlatArray(
          name,
          file,
          shape,
          new RawFormat(
              format.type(),
              format.byteOrder(),
              format.layout(),
              base + contiguous.getDataAddress()));
    }
    try (file;
        Conversion compact = new Conversion(name, shape, format, options)) {
      ByteBuffer entries = dataset.getDataBuffer();
      if (entries.remaining() != compact.bytes()) {
        throw BadFile.because(name, "is corrupt: its size does not match its shape %s.", shape);
      }
      compact.write(0, entries);
      return compact.finish();
    }
  }

  private Shape shape(int[] dimensions) {
    Shape shape = Shape.of(file.name(), Arrays.stream(dimensions).asLongStream().toArray());
    return matlab ? shape.reversed() : shape;
  }

  private static byte[] fill(DatasetBase dataset, Dtype dtype) {
    byte[] fill = new byte[dtype.type().bytes()];
    for (FillValueMessage message : dataset.getHeader().getMessagesOfType(FillValueMessage.class)) {
      ByteBuffer value = message.isFillValueDefined() ? message.getFillValue() : null;
      if (value != null && value.limit() == fill.length) {
        value.get(0, fill);
      }
    }
    return fill;
  }

  private static Dtype dtype(DataType type, String name) {
    return switch (type) {
      case FloatingPoint real ->
          new Dtype(
              Dtype.parse(
                      real.getSize() == 2 && real.getExponentSize() == 8
                          ? "bfloat16"
                          : "f" + real.getSize(),
                      name)
                  .type(),
              real.getByteOrder());
      case FixedPoint whole when whole.getBitPrecision() == 8 * whole.getSize() ->
          new Dtype(
              Dtype.parse((whole.isSigned() ? "i" : "u") + whole.getSize(), name).type(),
              whole.getByteOrder());
      case EnumDataType named -> dtype(named.getBaseType(), name);
      case CompoundDataType _ ->
          throw BadFile.because(
              name, "has complex or compound entries. Only real matrices are supported.");
      default ->
          throw BadFile.because(
              name, "has entries of the unsupported type %s.", type.getClass().getSimpleName());
    };
  }
}
