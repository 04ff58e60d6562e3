package dev.memdet.internal.cluster;

import dev.memdet.internal.checkpoint.StepDirectory;
import dev.memdet.internal.host.Meter;
import dev.memdet.internal.plan.StepGraph;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Which of an attempt's steps are finished, and which are due. */
final class StepProgress {
  private final StepDirectory directory;
  private final StepGraph graph;
  private final Meter meter;

  /** Progress has been shown for the steps before this. */
  private int shown;

  StepProgress(StepDirectory directory, Meter meter) {
    this.directory = directory;
    this.meter = meter;
    graph = directory.graph();
  }

  List<Integer> present() {
    return all().filter(directory::has).boxed().toList();
  }

  void discard(List<Integer> steps) {
    steps.forEach(directory::discard);
  }

  /**
   * The steps to compute next. Some may be there that were built on one that is missing. They stand
   * if it comes out with the same bits, so until that is known only steps with no doubtful input
   * are due.
   */
  List<Integer> due() {
    BitSet doubtful = new BitSet();
    List<Integer> due = new ArrayList<>();
    for (int step = 0; step <= graph.last(); step++) {
      if (!directory.isAccepted(step) && directory.has(step)) {
        if (directory.parentsAreAccepted(step)) {
          judge(step);
        } else {
          doubtful.set(step);
        }
      }
      if (graph.parents(step).stream().anyMatch(parent -> doubtful.get(parent.step()))) {
        doubtful.set(step);
      }
      if (!directory.isAccepted(step) && !doubtful.get(step)) {
        due.add(step);
      }
    }
    showProgress();
    return due;
  }

  void requirePublished(List<Integer> steps) {
    Heartbeats.refresh(directory.path());
    for (int step : steps) {
      if (directory.record(step).isEmpty()) {
        throw directory.failure(
            new IOException(
                "the driver cannot read step " + step + ", which an executor has written"));
      }
    }
  }

  void showProgress() {
    meter.checkCancelled();
    Heartbeats.refresh(directory.path());
    for (; shown <= graph.last() && directory.has(shown); shown++) {
      meter.skipped(graph.cost(shown).flops());
    }
  }

  private void judge(int step) {
    directory
        .record(step)
        .filter(record -> record.basis() == directory.basis(step))
        .ifPresentOrElse(record -> directory.accept(step, record), () -> directory.discard(step));
  }

  private IntStream all() {
    return IntStream.rangeClosed(0, graph.last());
  }
}
