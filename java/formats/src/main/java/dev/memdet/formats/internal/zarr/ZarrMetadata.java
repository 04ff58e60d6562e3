package dev.memdet.formats.internal.zarr;

import dev.memdet.Layout;
import dev.memdet.MemdetException;
import dev.memdet.formats.RawFormat;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.codec.Blosc;
import dev.memdet.formats.internal.codec.Checksums;
import dev.memdet.formats.internal.codec.Codec;
import dev.memdet.formats.internal.codec.Compression;
import dev.memdet.formats.internal.codec.Shuffles;
import dev.memdet.formats.internal.container.Json;
import dev.memdet.formats.internal.numpy.Dtype;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * What either version of Zarr says of an array.
 *
 * @param chunk the shape of what is encoded at a time, which with sharding is the inner chunk
 * @param keyPrefix what comes before a chunk's indices in its key
 * @param codecs the steps from a chunk's bytes to what is stored
 */
record ZarrMetadata(
    Shape shape,
    Shape chunk,
    RawFormat format,
    Json fill,
    String keyPrefix,
    String separator,
    List<Codec> codecs,
    Optional<Sharding> sharding) {
  /** Chunks are stored several to a key, with an index of their offsets and lengths. */
  record Sharding(Shape shard, boolean indexAtEnd, boolean indexHasChecksum) {}

  static ZarrMetadata ofVersion2(Json array) {
    if (array.get("dtype").value() instanceof List) {
      throw BadFile.because(
          array.document(), "holds records, not numbers. Save one field of it as a plain array.");
    }
    Dtype dtype = Dtype.parse(array.get("dtype").text(), array.document());
    List<Codec> codecs = new ArrayList<>();
    array
        .get("filters")
        .items()
        .forEach(filter -> codecs.add(codec(filter.get("id").text(), filter)));
    if (!array.get("compressor").isAbsent()) {
      codecs.add(codec(array.get("compressor").get("id").text(), array.get("compressor")));
    }
    Layout layout =
        oneOf(array.get("order"), "C", "F").equals("C") ? Layout.ROW_MAJOR : Layout.COLUMN_MAJOR;
    RawFormat format = new RawFormat(dtype.type(), dtype.byteOrder(), layout, 0);
    return new ZarrMetadata(
        array.get("shape").shape(),
        array.get("chunks").shape(),
        format,
        array.get("fill_value"),
        "",
        oneOf(array.get("dimension_separator"), ".", "/"),
        codecs,
        Optional.empty());
  }

  static ZarrMetadata ofVersion3(Json array) {
    Shape shape = array.get("shape").shape();
    oneOf(array.get("chunk_grid").get("name"), "regular");
    if (!array.get("storage_transformers").items().isEmpty()) {
      throw unsupported(array, "storage transformer");
    }
    Shape chunk = array.get("chunk_grid").get("configuration").get("chunk_shape").shape();
    List<Json> steps = array.get("codecs").items();
    Optional<Sharding> sharding = Optional.empty();
    if (steps.size() == 1 && name(steps.getFirst()).equals("sharding_indexed")) {
      Json settings = steps.getFirst().get("configuration");
      sharding = Optional.of(sharding(chunk, settings));
      chunk = settings.get("chunk_shape").shape();
      steps = settings.get("codecs").items();
    }

    Layout layout = Layout.ROW_MAJOR;
    ByteOrder byteOrder = ByteOrder.LITTLE_ENDIAN;
    List<Codec> codecs = new ArrayList<>();
    for (Json step : steps) {
      Json settings = step.get("configuration");
      switch (name(step)) {
        case "transpose" -> layout = transposed(layout, settings.get("order"), shape.axes());
        case "bytes" ->
            byteOrder =
                oneOf(settings.get("endian"), "little", "big").equals("big")
                    ? ByteOrder.BIG_ENDIAN
                    : ByteOrder.LITTLE_ENDIAN;
        default -> codecs.add(codec(name(step).replaceFirst("^numcodecs\\.", ""), settings));
      }
    }
    Json keys = array.get("chunk_key_encoding");
    boolean old = name(keys).equals("v2");
    if (!old && !name(keys).equals("default")) {
      throw unsupported(array, "key encoding " + name(keys));
    }
    Json given = keys.get("configuration").get("separator");
    String separator = old ? oneOf(given, ".", "/") : oneOf(given, "/", ".");
    RawFormat format =
        new RawFormat(
            Dtype.parse(name(array.get("data_type")), array.document()).type(),
            byteOrder,
            layout,
            0);
    return new ZarrMetadata(
        shape,
        chunk,
        format,
        array.get("fill_value"),
        old ? "" : "c" + separator,
        separator,
        codecs,
        sharding);
  }

  private static Sharding sharding(Shape shard, Json settings) {
    Shape chunk = settings.get("chunk_shape").shape();
    if (chunk.axes() != shard.axes()
        || shard.entries() == 0
        || IntStream.range(0, chunk.axes())
            .anyMatch(
                axis -> chunk.length(axis) == 0 || shard.length(axis) % chunk.length(axis) != 0)) {
      throw settings.get("chunk_shape").invalid("a divisor of " + shard);
    }
    List<Json> steps = settings.get("index_codecs").items();
    List<String> names = steps.stream().map(ZarrMetadata::name).toList();
    if (!names.equals(List.of("bytes")) && !names.equals(List.of("bytes", "crc32c"))) {
      throw unsupported(settings, "index codecs " + names);
    }
    oneOf(steps.getFirst().get("configuration").get("endian"), "little");
    return new Sharding(
        shard,
        oneOf(settings.get("index_location"), "end", "start").equals("end"),
        names.size() == 2);
  }

  private static Layout transposed(Layout layout, Json order, int axes) {
    if (Arrays.equals(order.integers(), LongStream.range(0, axes).toArray())) {
      return layout;
    }
    if (!Arrays.equals(
        order.integers(), LongStream.range(0, axes).map(axis -> axes - 1 - axis).toArray())) {
      throw unsupported(order, "transposition " + order.value());
    }
    return layout == Layout.ROW_MAJOR ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR;
  }

  private static Codec codec(String name, Json settings) {
    return switch (name) {
      case "blosc" -> Blosc::decode;
      case "zstd" -> Compression::zstd;
      case "gzip" -> Compression::gzip;
      case "zlib" -> Compression::zlib;
      case "lz4" -> Compression::sizedLz4;
      case "shuffle" ->
          Shuffles.ofBytes(
              settings.get("elementsize").isAbsent()
                  ? 4
                  : (int) settings.get("elementsize").integer());
      case "crc32c" -> Checksums.crc32c();
      case "fletcher32" -> Checksums.fletcher32();
      default -> throw unsupported(settings, "codec " + name);
    };
  }

  /** An extension is named by a string, or by an object's name. */
  private static String name(Json extension) {
    return extension.value() instanceof String name ? name : extension.get("name").text();
  }

  /** The first choice is the default. */
  private static String oneOf(Json value, String... choices) {
    String text = value.textOr(choices[0]);
    if (!List.of(choices).contains(text)) {
      throw unsupported(value, value.place() + " " + text);
    }
    return text;
  }

  private static MemdetException unsupported(Json where, String what) {
    return BadFile.because(
        where.document(), "uses the unsupported %.100s. Save it again with Zarr's defaults.", what);
  }
}
