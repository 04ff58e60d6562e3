package dev.memdet.benchmarks;

/** A JVM that prints one line: the yardstick for the command's start-up time. */
public final class OneLine {
  private OneLine() {}

  /** Prints it. */
  public static void main(String[] args) {
    System.out.println("{}");
  }
}
