package dev.memdet.internal.estimate.slq;

import dev.memdet.Layout;
import dev.memdet.LinearOperator;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Triangle;
import dev.memdet.internal.blas.Op;
import dev.memdet.internal.cuda.CudaEngine;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.engine.ThreadedEngine;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.Asymmetry;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.kernel.StationaryKernel;
import dev.memdet.internal.plan.DeviceNeeds;
import dev.memdet.internal.run.Device;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies by a symmetric matrix, from the tiles of its lower triangle. Those that fit stay in
 * memory, and on the GPU if there is one. The others are loaded at each pass.
 */
final class TiledOperator implements LinearOperator, AutoCloseable {
  private static final int LARGEST_TILE = 2048;

  private final Operand operand;
  private final Workspace workspace = new Workspace(Long.MAX_VALUE);
  private final Loader loader;

  /** Once symmetry has been seen, one triangle is enough. */
  private final Loader trusting;

  private final @Nullable StreamedProduct streamed;
  private final Tile vectorTile;
  private final Tile productTile;
  private final Partition tiles;
  private final Tile passing;

  /** The first few tiles, side by side. */
  private final Tile kept;

  private final @Nullable CudaEngine gpu;
  private final Engine engine;
  private boolean loaded;
  private boolean verified;

  /**
   * Holds tiles in so many bytes, for products with up to so many vectors.
   *
   * @param verified whether the matrix has been seen to be symmetric
   */
  TiledOperator(
      MatrixSource matrix,
      Options options,
      long bytes,
      int vectors,
      boolean verified,
      Team team,
      Meter meter) {
    int order = matrix.order();
    Precision precision = options.precision();
    long entries = bytes / precision.bytes();
    this.verified = verified;
    operand = new Operand(matrix, options, meter);
    long deviceBytes = Device.budget(order, options);
    long room = deviceBytes == 0 ? entries : Math.min(entries, deviceBytes / precision.bytes());
    // A GPU's slots and workspace each take as much as a tile, or as a tile's share of the vectors.
    int spare = deviceBytes == 0 ? 1 : DeviceNeeds.SLOTS + 3;
    long fitting =
        Math.min(
            (long) Math.sqrt((double) room / spare),
            deviceBytes == 0 ? LARGEST_TILE : room / spare / vectors);
    tiles = Partition.even(order, Math.ceilDiv(order, Math.clamp(fitting, 1, LARGEST_TILE)));
    int size = tiles.largest();
    long slot = (long) size * (deviceBytes == 0 ? size : Math.max(size, vectors));
    long count =
        Math.clamp(
            (room - spare * slot) / size / size,
            0,
            Math.min(tiles.count() * (tiles.count() + 1L) / 2, Integer.MAX_VALUE / size));
    try {
      passing = workspace.tile(size, size, precision);
      kept = workspace.tile(size, (int) count * size, precision);
      vectorTile = workspace.tile(order, vectors, precision);
      productTile = workspace.tile(order, vectors, precision);
      loader = Loader.plain(matrix, options, team, meter);
      trusting =
          operand.isKnownSymmetric()
              ? loader
              : Loader.plain(matrix, options.withTriangle(Triangle.LOWER), team, meter);
      boolean streams = deviceBytes == 0 && size > LARGEST_TILE / 2;
      streamed = streams ? new StreamedProduct(operand, passing, vectors, team, meter) : null;
      Engine cpu = ThreadedEngine.on(team, meter);
      gpu =
          deviceBytes == 0
              ? null
              : new CudaEngine(
                  new DeviceNeeds(count * size * size, slot, 0),
                  precision,
                  deviceBytes,
                  cpu,
                  meter);
      engine = gpu == null ? cpu : gpu;
    } catch (Throwable e) {
      workspace.close();
      throw e;
    }
  }

  @Override
  public int order() {
    return operand.order();
  }

  @Override
  public Optional<double[]> diagonal() {
    return Optional.of(operand.diagonal());
  }

  @Override
  public void multiply(double[][] vectors, double[][] products) {
    Tile x = vectorTile.columns(0, vectors.length);
    Tile y = productTile.columns(0, vectors.length);
    for (int k = 0; k < vectors.length; k++) {
      Entries.store(vectors[k], Layout.COLUMN_MAJOR, x.columns(k, k + 1));
    }
    Entries.clear(y);
    addProduct(x, y);
    for (int k = 0; k < vectors.length; k++) {
      Entries.load(y.columns(k, k + 1), Layout.COLUMN_MAJOR, products[k]);
    }
  }

  /** Y += A·X, in one pass. */
  private void addProduct(Tile x, Tile y) {
    if (!loaded) {
      forEachTile(true, this::load);
      engine.hold(kept);
      loaded = true;
    }
    Visitor multiply =
        (rows, columns, tile) -> {
          engine.gemm(1, tile, Op.PLAIN, x.rows(columns), Op.PLAIN, y.rows(rows));
          if (!rows.equals(columns)) {
            engine.gemm(1, tile, Op.TRANSPOSED, x.rows(rows), Op.PLAIN, y.rows(columns));
          }
        };
    forEachTile(
        true,
        (rows, columns, tile) -> {
          if (streamed != null && !rows.equals(columns)) {
            streamed.add(rows, columns, tile, x, y);
          } else {
            multiply.visit(rows, columns, tile);
          }
        });
    boolean unchecked =
        (verified || operand.source() instanceof StationaryKernel)
            && operand.source().isThreadSafe()
            && !operand.source().prefersSquares();
    forEachTile(
        false,
        (rows, columns, tile) -> {
          if (streamed != null && unchecked && !rows.equals(columns)) {
            streamed.add(rows, columns, null, x, y);
          } else {
            load(rows, columns, tile);
            multiply.visit(rows, columns, tile);
          }
        });
    verified = true;
  }

  @Override
  public void close() {
    try (workspace) {
      if (gpu != null) {
        gpu.close();
      }
    }
  }

  private interface Visitor {
    void visit(Range rows, Range columns, Tile tile);
  }

  private void forEachTile(boolean ofKept, Visitor visitor) {
    int size = tiles.largest();
    long first = 0;
    for (int j = 0; j < tiles.count(); j++) {
      for (int i = j; i < tiles.count(); i++, first += size) {
        if ((first < kept.columns()) == ofKept) {
          Tile room = ofKept ? kept.columns((int) first, (int) first + size) : passing;
          visitor.visit(
              tiles.get(i), tiles.get(j), room.reshaped(tiles.get(i).size(), tiles.get(j).size()));
        }
      }
    }
  }

  private void load(Range rows, Range columns, Tile tile) {
    (verified ? trusting : loader)
        .loadSymmetric(rows, columns, tile)
        .asymmetry()
        .ifPresent(Asymmetry::refuse);
    if (rows.equals(columns)) {
      Entries.mirrorLower(tile);
    }
  }
}
