package dev.memdet.formats.internal.array;

import java.io.IOException;
import java.util.Optional;

/** An array stored as a grid of separately encoded chunks, as Zarr and HDF5 store theirs. */
public interface Chunks extends AutoCloseable {
  /**
   * Decodes one chunk in full, padding included. Any threads may call it at once.
   *
   * @param index its place in the grid, along the array's own axes
   * @return its bytes, or nothing if it was never written
   */
  Optional<byte[]> decode(int[] index) throws IOException;

  @Override
  void close();
}
