package dev.memdet.internal.estimate.vecchia;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Region;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.ChunkReader;
import dev.memdet.internal.input.Operand;
import dev.memdet.internal.input.SymmetricEntries;
import dev.memdet.internal.kernel.StationaryKernel;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Gathers the covariance of each point together with its neighbours. Each is a lower triangle,
 * packed row after row.
 */
final class JointCovariances {
  /** One entry that is read alone costs about as much as so many in a pass. */
  private static final int SCATTERED_COST = 200;

  private final Operand operand;
  private final SymmetricEntries entries;
  private final double scale;
  private final int outputs;

  JointCovariances(MatrixSource matrix, Options options, int outputs, Meter meter) {
    operand = new Operand(matrix, options, meter);
    entries = new SymmetricEntries(matrix, options, meter);
    scale = options.scale();
    this.outputs = outputs;
  }

  static int packedSize(int order) {
    return Math.toIntExact(order * (order + 1L) / 2);
  }

  /** Whether one pass over the leading points is the cheaper way to so many entries. */
  boolean prefersPass(int points, long wanted) {
    return !isKernelOfPoints()
        && 2.0 * SCATTERED_COST * wanted > Math.pow((double) points * outputs, 2);
  }

  /** One covariance, from reads of its own. */
  double[] of(int[] joint) {
    int order = joint.length * outputs;
    double[] packed = new double[packedSize(order)];
    if (isKernelOfPoints()) {
      double[] square = new double[order * order];
      ((StationaryKernel) operand.source())
          .among(joint)
          .read(new Region(0, 0, order, order), square);
      for (int i = 0, at = 0; i < order; i++) {
        for (int j = 0; j <= i; j++) {
          packed[at++] = scale * square[i * order + j] + (i == j ? operand.shift(joint[i]) : 0);
        }
      }
      return packed;
    }
    double[] block = new double[outputs * outputs];
    for (int a = 0; a < order; a += outputs) {
      for (int b = 0; b <= a; b += outputs) {
        entries.read(
            new Range(row(joint, a), row(joint, a) + outputs),
            new Range(row(joint, b), row(joint, b) + outputs),
            block);
        for (int i = 0; i < outputs; i++) {
          for (int j = 0; j < outputs && b + j <= a + i; j++) {
            packed[packedSize(a + i) + b + j] = block[j * outputs + i];
          }
        }
      }
    }
    return packed;
  }

  /** Many, from one pass over the triangle of the leading points. */
  double[][] ofAll(int[][] joints, int points, Team team, Meter meter) {
    double[][] packed = new double[joints.length][];
    Arrays.setAll(packed, k -> new double[packedSize(joints[k].length * outputs)]);
    int[][] users = users(joints, points);
    boolean fromDiagonal = operand.linesAreColumns();
    ChunkReader.Visitor copier =
        (lines, positions, values) -> {
          for (int line = lines.start(); line < lines.end(); line++) {
            int base = (line - lines.start()) * positions.size() - positions.start();
            for (int user : users[line / outputs]) {
              int[] joint = joints[user];
              int a = Arrays.binarySearch(joint, line / outputs) * outputs + line % outputs;
              for (int b = fromDiagonal ? a : 0;
                  b < (fromDiagonal ? joint.length * outputs : a + 1);
                  b++) {
                int position = row(joint, b);
                if (position >= positions.start() && position < positions.end()) {
                  if (!Double.isFinite(values[base + position])) {
                    throw operand.notFinite(line, position);
                  }
                  packed[user][packedSize(Math.max(a, b)) + Math.min(a, b)] =
                      values[base + position];
                }
              }
            }
          }
        };
    Range all = Range.upTo(points * outputs);
    new ChunkReader(operand, team, meter)
        .over(
            all,
            all,
            fromDiagonal ? ChunkReader.Part.FROM_DIAGONAL : ChunkReader.Part.UP_TO_DIAGONAL,
            _ -> copier);
    return packed;
  }

  /** For each point, the joints that it is in. */
  private static int[][] users(int[][] joints, int points) {
    int[] counts = new int[points];
    Stream.of(joints).flatMapToInt(Arrays::stream).forEach(point -> counts[point]++);
    int[][] users = new int[points][];
    Arrays.setAll(users, point -> new int[counts[point]]);
    for (int k = 0; k < joints.length; k++) {
      for (int point : joints[k]) {
        users[point][--counts[point]] = k;
      }
    }
    return users;
  }

  private int row(int[] joint, int index) {
    return outputs == 1 ? joint[index] : joint[index / outputs] * outputs + index % outputs;
  }

  private boolean isKernelOfPoints() {
    return outputs == 1 && operand.source() instanceof StationaryKernel;
  }
}
