package dev.memdet.testing;

import dev.memdet.Layout;
import dev.memdet.Region;
import dev.memdet.Table;

/** A table whose entries come from a formula. */
public record Oblong(int rows, int columns, Formula entries) implements Table {
  @Override
  public Layout layout() {
    return entries.layout();
  }

  @Override
  public void read(Region region, double[] into) {
    entries.read(region, into);
  }
}
