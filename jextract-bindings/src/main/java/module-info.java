/** jextract's output, for Memdet's own use. */
module dev.memdet.bindings {
  exports dev.memdet.bindings.blas to dev.memdet;
  exports dev.memdet.bindings.cuda to dev.memdet;
  exports dev.memdet.bindings.libc to dev.memdet;
}
