package dev.memdet.formats;

import dev.memdet.Table;
import java.util.List;

/** A rectangular matrix in an open file, which is never written to. */
public interface TableFile extends Table, AutoCloseable {
  /** {@return the whole of it in memory, as an array of rows} */
  double[][] toRows();

  /** Closes the file. */
  @Override
  void close();

  /** {@return what the reader took the file to mean where it does not say, such as a header} */
  default List<String> notes() {
    return List.of();
  }
}
