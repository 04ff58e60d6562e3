package dev.memdet;

/** How finished tiles are read back from disk. */
public enum ScratchAccess {
  /** Mapped on local file systems where that is known to be safe, and otherwise positional. */
  AUTO,
  /** BLAS reads them in place, through memory mappings. */
  MAPPED,
  /** They are copied into buffers by ordinary reads. */
  POSITIONAL
}
