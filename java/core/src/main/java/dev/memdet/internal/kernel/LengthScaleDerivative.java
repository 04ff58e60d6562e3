package dev.memdet.internal.kernel;

import dev.memdet.MatrixSource;
import dev.memdet.Region;

/**
 * ∂ρ/∂αₖ = slope(r)·(rₖ²/r²)/αₖ, where rₖ is the part of the distance that the length scale αₖ
 * divides.
 */
record LengthScaleDerivative(Points points, Correlation slope, int k) implements MatrixSource {
  @Override
  public int order() {
    return points.count();
  }

  @Override
  public void read(Region region, double[] into) {
    new CrossKernel(points, points, slope).read(region, into);
    int rows = region.rows();
    double weight = 1 / points.lengthScales()[k];
    if (points.lengthScales().length == 1) {
      for (int i = 0; i < rows * region.columns(); i++) {
        into[i] *= weight;
      }
      return;
    }
    Points down = points.slice(region.row(), rows);
    double[] whole = new double[rows];
    double[] part = new double[rows];
    for (int j = 0; j < region.columns(); j++) {
      down.squaredDistances(points, region.column() + j, whole);
      down.along(k).squaredDistances(points.along(k), region.column() + j, part);
      for (int i = 0; i < rows; i++) {
        // The slope is zero where r² is zero or infinite.
        into[j * rows + i] *= into[j * rows + i] == 0 ? 0 : part[i] / whole[i] * weight;
      }
    }
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
