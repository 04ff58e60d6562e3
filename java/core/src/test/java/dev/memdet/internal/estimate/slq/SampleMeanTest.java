package dev.memdet.internal.estimate.slq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.memdet.internal.estimate.Special;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SampleMeanTest {
  /** The expected values are from printed tables. */
  @ParameterizedTest
  @CsvSource({"0.95, 1, 12.706", "0.95, 19, 2.093", "0.999, 10, 4.587", "0.95, 1000000, 1.960"})
  void studentsQuantiles(double probability, int freedom, double expected) {
    assertThat(Special.studentQuantile(probability, freedom)).isCloseTo(expected, within(1e-3));
  }

  @Test
  void rejectsAnOutlierUnlessToldNotTo() {
    List<Double> samples =
        IntStream.range(0, 41).mapToObj(i -> i == 40 ? 41.0 : i % 2 * 2 - 1.0).toList();
    assertThat(SampleMean.of(samples, 0.95, 0.001))
        .extracting(SampleMean::mean, SampleMean::kept)
        .containsExactly(0.0, 40);
    assertThat(SampleMean.of(samples, 0.95, 0).mean()).isEqualTo(1);
  }

  /** Student's interval alone holds 86% of these at 10 samples. */
  @ParameterizedTest
  @ValueSource(ints = {10, 16, 50})
  void holdsItsLevelWithSamplesAsSkewedAsChiSquared(int count) {
    Random random = new Random(count);
    long held =
        Stream.generate(() ->
                Stream.generate(() -> Math.pow(random.nextGaussian(), 2)).limit(count).toList())
            .limit(10_000)
            .map(samples -> SampleMean.of(samples, 0.95, 0))
            .filter(mean -> Math.abs(mean.mean() - 1) <= mean.halfWidth())
            .count();
    assertThat(held).isBetween(9450L, 9900L);
  }
}
