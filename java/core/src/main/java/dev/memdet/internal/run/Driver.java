package dev.memdet.internal.run;

import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.internal.checkpoint.FactorStore;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Outcome;
import dev.memdet.internal.factor.Pivots;
import dev.memdet.internal.factor.Verdict;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.store.TileStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * One call for a determinant: plan, load and factor, check, report. It starts with the cheapest
 * factorization that may work, and {@link Recovery} says what to try if that does not.
 */
public final class Driver {
  private final MatrixSource matrix;
  private final Options options;
  private final Function<Meter, Runner> runners;
  private final Meter meter;
  private final long start = System.nanoTime();

  public Driver(MatrixSource matrix, Options options) {
    this(matrix, options, UnaryOperator.identity());
  }

  /** A run whose store on disk is wrapped, to throttle it or to make it fail. */
  public Driver(MatrixSource matrix, Options options, UnaryOperator<TileStore> stores) {
    this(meter -> new LocalRunner(matrix, options, meter, stores), matrix, options);
  }

  /** A run somewhere else than in this process. */
  public Driver(Function<Meter, Runner> runners, MatrixSource matrix, Options options) {
    this.matrix = matrix;
    this.options = options;
    this.runners = runners;
    meter = new Meter(options.progress(), options.cancellation());
  }

  public Result run() {
    try (FactorStore store = FactorStore.open(options, false)) {
      return run(store);
    }
  }

  public Result run(FactorStore store) {
    try (Runner runner = runners.apply(meter);
        Extension extension =
            options.extension().isPresent() ? new Extension(matrix, options, meter) : null) {
      Recovery recovery = new Recovery(matrix, options, runner, store, meter);
      Attempt attempt = recovery.first(extension);
      while (true) {
        runner.admit(attempt.plan());
        List<Warning> warnings = new ArrayList<>(Diagnosis.ofBudget(attempt.plan(), options));
        warnings.forEach(options.progress()::onWarning);
        Verdict verdict =
            attempt.triangular() && !store.keepsFactor()
                ? productOf(recovery.diagonal())
                : runner.run(attempt, store, extension);
        Optional<Attempt> next = recovery.after(attempt, verdict);
        if (next.isEmpty()) {
          warnings.addAll(matrix.warnings());
          warnings.addAll(runner.warnings());
          warnings.addAll(store.warnings());
          return report((Outcome) verdict, attempt, warnings);
        }
        attempt = next.get();
      }
    }
  }

  private Outcome productOf(double[] diagonal) {
    meter.begin(0);
    return new Outcome(Factorization.LU, Pivots.inOrder(diagonal), 0);
  }

  private Result report(Outcome outcome, Attempt attempt, List<Warning> warnings) {
    meter.finish();
    RunReport costs = RunReport.of(meter, (System.nanoTime() - start) / 1e9, attempt.plan());
    return Result.of(outcome, attempt, options, matrix.roundoff(), warnings, costs);
  }
}
