package dev.memdet.formats.internal.array;

import dev.memdet.Warning;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a reader has made of a file beyond its bytes.
 *
 * @param notes what it took the file to mean, doubtful or not
 * @param roundoff the entries' relative error, if that is more than their type's
 * @param symmetric whether one stored triangle stands for both
 */
public record Reading(
    List<String> notes, List<Warning> warnings, double roundoff, boolean symmetric) {
  public static final Reading PLAIN = new Reading(List.of(), List.of(), 0, false);

  public Reading noting(String note) {
    return new Reading(
        Stream.concat(notes.stream(), Stream.of(note)).toList(), warnings, roundoff, symmetric);
  }

  /** The advice is a sentence that says how to settle the doubt. */
  public Reading doubting(String file, String note, String advice) {
    Warning warning =
        new Warning(Warning.Kind.DOUBTFUL_READING, "In " + file + ", " + note + ". " + advice);
    return new Reading(
        noting(note).notes,
        Stream.concat(warnings.stream(), Stream.of(warning)).toList(),
        roundoff,
        symmetric);
  }

  public Reading rounded(double more) {
    return new Reading(notes, warnings, Math.max(roundoff, more), symmetric);
  }

  Reading mirrored() {
    return new Reading(notes, warnings, roundoff, true);
  }
}
