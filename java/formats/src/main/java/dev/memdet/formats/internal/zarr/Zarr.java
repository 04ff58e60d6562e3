package dev.memdet.formats.internal.zarr;

import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.array.CfConventions;
import dev.memdet.formats.internal.array.ChunkedArray;
import dev.memdet.formats.internal.array.StoredArray;
import dev.memdet.formats.internal.container.Json;
import dev.memdet.formats.internal.container.KeyStore;
import dev.memdet.formats.internal.container.Member;
import dev.memdet.formats.internal.container.ZipStore;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the arrays in a Zarr store of version 2 or 3. */
public final class Zarr {
  private static final List<String> DOCUMENTS = List.of("zarr.json", ".zarray", ".zgroup");
  private static final int DEEPEST = 16;
  private static final int MOST_NODES = 100_000;

  private final KeyStore store;
  private final ReadOptions options;
  private final List<Member> members = new ArrayList<>();
  private int nodes;

  private Zarr(KeyStore store, ReadOptions options) {
    this.store = store;
    this.options = options;
  }

  public static boolean isIn(KeyStore store) throws IOException {
    return root(store).isPresent();
  }

  public static List<Member> members(KeyStore store, ReadOptions options) throws IOException {
    String root =
        root(store)
            .orElseThrow(() ->
                BadFile.because(
                    store.name(),
                    "is a directory, but no Zarr store: it has none of %s.",
                    DOCUMENTS));
    Zarr zarr = new Zarr(store, options);
    zarr.collect(root, root, 0);
    return zarr.members;
  }

  /** A zip file of a directory has its store one level down. */
  private static Optional<String> root(KeyStore store) throws IOException {
    if (isNode(store, "")) {
      return Optional.of("");
    }
    List<String> folders = store instanceof ZipStore ? store.folders("") : List.of();
    for (String folder : folders) {
      if (isNode(store, folder + "/")) {
        return Optional.of(folders.size() == 1 ? folder + "/" : "");
      }
    }
    return Optional.empty();
  }

  private static boolean isNode(KeyStore store, String prefix) throws IOException {
    for (String document : DOCUMENTS) {
      if (store.size(prefix + document) >= 0) {
        return true;
      }
    }
    return false;
  }

  private void collect(String root, String prefix, int depth) throws IOException {
    if (++nodes > MOST_NODES || depth > DEEPEST) {
      throw BadFile.because(
          store.name(),
          "has more than %d nodes, or groups nested more than %d deep.",
          MOST_NODES,
          DEEPEST);
    }
    Json three = document(prefix + "zarr.json");
    Json metadata = three.isAbsent() ? document(prefix + ".zarray") : three;
    if (three.isAbsent() ? !metadata.isAbsent() : three.get("node_type").text().equals("array")) {
      String name = prefix.substring(root.length()).replaceAll("/$", "");
      members.add(
          new Member(
              name,
              metadata.get("shape").shape(),
              () -> {
                Map<String, double[]> attributes =
                    three.isAbsent()
                        ? conventions(document(prefix + ".zattrs"), metadata.get("fill_value"))
                        : conventions(three.get("attributes"), three.get("none"));
                return CfConventions.apply(
                    open(
                        prefix,
                        three.isAbsent()
                            ? ZarrMetadata.ofVersion2(metadata)
                            : ZarrMetadata.ofVersion3(metadata)),
                    attributes);
              }));
      return;
    }
    for (String folder : store.folders(prefix)) {
      if (isNode(store, prefix + folder + "/")) {
        collect(root, prefix + folder + "/", depth + 1);
      }
    }
  }

  private StoredArray open(String prefix, ZarrMetadata array) {
    String name = prefix.isEmpty() ? store.name() : store.name() + ", in " + prefix + ",";
    int bytes = ChunkedArray.bytesOf(name, array.shape(), array.chunk(), array.format().type());
    return new ChunkedArray(
        name,
        array.shape(),
        array.chunk(),
        array.format(),
        FillValue.encode(array.fill(), array.format()),
        new ZarrChunks(store, prefix, array, bytes),
        options);
  }

  /** In version 2, xarray keeps _FillValue as the array's own fill value. */
  private static Map<String, double[]> conventions(Json attributes, Json fill) {
    Map<String, double[]> found = new HashMap<>();
    if (attributes.isAbsent()) {
      return found;
    }
    if (!attributes.get("_ARRAY_DIMENSIONS").isAbsent() && !fill.isAbsent()) {
      found.put("_FillValue", numbers(fill));
    }
    CfConventions.ATTRIBUTES.stream()
        .filter(name -> !attributes.get(name).isAbsent())
        .forEach(name -> found.put(name, numbers(attributes.get(name))));
    if (String.valueOf(attributes.get("_Unsigned").value()).equalsIgnoreCase("true")) {
      found.put("_Unsigned", new double[0]);
    }
    return found;
  }

  /** In version 3, xarray writes a real _FillValue as a double's bytes in base 64. */
  private static double[] numbers(Json attribute) {
    return switch (attribute.value()) {
      case Number number -> new double[] {number.doubleValue()};
      case Boolean _ -> new double[] {Double.NaN};
      case List<?> _ ->
          attribute.items().stream()
              .flatMapToDouble(item -> Arrays.stream(numbers(item)))
              .toArray();
      case String text when text.matches("NaN|-?Infinity") ->
          new double[] {Double.parseDouble(text)};
      case String text when text.matches("[A-Za-z0-9+/]{11}=") ->
          new double[] {
            ByteBuffer.wrap(Base64.getDecoder().decode(text))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getDouble()
          };
      case null, default -> throw attribute.invalid("a number");
    };
  }

  private Json document(String key) throws IOException {
    String name = store.name() + ", in " + key + ",";
    Optional<byte[]> bytes = store.read(key, Json.LONGEST);
    return bytes.isEmpty() ? new Json(name, "", null) : Json.parse(bytes.get(), name);
  }
}
