package dev.memdet.formats;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Immutable settings for what a file does not say about itself. */
public final class ReadOptions {
  private static final ReadOptions DEFAULTS = new ReadOptions(Map.of());

  private final Map<String, Object> values;

  private ReadOptions(Map<String, Object> values) {
    this.values = Map.copyOf(values);
  }

  /** {@return the settings under which everything is found from the file's contents} */
  public static ReadOptions defaults() {
    return DEFAULTS;
  }

  /**
   * {@return a copy that reads a file without a header ({@code --dtype})}
   *
   * @param raw how its entries lie. Its order follows from its size.
   */
  public ReadOptions withRaw(RawFormat raw) {
    return with("raw", raw);
  }

  /** {@return how the entries lie in a file without a header, if set} */
  public Optional<RawFormat> raw() {
    return Optional.ofNullable((RawFormat) values.get("raw"));
  }

  /**
   * {@return a copy that picks one array of a container ({@code --dataset})}
   *
   * @param dataset its name or path. By default the only one that could be meant.
   */
  public ReadOptions withDataset(String dataset) {
    return with("dataset", dataset);
  }

  /** {@return the array to read, if set} */
  public Optional<String> dataset() {
    return Optional.ofNullable((String) values.get("dataset"));
  }

  /**
   * {@return a copy that keeps caches within a run's budget ({@code --max-mem})}
   *
   * @param maxMemory the budget in bytes. By default, half the available memory.
   */
  public ReadOptions withMaxMemory(long maxMemory) {
    return with("maxMemory", maxMemory);
  }

  /** {@return the budget, if set} */
  public Optional<Long> maxMemory() {
    return Optional.ofNullable((Long) values.get("maxMemory"));
  }

  /**
   * {@return a copy that converts files in this directory ({@code --scratch-dir})}
   *
   * @param scratchDirectory by default, a temporary one that is backed by a disk
   */
  public ReadOptions withScratchDirectory(Path scratchDirectory) {
    return with("scratchDirectory", scratchDirectory);
  }

  /** {@return the directory for conversions, if set} */
  public Optional<Path> scratchDirectory() {
    return Optional.ofNullable((Path) values.get("scratchDirectory"));
  }

  /**
   * {@return a copy that splits text at this character ({@code --delimiter})}
   *
   * @param delimiter a space stands for any run of blanks. By default it is found out.
   */
  public ReadOptions withDelimiter(char delimiter) {
    return with("delimiter", delimiter);
  }

  /** {@return the delimiter, if set} */
  public Optional<Character> delimiter() {
    return Optional.ofNullable((Character) values.get("delimiter"));
  }

  /**
   * {@return a copy that reads text with this decimal mark ({@code --decimal})}
   *
   * @param decimal a point or a comma. The other may then group thousands.
   */
  public ReadOptions withDecimal(char decimal) {
    return with("decimal", decimal);
  }

  /** {@return the decimal mark, if set} */
  public Optional<Character> decimal() {
    return Optional.ofNullable((Character) values.get("decimal"));
  }

  /**
   * {@return a copy that says whether text has a header row ({@code --header})}
   *
   * @param header needed only when the header looks like data
   */
  public ReadOptions withHeader(boolean header) {
    return with("header", header);
  }

  /** {@return whether there is a header row, if set} */
  public Optional<Boolean> header() {
    return Optional.ofNullable((Boolean) values.get("header"));
  }

  /**
   * {@return a copy that says whether text has row labels ({@code --row-labels})}
   *
   * @param rowLabels needed only when the labels look like data
   */
  public ReadOptions withRowLabels(boolean rowLabels) {
    return with("rowLabels", rowLabels);
  }

  /** {@return whether there are row labels, if set} */
  public Optional<Boolean> rowLabels() {
    return Optional.ofNullable((Boolean) values.get("rowLabels"));
  }

  /**
   * {@return a copy with the meaning of an array's four axes ({@code --axes})}
   *
   * @param axes by default, what the shape allows, or else the reading that is symmetric
   */
  public ReadOptions withAxes(Axes axes) {
    return with("axes", axes);
  }

  /** {@return the meaning of four axes, if it was given} */
  public Optional<Axes> axes() {
    return Optional.ofNullable((Axes) values.get("axes"));
  }

  /**
   * {@return a copy that says whether a vector or a raw file is a packed triangle ({@code
   * --packed})}
   *
   * @param packed by default, the reading under which the matrix could be a covariance
   */
  public ReadOptions withPacked(Packing packed) {
    return with("packed", packed);
  }

  /** {@return the packing, if it was given} */
  public Optional<Packing> packed() {
    return Optional.ofNullable((Packing) values.get("packed"));
  }

  private ReadOptions with(String name, Object value) {
    Map<String, Object> changed = new HashMap<>(values);
    changed.put(name, value);
    return new ReadOptions(changed);
  }
}
