package dev.memdet;

import dev.memdet.internal.plan.ExecutionPlan;

/** What a factorization needs, which follows from the order, structure and budget alone. */
public sealed interface Plan permits ExecutionPlan {
  /** {@return the number of rows} */
  int order();

  /** {@return the factorization} Cholesky and LDL need the same. */
  Factorization factorization();

  /** {@return the schedule} */
  Schedule schedule();

  /** {@return the budget that the plan was made for, in bytes} */
  long budgetBytes();

  /** {@return N for an N by N grid of blocks, or for N slabs of columns} */
  int blocks();

  /** {@return the order of the largest block, or the width of the widest slab} */
  int blockSize();

  /** {@return the number of blocks or slabs in memory at once, not counting thin panels} */
  int residentBlocks();

  /** {@return the number of blocks or panels that the scratch file has room for} */
  long scratchBlocks();

  /** {@return the bytes needed for tiles, buffers and mapped windows} */
  long memoryBytes();

  /** {@return the size of the scratch file in bytes} */
  long scratchBytes();

  /** {@return what will be read and written, with input counted to within its diagonal blocks} */
  Traffic traffic();

  /** {@return the floating-point operations, with a multiply-add counted as two} */
  double flops();

  /** {@return where the arithmetic will run} */
  Backend backend();

  /** {@return the bytes needed on the GPU, or 0} */
  long deviceMemoryBytes();

  /** {@return the most bytes that will be sent to the GPU, or 0} */
  long uploadBytes();
}
