package dev.memdet.internal.input;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Structure;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.ChunkReader.Part;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Magnitudes;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.Arrays;
import java.util.Optional;

/**
 * Loads blocks of an operand into tiles. While each chunk is in the cache, it is also measured and
 * checked for finiteness.
 */
public final class Loader {
  /** Small enough for the process's fixed overhead. */
  private static final int COMPARED_TILE = 1024;

  private final Operand operand;
  private final ChunkReader reader;
  private final Symmetry symmetry;
  private final Meter meter;

  public Loader(Operand operand, Options options, Team team, Meter meter) {
    this.operand = operand;
    this.meter = meter;
    reader = new ChunkReader(operand, team, meter);
    symmetry = Symmetry.of(operand, options);
  }

  /** A loader that takes the entries at their own scale, and takes symmetry as promised. */
  public static Loader plain(MatrixSource matrix, Options options, Team team, Meter meter) {
    return new Loader(
        new Operand(matrix, options, meter),
        options.withStructure(Structure.SYMMETRIC),
        team,
        meter);
  }

  /** Fails unless a matrix is symmetric up to the rounding of its storage. It may take a pass. */
  public static void requireSymmetric(
      MatrixSource matrix, Options options, Team team, Meter meter) {
    Loader loader = plain(matrix, options.withPrecision(Precision.FLOAT64), team, meter);
    if (loader.operand.isKnownSymmetric() || matrix.order() == 0) {
      return;
    }
    Partition tiles = Partition.even(matrix.order(), Math.ceilDiv(matrix.order(), COMPARED_TILE));
    try (Workspace workspace = new Workspace(Long.MAX_VALUE)) {
      Tile buffer = workspace.tile(tiles.largest(), tiles.largest(), Precision.FLOAT64);
      for (int j = 0; j < tiles.count(); j++) {
        for (int i = j; i < tiles.count(); i++) {
          Tile tile = buffer.reshaped(tiles.get(i).size(), tiles.get(j).size());
          loader
              .loadSymmetric(tiles.get(i), tiles.get(j), tile)
              .asymmetry()
              .ifPresent(Asymmetry::refuse);
        }
      }
    }
  }

  /** Loads a block whose rows either include or avoid the indices of its columns. */
  public Measurements load(Range rows, Range columns, Tile tile) {
    boolean direct = operand.linesAreColumns();
    long start = System.nanoTime();
    Target target = new Target(rows, columns, tile);
    if (operand.triangle().isEmpty()) {
      copy(target, rows, direct, false);
    } else {
      copy(target, rows.intersection(Range.upTo(columns.start())), !direct, false);
      copy(target, rows.intersection(new Range(columns.end(), operand.order())), direct, false);
      if (!rows.intersection(columns).isEmpty()) {
        copy(target, columns, direct, true);
        Entries.mirrorLower(tile.rows(columns.within(rows)));
      }
    }
    meter.blockRead(0, start);
    return target.sizes;
  }

  /**
   * Loads a block below the diagonal, or the lower triangle of one on it, and compares it with its
   * mirror image.
   */
  public Measurements loadSymmetric(Range rows, Range columns, Tile tile) {
    long start = System.nanoTime();
    Target target = new Target(rows, columns, tile);
    boolean direct = operand.linesAreColumns();
    boolean diagonal = rows.start() == columns.start();
    copy(target, rows, direct, diagonal);
    // An entry that has overflowed in the tile would differ from any other.
    boolean fits =
        tile.precision() == Precision.FLOAT64
            || target.sizes.columns().largest() <= Float.MAX_VALUE;
    if (fits && !operand.isKnownSymmetric()) {
      Part part = part(!direct, diagonal);
      reader.over(
          direct ? rows : columns,
          direct ? columns : rows,
          part,
          member -> new Comparer(member, target, !direct, part));
    }
    meter.blockRead(0, start);
    Measurements sizes = target.sizes;
    return new Measurements(sizes.rows(), sizes.columns(), sizes.diagonal(), symmetry.asymmetry());
  }

  private void copy(Target target, Range rows, boolean linesAreColumns, boolean lowerOnly) {
    Range lines = linesAreColumns ? target.columns : rows;
    Range positions = linesAreColumns ? rows : target.columns;
    Part part = part(linesAreColumns, lowerOnly);
    for (Copier copier :
        reader.over(
            lines,
            positions,
            part,
            member -> new Copier(member, target, linesAreColumns, lines, positions))) {
      Magnitudes ofRows = linesAreColumns ? copier.ofPositions : copier.ofLines;
      Magnitudes ofColumns = linesAreColumns ? copier.ofLines : copier.ofPositions;
      int firstRow = rows.start() - target.rows.start();
      target.sizes.rows().raise(firstRow, ofRows);
      target.sizes.columns().raise(0, ofColumns);
      if (lowerOnly) {
        target.sizes.rows().raise(firstRow, ofColumns);
        target.sizes.columns().raise(0, ofRows);
      }
    }
  }

  private static Part part(boolean linesAreColumns, boolean lowerOnly) {
    if (!lowerOnly) {
      return Part.WHOLE;
    }
    return linesAreColumns ? Part.FROM_DIAGONAL : Part.UP_TO_DIAGONAL;
  }

  private static Layout layout(boolean linesAreColumns) {
    return linesAreColumns ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR;
  }

  private record Target(Range rows, Range columns, Tile tile, Measurements sizes) {
    Target(Range rows, Range columns, Tile tile) {
      this(
          rows,
          columns,
          tile,
          new Measurements(
              new Magnitudes(rows.size()),
              new Magnitudes(columns.size()),
              new Magnitudes(columns.size()),
              Optional.empty()));
    }

    Tile under(Range lines, Range positions, boolean linesAreColumns) {
      return linesAreColumns
          ? tile.view(positions.within(rows), lines.within(columns))
          : tile.view(lines.within(rows), positions.within(columns));
    }
  }

  private final class Copier implements ChunkReader.Visitor {
    private final ChunkTransposer transposer;
    private final Target target;
    private final boolean linesAreColumns;
    private final int firstLine;
    private final int firstPosition;
    private final Magnitudes ofLines;
    private final Magnitudes ofPositions;

    Copier(int member, Target target, boolean linesAreColumns, Range lines, Range positions) {
      transposer = reader.transposer(member, layout(linesAreColumns), target.tile);
      this.target = target;
      this.linesAreColumns = linesAreColumns;
      firstLine = lines.start();
      firstPosition = positions.start();
      ofLines = new Magnitudes(lines.size());
      ofPositions = new Magnitudes(positions.size());
    }

    @Override
    public boolean transposes() {
      return !linesAreColumns;
    }

    @Override
    public void visit(Range lines, Range positions, double[] values) {
      int length = positions.size();
      for (int l = 0; l < lines.size(); l++) {
        double largest =
            ofPositions.raise(positions.start() - firstPosition, values, l * length, length);
        for (int p = 0; !Double.isFinite(largest) && p < length; p++) {
          if (!Double.isFinite(values[l * length + p])) {
            throw operand.notFinite(lines.start() + l, positions.start() + p);
          }
        }
        ofLines.raise(lines.start() + l - firstLine, largest);
      }
      Range both = lines.intersection(positions);
      for (int i = both.start(); i < both.end(); i++) {
        target
            .sizes
            .diagonal()
            .raise(
                i - target.columns.start(),
                values[(i - lines.start()) * length + i - positions.start()]);
      }
      transposer.store(values, target.under(lines, positions, linesAreColumns));
    }
  }

  private final class Comparer implements ChunkReader.Visitor {
    private final ChunkTransposer transposer;
    private final Target target;
    private final boolean linesAreColumns;
    private final Part part;
    private double[] loaded = {};

    Comparer(int member, Target target, boolean linesAreColumns, Part part) {
      transposer = reader.transposer(member, layout(linesAreColumns), target.tile);
      this.target = target;
      this.linesAreColumns = linesAreColumns;
      this.part = part;
    }

    @Override
    public boolean transposes() {
      return !linesAreColumns;
    }

    @Override
    public void visit(Range lines, Range positions, double[] values) {
      int count = lines.size() * positions.size();
      if (loaded.length < count) {
        loaded = new double[count];
      }
      transposer.load(target.under(lines, positions, linesAreColumns), loaded);
      boolean narrow = target.tile.precision() == Precision.FLOAT32;
      for (int line = lines.start(); line < lines.end(); line++) {
        Range wanted = part.of(new Range(line, line + 1), positions);
        int base = (line - lines.start()) * positions.size() - positions.start();
        int from = base + wanted.start();
        int to = base + wanted.end();
        if (wanted.isEmpty()
            || (narrow
                ? equalAsFloats(values, from, to)
                : Arrays.equals(values, from, to, loaded, from, to))) {
          continue;
        }
        for (int i = from; i < to; i++) {
          if ((narrow ? (float) values[i] : values[i]) != loaded[i]) {
            symmetry.check(line, i - base, values[i], loaded[i]);
          }
        }
      }
    }

    private boolean equalAsFloats(double[] values, int from, int to) {
      int differences = 0;
      for (int i = from; i < to; i++) {
        differences |=
            Float.floatToRawIntBits((float) values[i]) ^ Float.floatToRawIntBits((float) loaded[i]);
      }
      return differences == 0;
    }
  }
}
