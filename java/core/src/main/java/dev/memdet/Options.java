package dev.memdet;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Immutable settings for a run. Each {@code with} method returns a changed copy, and throws {@link
 * MemdetException} for a value that can never be valid.
 */
public final class Options {
  private static final Options DEFAULTS = new Options(new Values());

  /** Changed only between being copied and being published through the final field. */
  private static final class Values implements Cloneable {
    Structure structure = Structure.AUTO;
    @Nullable Triangle triangle;
    @Nullable Long maxMemory;
    @Nullable Long maxDeviceMemory;
    @Nullable Integer blocks;
    Schedule schedule = Schedule.DEFAULT;
    boolean pivoting = true;
    Precision precision = Precision.FLOAT64;
    double scale = 1;
    double shift = 0;
    double @Nullable [] diagonalShift;
    @Nullable Path scratchDirectory;
    @Nullable Path checkpoint;
    @Nullable Path extension;
    boolean autoJitter;
    ScratchAccess scratchAccess = ScratchAccess.AUTO;
    Backend backend = Backend.AUTO;
    @Nullable Integer threads;
    ProgressListener progress = _ -> {};
    BooleanSupplier cancellation = () -> false;

    @Override
    public Values clone() {
      try {
        return (Values) super.clone();
      } catch (CloneNotSupportedException e) {
        throw new AssertionError(e);
      }
    }
  }

  private final Values values;

  private Options(Values values) {
    this.values = values;
  }

  /** {@return the default settings} */
  public static Options defaults() {
    return DEFAULTS;
  }

  /**
   * {@return a copy that sets what may be assumed of the matrix ({@code --assume})}
   *
   * @param structure by default, {@link Structure#AUTO}
   */
  public Options withStructure(Structure structure) {
    return with(copy -> copy.structure = requireNonNull(structure));
  }

  /** {@return what may be assumed of the matrix} */
  public Structure structure() {
    return values.structure;
  }

  /**
   * {@return a copy that sets the half that holds a symmetric matrix ({@code --triangle})}
   *
   * @param triangle the half to read. The other may hold anything. By default both are read, and
   *     compared if symmetry matters.
   */
  public Options withTriangle(Triangle triangle) {
    return with(copy -> copy.triangle = requireNonNull(triangle));
  }

  /** {@return the half that holds a symmetric matrix, if set} */
  public Optional<Triangle> triangle() {
    return Optional.ofNullable(values.triangle);
  }

  /**
   * {@return a copy that sets the memory budget in bytes ({@code --max-mem})}
   *
   * @param maxMemory by default, half the memory available to the process
   */
  public Options withMaxMemory(long maxMemory) {
    require(maxMemory > 0, "The memory budget must be positive", maxMemory);
    return with(copy -> copy.maxMemory = maxMemory);
  }

  /**
   * {@return a copy that sets the GPU's memory budget in bytes ({@code --max-device-mem})}
   *
   * @param maxDeviceMemory at most, and by default, nine tenths of what is free there
   */
  public Options withMaxDeviceMemory(long maxDeviceMemory) {
    require(maxDeviceMemory > 0, "The device's budget must be positive", maxDeviceMemory);
    return with(copy -> copy.maxDeviceMemory = maxDeviceMemory);
  }

  /** {@return the GPU's memory budget in bytes, if set} */
  public Optional<Long> maxDeviceMemory() {
    return Optional.ofNullable(values.maxDeviceMemory);
  }

  /** {@return the memory budget in bytes, if set} */
  public Optional<Long> maxMemory() {
    return Optional.ofNullable(values.maxMemory);
  }

  /**
   * {@return a copy that sets the forced number of blocks ({@code --num-blocks})}
   *
   * @param blocks N for an N by N grid, or for N slabs in the default LU. More than the order
   *     counts as the order. By default the budget decides.
   */
  public Options withBlocks(int blocks) {
    require(blocks > 0, "The number of blocks must be positive", blocks);
    return with(copy -> copy.blocks = blocks);
  }

  /** {@return the forced number of blocks, if set} */
  public Optional<Integer> blocks() {
    return Optional.ofNullable(values.blocks);
  }

  /**
   * {@return a copy that sets the schedule ({@code --schedule})}
   *
   * @param schedule by default, {@link Schedule#DEFAULT}
   */
  public Options withSchedule(Schedule schedule) {
    return with(copy -> copy.schedule = requireNonNull(schedule));
  }

  /**
   * {@return a copy that allows or forbids pivoting ({@code --no-pivoting})}
   *
   * @param pivoting by default, true. Without it the leading minors are those of the input, which
   *     must be symmetric, and a run that would be unstable fails.
   */
  public Options withPivoting(boolean pivoting) {
    return with(copy -> copy.pivoting = pivoting);
  }

  /** {@return whether pivoting is allowed} */
  public boolean pivoting() {
    return values.pivoting;
  }

  /** {@return the schedule} */
  public Schedule schedule() {
    return values.schedule;
  }

  /**
   * {@return a copy that sets the type of the arithmetic ({@code --precision})}
   *
   * @param precision by default, {@link Precision#FLOAT64}
   */
  public Options withPrecision(Precision precision) {
    return with(copy -> copy.precision = requireNonNull(precision));
  }

  /** {@return the type of the arithmetic} */
  public Precision precision() {
    return values.precision;
  }

  /**
   * {@return a copy that sets T in T·A + D ({@code --scale})}
   *
   * @param scale by default, 1
   */
  public Options withScale(double scale) {
    require(Double.isFinite(scale), "The scale must be finite", scale);
    return with(copy -> copy.scale = scale);
  }

  /** {@return T in T·A + D} */
  public double scale() {
    return values.scale;
  }

  /**
   * {@return a copy that sets the number added to the whole diagonal after scaling ({@code
   * --shift})}
   *
   * @param shift by default, 0
   */
  public Options withShift(double shift) {
    require(Double.isFinite(shift), "The shift must be finite", shift);
    return with(copy -> copy.shift = shift);
  }

  /** {@return the number added to the whole diagonal after scaling} */
  public double shift() {
    return values.shift;
  }

  /**
   * {@return a copy that adds a vector to the diagonal, on top of the scalar shift}
   *
   * @param diagonalShift one number for each row
   */
  public Options withDiagonalShift(double[] diagonalShift) {
    double[] own = diagonalShift.clone();
    for (double entry : own) {
      require(Double.isFinite(entry), "The diagonal shift must be finite", entry);
    }
    return with(copy -> copy.diagonalShift = own);
  }

  /** {@return the vector added to the diagonal, if set} */
  public Optional<double[]> diagonalShift() {
    return Optional.ofNullable(values.diagonalShift).map(double[]::clone);
  }

  /**
   * {@return a copy that sets the directory for scratch ({@code --scratch-dir})}
   *
   * @param scratchDirectory an existing directory. By default, a temporary one that is backed by a
   *     disk.
   */
  public Options withScratchDirectory(Path scratchDirectory) {
    return with(copy -> copy.scratchDirectory = requireNonNull(scratchDirectory));
  }

  /**
   * {@return a copy that keeps the run's progress in a directory ({@code --checkpoint})}
   *
   * @param checkpoint a new or empty directory, or that of an earlier run with the same matrix and
   *     options, which then carries on. Once finished, it can be opened by {@link
   *     Memdet#openFactor}.
   */
  public Options withCheckpoint(Path checkpoint) {
    return with(copy -> copy.checkpoint = requireNonNull(checkpoint));
  }

  /** {@return the checkpoint directory, if set} */
  public Optional<Path> checkpoint() {
    return Optional.ofNullable(values.checkpoint);
  }

  /** {@return the directory for scratch, if set} */
  public Optional<Path> scratchDirectory() {
    return Optional.ofNullable(values.scratchDirectory);
  }

  /**
   * {@return a copy that sets how scratch is read ({@code --scratch-access})}
   *
   * @param scratchAccess by default, {@link ScratchAccess#AUTO}
   */
  public Options withScratchAccess(ScratchAccess scratchAccess) {
    return with(copy -> copy.scratchAccess = requireNonNull(scratchAccess));
  }

  /** {@return how scratch is read} */
  public ScratchAccess scratchAccess() {
    return values.scratchAccess;
  }

  /**
   * {@return a copy that sets where the arithmetic runs ({@code --backend})}
   *
   * @param backend by default, {@link Backend#AUTO}
   */
  public Options withBackend(Backend backend) {
    return with(copy -> copy.backend = requireNonNull(backend));
  }

  /** {@return where the arithmetic runs} */
  public Backend backend() {
    return values.backend;
  }

  /**
   * {@return a copy that sets the number of threads ({@code --threads})}
   *
   * @param threads at most, and by default, one for each processor that the process may use
   */
  public Options withThreads(int threads) {
    require(threads > 0, "The number of threads must be positive", threads);
    return with(copy -> copy.threads = threads);
  }

  /** {@return the number of threads, if set} */
  public Optional<Integer> threads() {
    return Optional.ofNullable(values.threads);
  }

  /**
   * {@return a copy that sets the progress listener}
   *
   * @param progress by default, one that does nothing
   */
  public Options withProgress(ProgressListener progress) {
    return with(copy -> copy.progress = requireNonNull(progress));
  }

  /** {@return the progress listener} */
  public ProgressListener progress() {
    return values.progress;
  }

  /**
   * {@return a copy that sets the test for cancellation}
   *
   * @param cancellation polled between steps, on the calling thread. Once it is true, or that
   *     thread is interrupted, the run cleans up and throws {@link CancellationException}.
   */
  public Options withCancellation(BooleanSupplier cancellation) {
    return with(copy -> copy.cancellation = requireNonNull(cancellation));
  }

  /** {@return the test for cancellation} */
  public BooleanSupplier cancellation() {
    return values.cancellation;
  }

  private Options with(Consumer<Values> change) {
    Values copy = values.clone();
    change.accept(copy);
    return new Options(copy);
  }

  private static void require(boolean valid, String rule, Number value) {
    if (!valid) {
      throw new MemdetException(MemdetException.Kind.INPUT, rule + ", not " + value + ".");
    }
  }

  /**
   * {@return a copy that builds on the factor of the matrix's leading block, and pays only for the
   * new rows ({@code --extend})} The matrix must be symmetric, and its leading block the very one
   * that was factored, with the same scale, shift and precision.
   *
   * @param earlier the finished checkpoint directory of that block, which is only read
   */
  public Options withExtension(Path earlier) {
    return with(copy -> copy.extension = requireNonNull(earlier));
  }

  /** {@return the checkpoint directory that the run builds on, if there is one} */
  public Optional<Path> extension() {
    return Optional.ofNullable(values.extension);
  }

  /**
   * {@return a copy that adds to the diagonal about the least that makes Cholesky succeed ({@code
   * --jitter auto})} {@link LogDet#jitter} says how much that was. The search takes up to a dozen
   * factorizations, and just one if nothing need be added.
   *
   * @param autoJitter by default, false
   */
  public Options withAutoJitter(boolean autoJitter) {
    return with(copy -> copy.autoJitter = autoJitter);
  }

  /** {@return whether a run looks for the jitter that Cholesky needs} */
  public boolean autoJitter() {
    return values.autoJitter;
  }

  /**
   * Options are equal if all their settings are. Listeners count only if they are the same objects.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Options that
        && settings().equals(that.settings())
        && Arrays.equals(values.diagonalShift, that.values.diagonalShift);
  }

  @Override
  public int hashCode() {
    return settings().hashCode();
  }

  /** Lists the settings that are not at their defaults. */
  @Override
  public String toString() {
    Map<String, @Nullable Object> usual = DEFAULTS.settings();
    return settings().entrySet().stream()
        .filter(setting -> !Objects.equals(setting.getValue(), usual.get(setting.getKey())))
        .map(String::valueOf)
        .collect(Collectors.joining(", ", "Options[", "]"));
  }

  private Map<String, @Nullable Object> settings() {
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    all.put("structure", values.structure);
    all.put("triangle", values.triangle);
    all.put("maxMemory", values.maxMemory);
    all.put("maxDeviceMemory", values.maxDeviceMemory);
    all.put("blocks", values.blocks);
    all.put("schedule", values.schedule);
    all.put("pivoting", values.pivoting);
    all.put("precision", values.precision);
    all.put("scale", values.scale);
    all.put("shift", values.shift);
    all.put(
        "diagonalShift",
        values.diagonalShift == null ? null : values.diagonalShift.length + " numbers");
    all.put("scratchDirectory", values.scratchDirectory);
    all.put("checkpoint", values.checkpoint);
    all.put("extension", values.extension);
    all.put("autoJitter", values.autoJitter);
    all.put("scratchAccess", values.scratchAccess);
    all.put("backend", values.backend);
    all.put("threads", values.threads);
    all.put("progress", values.progress);
    all.put("cancellation", values.cancellation);
    return all;
  }
}
