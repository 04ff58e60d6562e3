package dev.memdet.spark;

import dev.memdet.LogDet;
import dev.memdet.Options;
import dev.memdet.cli.Main;
import dev.memdet.cli.Opened;
import dev.memdet.internal.cluster.ClusterRunner;
import dev.memdet.internal.cluster.Opener;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** The main class for spark-submit. It takes the arguments of {@code memdet logdet}. */
public final class Submit {
  private Submit() {}

  /**
   * Runs the command, and exits with its code if it failed.
   *
   * @param args the file and the flags
   */
  public static void main(String[] args) {
    int code = Main.logdetOn(Submit::logDet, args);
    if (code != 0) {
      System.exit(code);
    }
  }

  private static LogDet logDet(dev.memdet.cli.Opener input, Options options) {
    ClusterRunner.requireSuitable(options);
    SparkConf settings = new SparkConf().setIfMissing("spark.app.name", "Memdet");
    // One task with all of an executor's cores and budget has the largest tiles, and the least
    // traffic.
    if (!settings.get("spark.master", "local").startsWith("local")) {
      settings.setIfMissing("spark.task.cpus", settings.get("spark.executor.cores", "1"));
    }
    // The tiles' size depends on the number of executors, so let them all arrive.
    settings.setIfMissing("spark.scheduler.minRegisteredResourcesRatio", "1");
    Opener matrix =
        own -> {
          Opened opened = input.open(own);
          return new Opener.Opened(opened.matrix(), opened.release());
        };
    try (JavaSparkContext spark = new JavaSparkContext(settings)) {
      return ClusterRunner.logDet(new SparkWorkerPool(spark), matrix, options);
    }
  }
}
