package dev.memdet.internal.estimate.vecchia;

import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.index.Partition;
import dev.memdet.internal.index.Range;
import dev.memdet.internal.input.SymmetricEntries;
import dev.memdet.internal.kernel.KdTree;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/**
 * Takes every point through the search for its neighbours and the gathering of their covariance.
 */
record Conditioning(
    MatrixSource matrix, Options options, int outputs, int neighbours, Team team, Meter meter) {
  /** Rows of points that look for their neighbours together. */
  private static final int STRIP = 64;

  /** Any thread may call it, for points in any order. */
  interface Visitor {
    /**
     * Takes one point.
     *
     * @param joint its neighbours and then itself
     * @param covariance fills a tile's lower triangle with the leading part of their covariance
     * @param tile room for all of that, which this thread has to itself
     */
    void visit(int[] joint, Consumer<Tile> covariance, Tile tile);
  }

  /** The least memory that will do. */
  long bytesNeeded() {
    return Math.powExact((neighbours + 1L) * outputs, 2) * Double.BYTES;
  }

  /** The work in flops, with an entry that is read counted as one. */
  double flops() {
    double searched =
        neighbours == 0 || (outputs == 1 && KdTree.suits(matrix)) ? 0 : Math.pow(matrix.order(), 2);
    return (double) matrix.order() / outputs * Math.pow((neighbours + 1.0) * outputs, 3) / 3
        + searched;
  }

  void forEach(long room, Visitor visitor) {
    int points = matrix.order() / outputs;
    int order = (neighbours + 1) * outputs;
    int members = matrix.isThreadSafe() ? Math.clamp(room / bytesNeeded(), 1, team.size()) : 1;
    int strip = Math.max(1, STRIP / outputs);
    long perPoint = (JointCovariances.packedSize(order) + neighbours + 8L) * Double.BYTES;
    int batch =
        Math.clamp(
            Math.min(room - members * bytesNeeded(), Runtime.getRuntime().maxMemory() / 8)
                / perPoint,
            1,
            1 << 16);
    NeighbourSearch search =
        new NeighbourSearch(
            new SymmetricEntries(matrix, options, meter), outputs, neighbours, meter);
    JointCovariances covariances = new JointCovariances(matrix, options, outputs, meter);
    try (Workspace workspace = new Workspace(members * bytesNeeded())) {
      List<Tile> tiles =
          Stream.generate(() -> workspace.tile(order, order, Precision.FLOAT64))
              .limit(members)
              .toList();
      for (int first = 0; first < points; first += batch) {
        Range some = new Range(first, Math.min(points, first + batch));
        Partition strips = Partition.even(some.size(), Math.ceilDiv(some.size(), strip));
        int[][] joints = new int[some.size()][];
        // The last strips read the most, so they go first.
        inStrips(
            strips,
            members,
            search.readsEverything() ? flops() / points / 2 : 0,
            (part, member) ->
                System.arraycopy(
                    search.joints(
                        new Range(some.start() + part.start(), some.start() + part.end()),
                        member == 0 ? meter::checkCancelled : () -> {}),
                    0,
                    joints,
                    part.start(),
                    part.size()));
        double[][] gathered =
            neighbours > 0
                    && covariances.prefersPass(
                        some.end(), (long) some.size() * JointCovariances.packedSize(order))
                ? covariances.ofAll(joints, some.end(), team, meter)
                : null;
        inStrips(
            strips,
            members,
            flops() / points / (search.readsEverything() ? 2 : 1),
            (part, member) -> {
              for (int k = part.start(); k < part.end(); k++) {
                double[] packed = gathered == null ? covariances.of(joints[k]) : gathered[k];
                int size = joints[k].length * outputs;
                visitor.visit(
                    joints[k],
                    tile -> unpack(packed, tile),
                    tiles.get(member).reshaped(size, size));
              }
            });
      }
    }
  }

  private void inStrips(
      Partition strips, int members, double flopsPerPoint, ObjIntConsumer<Range> work) {
    AtomicInteger finished = new AtomicInteger();
    team.forEach(
        strips.count(),
        members,
        (index, member) -> {
          Range part = strips.get(strips.count() - 1 - index);
          work.accept(part, member);
          finished.addAndGet(part.size());
          if (member == 0) {
            meter.computed(finished.getAndSet(0) * flopsPerPoint);
          }
        });
    meter.computed(finished.get() * flopsPerPoint);
  }

  private static void unpack(double[] packed, Tile tile) {
    for (int i = 0, at = 0; i < tile.rows(); i++) {
      for (int j = 0; j <= i; j++) {
        tile.set(i, j, packed[at++]);
      }
    }
  }
}
