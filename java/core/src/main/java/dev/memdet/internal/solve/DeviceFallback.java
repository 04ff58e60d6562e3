package dev.memdet.internal.solve;

import dev.memdet.Backend;
import dev.memdet.MatrixSource;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.Schedule;
import dev.memdet.Warning;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.run.Device;
import dev.memdet.internal.run.Driver;
import dev.memdet.internal.run.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Runs that leave the choice of processor to Memdet. A GPU must first pass {@link Device}'s check,
 * and its factor is then verified against the input. If anything fails, the CPU takes over.
 */
public final class DeviceFallback {
  private DeviceFallback() {}

  public static Result logDet(MatrixSource matrix, Options options) {
    if (!Device.isCandidate(matrix.order(), options)) {
      return new Driver(matrix, options).run();
    }
    List<Warning> warnings = new ArrayList<>();
    try (StoredFactor factor =
        onDevice(matrix, options, Device.objection(options), warnings).orElse(null)) {
      return factor != null
          ? factor.logDet()
          : new Driver(matrix, options.withBackend(Backend.CPU)).run().with(warnings);
    }
  }

  public static StoredFactor factor(MatrixSource matrix, Options options) {
    return Device.isCandidate(matrix.order(), options)
        ? factor(matrix, options, Device.objection(options))
        : StoredFactor.of(matrix, options, List.of());
  }

  static StoredFactor factor(MatrixSource matrix, Options options, Optional<String> objection) {
    List<Warning> warnings = new ArrayList<>();
    return onDevice(matrix, options, objection, warnings)
        .orElseGet(() -> StoredFactor.of(matrix, options.withBackend(Backend.CPU), warnings));
  }

  private static Optional<StoredFactor> onDevice(
      MatrixSource matrix, Options options, Optional<String> objection, List<Warning> warnings) {
    String reason = objection.orElse("The paper's schedule keeps no factor to verify.");
    if (objection.isEmpty() && options.schedule() == Schedule.DEFAULT) {
      try {
        Optional<StoredFactor> verified =
            StoredFactor.of(matrix, options.withBackend(Backend.CUDA), List.of())
                .ifVerified(matrix);
        if (verified.isPresent()) {
          return verified;
        }
        reason = "Its factor did not match the matrix.";
      } catch (MemdetException e) {
        if (e.kind() == MemdetException.Kind.INPUT) {
          throw e;
        }
        reason = String.valueOf(e.getMessage());
      }
    }
    warnings.add(
        Failures.warning(
            Warning.Kind.FELL_BACK_TO_CPU, "The CPU is used in place of the GPU. %s", reason));
    options.progress().onWarning(warnings.getLast());
    return Optional.empty();
  }
}
