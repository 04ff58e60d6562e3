/** Readers for matrix files. Start at {@link dev.memdet.formats.MatrixFiles}. */
module dev.memdet.formats {
  requires transitive dev.memdet;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.memdet.formats;
}
