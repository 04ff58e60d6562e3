package dev.memdet.internal.kernel;

import dev.memdet.MatrixSource;
import dev.memdet.Region;
import dev.memdet.Table;
import dev.memdet.Warning;
import java.util.List;
import java.util.stream.IntStream;

/** Correlations that depend on the distance between points alone, and fall with it. */
public record StationaryKernel(Points points, Correlation correlation, List<Warning> warnings)
    implements MatrixSource {
  public StationaryKernel(Points points, Correlation correlation) {
    this(points, correlation, List.of());
  }

  @Override
  public int order() {
    return points.count();
  }

  @Override
  public void read(Region region, double[] into) {
    new CrossKernel(points, points, correlation).read(region, into);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  public Table cross(double[][] others) {
    return new CrossKernel(points, points.like(others), correlation);
  }

  /** One for each length scale. */
  public List<MatrixSource> derivatives() {
    Correlation slope = correlation.slope();
    return IntStream.range(0, points.lengthScales().length)
        .<MatrixSource>mapToObj(k -> new LengthScaleDerivative(points, slope, k))
        .toList();
  }

  /** The kernel of the points with these indices. */
  public StationaryKernel among(int[] indices) {
    return new StationaryKernel(points.select(indices), correlation);
  }
}
