/** OpenBLAS binaries, for Memdet's own use. */
module dev.memdet.openblas {
  exports dev.memdet.openblas to
      dev.memdet;
}
