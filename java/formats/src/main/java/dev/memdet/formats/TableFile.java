package dev.memdet.formats;

import dev.memdet.Table;

/** A rectangular matrix in an open file, which is never written to. */
public interface TableFile extends Table, AutoCloseable {
  /** {@return the whole of it in memory, as an array of rows} */
  double[][] toRows();

  /** Closes the file. */
  @Override
  void close();
}
