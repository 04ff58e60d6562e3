package dev.memdet.internal.factor;

import java.util.Arrays;
import java.util.Objects;

/**
 * The numbers, beside its tiles, that a step leaves behind. They are taken in the order they were
 * put.
 */
public final class StepState {
  private double[] values;
  private int size;
  private int taken;

  public StepState() {
    this(new double[0]);
  }

  public StepState(double[] values) {
    this.values = values;
    size = values.length;
  }

  public StepState put(double... more) {
    values =
        size + more.length > values.length
            ? Arrays.copyOf(values, size + more.length + size / 4)
            : values;
    System.arraycopy(more, 0, values, size, more.length);
    size += more.length;
    return this;
  }

  public StepState put(int[] more) {
    return put(Arrays.stream(more).asDoubleStream().toArray());
  }

  /** The state that a step has just left. */
  public static StepState of(Steps steps, int step) {
    StepState state = new StepState();
    steps.save(step, state);
    return state;
  }

  /** The next number, which a checkpoint of format 1 does not have. */
  public double takeOr(double absent) {
    return taken < size ? take() : absent;
  }

  public double take() {
    return take(1)[0];
  }

  public double[] take(int count) {
    taken += count;
    Objects.checkFromToIndex(taken - count, taken, size);
    return Arrays.copyOfRange(values, taken - count, taken);
  }

  public int[] takeIntegers(int count) {
    return Arrays.stream(take(count)).mapToInt(value -> (int) value).toArray();
  }

  public double[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
