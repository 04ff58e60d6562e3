/** Readers for matrix files. Start at {@link dev.memdet.formats.MatrixFiles}. */
module dev.memdet.formats {
  requires transitive dev.memdet;
  requires aircompressor.v3;
  requires com.fasterxml.jackson.core;
  requires com.github.luben.zstd_jni;
  requires io.jhdf;
  requires org.apache.commons.compress;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.memdet.formats;
}
