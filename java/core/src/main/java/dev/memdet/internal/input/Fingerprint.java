package dev.memdet.internal.input;

import dev.memdet.internal.index.Range;

/**
 * A 64-bit digest of an operand, for noticing that it has changed. It is a sum over the entries, so
 * neither the layout nor the way of reading them enters it. It is no defence against forgery.
 */
public final class Fingerprint implements ChunkReader.Visitor {
  private final long lineStep;
  private final long positionStep;
  private long sum;

  private Fingerprint(long order, boolean linesAreColumns) {
    lineStep = linesAreColumns ? 1 : order;
    positionStep = linesAreColumns ? order : 1;
  }

  /** Some lines' share of it. It covers the lower triangle if that stands for the whole. */
  public static long of(Operand operand, ChunkReader reader, Range lines) {
    boolean columns = operand.linesAreColumns();
    ChunkReader.Part half =
        columns ? ChunkReader.Part.FROM_DIAGONAL : ChunkReader.Part.UP_TO_DIAGONAL;

    return reader
        .over(
            lines,
            Range.upTo(operand.order()),
            operand.isKnownSymmetric() ? half : ChunkReader.Part.WHOLE,
            _ -> new Fingerprint(operand.order(), columns))
        .stream()
        .mapToLong(part -> part.sum)
        .sum();
  }

  @Override
  public void visit(Range lines, Range positions, double[] values) {
    for (int l = 0; l < lines.size(); l++) {
      sum +=
          digest(
              values,
              l * positions.size(),
              positions.size(),
              (lines.start() + l) * lineStep + positions.start() * positionStep);
    }
  }

  /** Zero entries add nothing, like those that were not read. */
  private long digest(double[] values, int first, int count, long firstIndex) {
    long total = 0;
    for (int i = 0; i < count; i++) {
      long bits = Double.doubleToRawLongBits(values[first + i]);
      long mixed =
          (bits ^ (bits >>> 32)) * (2 * (firstIndex + i * positionStep) + 1) * 0x9E3779B97F4A7C15L;
      total += (mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L;
    }
    return total;
  }
}
