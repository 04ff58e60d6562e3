package dev.memdet.internal.plan;

/**
 * What a GPU holds for a run, in entries.
 *
 * @param resident the twin of the resident tile
 * @param slot the largest operand that is not resident, and at least one column of any tile
 * @param columns the most columns that are factored in one call
 */
public record DeviceNeeds(long resident, long slot, int columns) {
  /** Two operands are in use while the next two go up. Each slot is also pinned on the host. */
  public static final int SLOTS = 4;

  private static final int WORKSPACE_PER_COLUMN = 64;

  /**
   * Set aside for cuSOLVER, which tells its needs only at run time. It may take any of the budget
   * that is left.
   */
  public long workspace() {
    return slot + (long) WORKSPACE_PER_COLUMN * columns;
  }

  public long pinned() {
    return SLOTS * slot;
  }

  /** With room for 64-bit pivots in either precision. */
  public long total() {
    return resident + pinned() + workspace() + 2L * (columns + 1);
  }
}
