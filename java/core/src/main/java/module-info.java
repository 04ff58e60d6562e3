/**
 * Log-determinants of dense matrices within a memory budget. Start at {@link dev.memdet.Memdet}.
 */
@SuppressWarnings("module") // The command line is built later.
module dev.memdet {
  requires dev.memdet.bindings;
  requires dev.memdet.openblas;
  requires jdk.management;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.memdet;
  exports dev.memdet.estimate;
  exports dev.memdet.internal.bridge to
      dev.memdet.cli;
}
