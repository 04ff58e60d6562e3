/** Readers for matrix files. Start at {@link dev.memdet.formats.MatrixFiles}. */
module dev.memdet.formats {
  requires transitive dev.memdet;
  requires aircompressor.v3;
  requires ch.randelshofer.fastdoubleparser;
  requires com.fasterxml.jackson.core;
  requires com.github.luben.zstd_jni;
  requires io.jhdf;
  requires org.apache.commons.compress;
  // jHDF is an automatic module, and cannot name what it needs.
  requires org.apache.commons.lang3;
  requires org.apache.commons.io;
  requires org.slf4j;
  requires org.tukaani.xz;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.memdet.formats;
}
