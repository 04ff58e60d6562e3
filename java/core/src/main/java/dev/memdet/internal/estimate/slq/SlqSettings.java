package dev.memdet.internal.estimate.slq;

/**
 * The values behind {@link dev.memdet.estimate.Slq}, which changes only copies that it has not
 * published.
 */
public final class SlqSettings implements Cloneable {
  public int degree = 30;
  public int minSamples = 20;
  public int maxSamples = 100;
  public double tolerance = 0.01;
  public double confidence = 0.95;
  public double outlierSignificance = 0;
  public int reorthogonalization = 0;
  public long seed = 0;

  public SlqSettings copy() {
    try {
      return (SlqSettings) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
