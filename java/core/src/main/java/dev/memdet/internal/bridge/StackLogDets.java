package dev.memdet.internal.bridge;

import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.host.Failures;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * The determinants of a stack of matrices, with one warning for each kind that any of them drew.
 */
@SuppressWarnings("ArrayRecordComponent") // The arrays go straight to the caller.
public record StackLogDets(double[] signs, double[] logAbsDets, List<Warning> warnings) {
  /** The first warning of a kind, the matrix that drew it, and how many drew one. */
  private record Tally(Warning first, int index, int count) {
    Tally plus(Tally later) {
      return new Tally(first, index, count + later.count);
    }

    Warning summary() {
      String others = count == 1 ? "" : ", and " + (count - 1) + " more";
      return Failures.warning(
          first.kind(), "Matrix %d of the stack%s: %s", index, others, first.message());
    }
  }

  static StackLogDets of(int count, IntFunction<MatrixSource> matrices, Options options) {
    double[] signs = new double[count];
    double[] logAbsDets = new double[count];
    Map<Warning.Kind, Tally> tallies = new EnumMap<>(Warning.Kind.class);
    Options silent = options.withProgress(_ -> {});
    for (int index = 0; index < count; index++) {
      LogDet result = logDet(matrices.apply(index), silent, index);
      signs[index] = result.sign();
      logAbsDets[index] = result.logAbsDet();
      for (Warning warning : result.warnings()) {
        tallies.merge(warning.kind(), new Tally(warning, index, 1), Tally::plus);
      }
      if (1000L * (index + 1) / count > 1000L * index / count) {
        options.progress().onProgress((index + 1.0) / count);
      }
    }
    return new StackLogDets(
        signs, logAbsDets, tallies.values().stream().map(Tally::summary).toList());
  }

  private static LogDet logDet(MatrixSource matrix, Options options, int index) {
    try {
      return Memdet.logDet(matrix, options);
    } catch (MemdetException e) {
      throw new MemdetException(e.kind(), "Matrix " + index + " of the stack: " + e.getMessage(), e)
          .at(e.row().orElse(-1), e.column().orElse(-1))
          .needing(e.bytesNeeded().orElse(-1));
    }
  }
}
