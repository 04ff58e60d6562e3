package dev.memdet.spark;

import java.util.Map;
import org.apache.spark.SparkConf;

/** Spark in this process, on the loopback address. */
final class LocalSpark {
  /** Two slots, and three tries for each task. */
  static final Map<String, String> SETTINGS =
      Map.of(
          "spark.master",
          "local[2,3]",
          "spark.app.name",
          "test",
          "spark.ui.enabled",
          "false",
          "spark.driver.host",
          "127.0.0.1");

  private LocalSpark() {}

  static SparkConf settings() {
    SparkConf settings = new SparkConf();
    SETTINGS.forEach(settings::set);
    return settings;
  }
}
