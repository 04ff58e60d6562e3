package dev.memdet.formats.internal.container;

import dev.memdet.Remedy;
import dev.memdet.formats.ReadOptions;
import dev.memdet.formats.internal.BadFile;
import dev.memdet.formats.internal.Purpose;
import dev.memdet.formats.internal.array.Shape;
import dev.memdet.formats.internal.array.StoredArray;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** A named array in a container, which is opened only if it is the one wanted. */
public record Member(String name, Shape shape, Opener opener) {
  private static final int MOST_LISTED = 20;

  /** Opens the array, which takes over the container. */
  public interface Opener {
    StoredArray open() throws IOException;
  }

  /** Opens the member that was named, or else the only one that suits. */
  public static StoredArray choose(
      String file, List<Member> members, ReadOptions options, Purpose purpose) throws IOException {
    String wanted = options.dataset().map(name -> name.replaceAll("^/+|/+$", "")).orElse(null);
    List<Member> candidates =
        members.stream()
            .filter(member ->
                wanted == null ? purpose.suits(member.shape()) : member.name().equals(wanted))
            .toList();
    // MATLAB stores each scalar as a matrix of order 1.
    if (candidates.stream().anyMatch(member -> member.shape().entries() > 1)) {
      candidates = candidates.stream().filter(member -> member.shape().entries() > 1).toList();
    }
    // A lone array may still be a packed triangle, or a batch of one matrix.
    if (candidates.isEmpty()
        && wanted == null
        && members.size() == 1
        && members.getFirst().shape().axes() % 2 == 1) {
      candidates = members;
    }
    if (candidates.size() == 1) {
      return candidates.getFirst().opener().open();
    }
    if (candidates.size() > 1) {
      throw BadFile.because(
          file, "holds several arrays: %s. Pick one (%s).", list(candidates), Remedy.DATASET);
    }
    String missing =
        wanted != null
            ? "array named " + wanted
            : purpose == Purpose.MATRIX ? "square matrix" : "table";
    throw BadFile.because(
        file, "holds no %s. It has: %s.", missing, members.isEmpty() ? "no arrays" : list(members));
  }

  private static String list(List<Member> members) {
    String shown =
        members.stream()
            .map(member -> member.name() + " " + member.shape())
            .sorted()
            .limit(MOST_LISTED)
            .collect(Collectors.joining(", "));
    return members.size() > MOST_LISTED
        ? shown + " and " + (members.size() - MOST_LISTED) + " more"
        : shown;
  }
}
