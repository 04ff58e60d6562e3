package dev.memdet.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.memdet.LogDet;
import dev.memdet.MemdetException;
import dev.memdet.Warning;
import java.util.List;

/** Assertions that many tests share. */
public final class Expect {
  private Expect() {}

  public static void failure(MemdetException.Kind kind, Runnable call, String... words) {
    MemdetException failure = catchThrowableOfType(MemdetException.class, call::run);
    assertThat(failure).isNotNull().hasMessageContainingAll(words);
    assertThat(failure.kind()).as(failure.getMessage()).isEqualTo(kind);
  }

  public static List<Warning.Kind> warnings(LogDet result) {
    return result.warnings().stream().map(Warning::kind).toList();
  }
}
