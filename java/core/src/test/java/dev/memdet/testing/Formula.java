package dev.memdet.testing;

import dev.memdet.ElementType;
import dev.memdet.Layout;
import dev.memdet.MatrixSource;
import dev.memdet.Region;

/** A matrix that is never stored. */
public record Formula(int order, Dense.Entry entry, Layout layout, ElementType elementType)
    implements MatrixSource {
  public static Formula of(int order, Dense.Entry entry) {
    return new Formula(order, entry, Layout.COLUMN_MAJOR, ElementType.FLOAT64);
  }

  @Override
  public void read(Region region, double[] into) {
    for (int i = 0; i < region.rows(); i++) {
      for (int j = 0; j < region.columns(); j++) {
        int index = layout == Layout.ROW_MAJOR ? i * region.columns() + j : j * region.rows() + i;
        into[index] = entry.at(region.row() + i, region.column() + j);
      }
    }
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }
}
