package dev.memdet.internal.solve;

import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.ChunkReader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.tile.Entries;
import dev.memdet.internal.tile.Tile;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** Quantities of A⁻¹, from a few of its rows or columns at a time. It is never held whole. */
record Inverse(Substitution substitution, Meter meter) {
  /** Narrow batches skip more of the triangle's zeros, and wide ones read the factor less often. */
  private static final int NARROWEST_BATCH = 512;

  /** Part of the scaled matrix's inverse. */
  private record Block(Range rows, Range columns, Tile tile) {}

  double[] diagonal() {
    double[] diagonal = new double[substitution.order()];
    if (substitution.isSymmetric()) {
      forEachDiagonalBlock(1, (block, i) -> diagonal[i] = block[0][0]);
    } else {
      inBatches(
          1,
          batch ->
              System.arraycopy(
                  block(batch).tile().rows(batch.some()).diagonal(),
                  0,
                  diagonal,
                  batch.some().start(),
                  batch.some().size()));
    }
    Scaling scaling = substitution.scaling();
    Arrays.setAll(diagonal, i -> Math.scalb(diagonal[i], -scaling.row(i) - scaling.column(i)));
    return requireFinite(diagonal);
  }

  /** ln |det| of each diagonal block of the inverse of a symmetric matrix. */
  double[] minors(int size) {
    double[] minors = new double[substitution.order() / size];
    forEachDiagonalBlock(
        size,
        (block, first) ->
            minors[first / size] =
                logAbsDet(block)
                    - 2
                        * Math.log(2)
                        * IntStream.range(first, first + size)
                            .map(substitution.scaling()::row)
                            .sum());
    return minors;
  }

  /** tr(A⁻¹·D) for each D. Of a symmetric inverse, only one triangle is computed. */
  double[] traces(List<MatrixSource> matrices) {
    double[] traces = new double[matrices.size()];
    inBatches(
        1,
        batch -> {
          Block block = block(batch);
          for (int k = 0; k < traces.length; k++) {
            Operand d = new Operand(matrices.get(k), Options.defaults(), meter);
            ChunkReader reader = new ChunkReader(d, batch.team(), meter);
            boolean linesAreRows = d.source().layout() == Layout.ROW_MAJOR;
            if (!substitution.isSymmetric()) {
              traces[k] +=
                  dot(block, block.columns(), d, reader, linesAreRows || d.source().isSymmetric());
            } else {
              Range beyond = new Range(block.rows().end(), block.columns().end());
              double half = dot(block, beyond, d, reader, true);
              traces[k] +=
                  dot(block, block.rows(), d, reader, true)
                      + half
                      + (d.source().isSymmetric() ? half : dot(block, beyond, d, reader, false));
            }
          }
        });
    return requireFinite(traces);
  }

  /**
   * The sum of some columns of a block times D, whose lines stand for those columns or for rows.
   */
  private double dot(
      Block block, Range columns, Operand d, ChunkReader reader, boolean linesAreColumns) {
    Range lines = linesAreColumns ? columns : block.rows();
    double[] sums = new double[lines.size()];
    Scaling scaling = substitution.scaling();
    reader.over(
        lines,
        linesAreColumns ? block.rows() : columns,
        ChunkReader.Part.WHOLE,
        _ ->
            new ChunkReader.Visitor() {
              private double[] x = {};

              @Override
              public void visit(Range some, Range positions, double[] values) {
                x = x.length < values.length ? new double[values.length] : x;
                Tile part =
                    block
                        .tile()
                        .view(
                            (linesAreColumns ? positions : some).within(block.rows()),
                            (linesAreColumns ? some : positions).within(block.columns()));
                Entries.load(part, linesAreColumns ? Layout.COLUMN_MAJOR : Layout.ROW_MAJOR, x);
                for (int line = some.start(), at = 0; line < some.end(); line++) {
                  double sum = 0;
                  for (int p = positions.start(); p < positions.end(); p++, at++) {
                    if (!Double.isFinite(values[at])) {
                      throw d.notFinite(line, p);
                    }
                    sum +=
                        scaling.isIdentity()
                            ? x[at] * values[at]
                            : Math.scalb(
                                x[at] * values[at],
                                linesAreColumns
                                    ? -scaling.column(p) - scaling.row(line)
                                    : -scaling.column(line) - scaling.row(p));
                  }
                  sums[line - lines.start()] += sum;
                }
              }
            });
    return Arrays.stream(sums).sum();
  }

  /** A batch of rows from the diagonal on if A is symmetric, and otherwise a batch of columns. */
  private Block block(Substitution.Batch batch) {
    int m = substitution.order();
    Range some = batch.some();
    if (substitution.isSymmetric()) {
      Tile rows = batch.buffer().reshaped(some.size(), m);
      substitution.ldl(batch).inverseRows(rows, some.start());
      return new Block(some, new Range(some.start(), m), rows.columns(some.start(), m));
    }
    Tile columns = batch.buffer().columns(0, some.size());
    Entries.clear(columns);
    IntStream.range(0, some.size()).forEach(j -> columns.set(some.start() + j, j, 1));
    substitution.lu(batch).apply(columns);
    return new Block(Range.upTo(m), some, columns);
  }

  private void forEachDiagonalBlock(int size, ObjIntConsumer<double[][]> action) {
    inBatches(
        size,
        batch -> {
          Range some = batch.some();
          double[][][] blocks =
              substitution
                  .ldl(batch)
                  .inverseBlocks(
                      batch.buffer().reshaped(some.size(), substitution.order()),
                      some.start(),
                      size);
          for (int i = 0; i < blocks.length; i++) {
            action.accept(blocks[i], some.start() + i * size);
          }
        });
  }

  private void inBatches(int unit, Consumer<Substitution.Batch> work) {
    int m = substitution.order();
    substitution.inBatches(m, unit, Math.max(Math.max(unit, NARROWEST_BATCH), m / 16), meter, work);
  }

  private static double[] requireFinite(double[] values) {
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw Substitution.overflow();
    }
    return values;
  }

  private static double logAbsDet(double[][] block) {
    if (block.length == 1) {
      return Math.log(Math.abs(block[0][0]));
    }
    boolean finite =
        Arrays.stream(block).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite);
    return finite ? Memdet.logDet(block).logAbsDet() : Double.NaN;
  }
}
