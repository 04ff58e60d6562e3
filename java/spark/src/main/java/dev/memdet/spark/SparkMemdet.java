package dev.memdet.spark;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.formats.MatrixFiles;
import dev.memdet.formats.ReadOptions;
import dev.memdet.internal.cluster.ClusterRunner;
import dev.memdet.internal.cluster.Opener;
import dev.memdet.internal.host.Failures;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Computes log-determinants exactly on a Spark cluster.
 *
 * {@snippet :
 * Options options = Options.defaults().withCheckpoint(Path.of("/shared/factor"));
 * LogDet result = SparkMemdet.logDet(spark, Path.of("/shared/kernel.npy"), options);
 * }
 *
 * <p>The options must name a checkpoint directory that the driver and all executors have under one
 * path. It is the same as one machine's, so either can finish what the other began, and {@link
 * dev.memdet.Memdet#openFactor} opens it. The memory budget is that of each executor, outside its
 * heap, and each task uses {@code spark.task.cpus} threads. Failures are as for {@link
 * dev.memdet.Memdet}.
 */
public final class SparkMemdet {
  private SparkMemdet() {}

  /**
   * {@return the determinant of a matrix in a file}
   *
   * @param spark the cluster
   * @param file a file that the driver and all executors have under this path
   * @param options the settings
   */
  public static LogDet logDet(JavaSparkContext spark, Path file, Options options) {
    String name = file.toAbsolutePath().toString();
    return ClusterRunner.logDet(
        new SparkWorkerPool(spark),
        own -> {
          ReadOptions reading =
              own.maxMemory()
                  .map(ReadOptions.defaults()::withMaxMemory)
                  .orElseGet(ReadOptions::defaults);
          return open(() ->
              MatrixFiles.open(
                  Path.of(name),
                  own.scratchDirectory().map(reading::withScratchDirectory).orElse(reading)));
        },
        options);
  }

  /**
   * {@return the determinant of a matrix that each executor opens or computes for itself}
   *
   * @param spark the cluster
   * @param matrix the way to the matrix
   * @param options the settings
   */
  public static LogDet logDet(JavaSparkContext spark, MatrixOpener matrix, Options options) {
    return ClusterRunner.logDet(new SparkWorkerPool(spark), _ -> open(matrix), options);
  }

  private static Opener.Opened open(MatrixOpener opener) {
    try {
      MatrixSource matrix = opener.open();
      return new Opener.Opened(matrix, () -> close(matrix));
    } catch (IOException e) {
      throw Failures.input("Cannot open the matrix: %s.", e);
    }
  }

  private static void close(MatrixSource matrix) {
    if (matrix instanceof AutoCloseable closeable) {
      try {
        closeable.close();
      } catch (Exception e) {
        throw Failures.resource("Cannot close the matrix: %s.", e);
      }
    }
  }
}
