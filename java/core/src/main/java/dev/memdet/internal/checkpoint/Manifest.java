package dev.memdet.internal.checkpoint;

import dev.memdet.ElementType;
import dev.memdet.Factorization;
import dev.memdet.MatrixSource;
import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.Remedy;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import dev.memdet.internal.factor.Attempt;
import dev.memdet.internal.factor.Jitter;
import dev.memdet.internal.host.Failures;
import dev.memdet.internal.input.Scaling;
import dev.memdet.internal.plan.ExecutionPlan;
import dev.memdet.internal.plan.Problem;
import dev.memdet.internal.plan.Tiling;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * What a checkpoint is a factorization of, and how it is cut up: lines of name=value, and their
 * checksum.
 */
public record Manifest(int version, Map<String, String> values) implements Serializable {
  private static final String TITLE = "memdet checkpoint, format ";
  private static final int VERSION = 2;

  /** It follows from the entries, so it need not match, and format 1 does not have it. */
  private static final String ROUNDOFF = "roundoff";

  private static final String CHECKSUM = "checksum=";

  /** The entries that must match for a run to carry on. */
  public static Manifest identity(MatrixSource matrix, Options options, long fingerprint) {
    Map<String, String> values = new LinkedHashMap<>();
    values.put("order", String.valueOf(matrix.order()));
    values.put("assume", options.structure().name());
    values.put("triangle", options.triangle().map(Enum::name).orElse("unset"));
    values.put("precision", options.precision().name());
    values.put("pivoting", String.valueOf(options.pivoting()));
    values.put("scale", String.valueOf(options.scale()));
    values.put("shift", String.valueOf(options.shift()));

    values.put("jitter", options.autoJitter() ? "auto" : "");
    values.put("num-blocks", options.blocks().map(String::valueOf).orElse("unset"));
    values.put("stored-type", matrix.elementType().name());
    values.put("fingerprint", HexFormat.of().toHexDigits(fingerprint));
    values.put(ROUNDOFF, String.valueOf(matrix.roundoff()));
    return new Manifest(VERSION, values);
  }

  /** This identity with an attempt at it. */
  public Manifest with(Attempt attempt) {
    ExecutionPlan plan = attempt.plan();
    Scaling scaling = attempt.scaling();
    int scaled = scaling.isIdentity() ? 0 : plan.order();
    Map<String, String> all = new LinkedHashMap<>(values);
    all.put("factorization", plan.factorization().name());
    all.put("geometry", list(plan.tiling().geometry().stream().mapToInt(Integer::intValue)));
    all.put("budget", String.valueOf(plan.budgetBytes()));
    all.put("scaling", scaling.level().name());
    all.put("row-exponents", list(IntStream.range(0, scaled).map(scaling::row)));
    all.put("column-exponents", list(IntStream.range(0, scaled).map(scaling::column)));
    all.put("jitter-value", String.valueOf(attempt.jitter().value()));
    all.put("jitter-failed", String.valueOf(attempt.jitter().failed()));
    all.put("jitter-succeeded", String.valueOf(attempt.jitter().succeeded()));
    all.put("triangular", String.valueOf(attempt.triangular()));
    all.put("fallback", attempt.fallback());
    return new Manifest(VERSION, all);
  }

  /** Fails unless this checkpoint was made with that identity. */
  public void requireMatch(Manifest identity, Object directory) {
    Optional<String> difference = difference(identity, Set.of());
    if (difference.isPresent()) {
      throw Failures.input(
          "%s holds another run: %s. Repeat that run's input and options, or name another directory"
              + " (%s).",
          directory, difference.get(), Remedy.CHECKPOINT);
    }
  }

  /** The first way, if any, in which this checkpoint was not made with that identity. */
  public Optional<String> difference(Manifest identity, Set<String> ignored) {
    return identity.values.keySet().stream()
        .filter(name ->
            !name.equals(ROUNDOFF)
                && !ignored.contains(name)
                && !identity.get(name).equals(get(name)))
        .findFirst()
        .map(name ->
            name.equals("fingerprint")
                ? "the matrix has changed since"
                : "its " + name + " was " + shown(name) + ", not " + identity.shown(name));
  }

  private String shown(String name) {
    return get(name).isEmpty() ? "unset" : get(name);
  }

  public ExecutionPlan plan() {

    Factorization kind = Factorization.valueOf(get("factorization"));
    Problem problem =
        new Problem(
            Integer.parseInt(get("order")),
            kind,
            Precision.valueOf(get("precision")),
            storedType().bytes(),
            !get("triangle").equals("unset"),
            1,
            0,
            true,
            0);
    List<Integer> geometry = IntStream.of(integers("geometry")).boxed().toList();
    return new ExecutionPlan(
        problem,
        Tiling.restore(problem.order(), problem.isSymmetric(), geometry),
        Long.parseLong(get("budget")));
  }

  public Attempt attempt() {
    ExecutionPlan plan = plan();
    Scaling scaling =
        version == 1
            ? Scaling.uniform(plan.order(), Integer.parseInt(get("exponent")))
            : new Scaling(
                Scaling.Level.valueOf(get("scaling")),
                integers("row-exponents"),
                integers("column-exponents"));
    Jitter jitter =
        version == 1
            ? Jitter.NONE
            : new Jitter(
                Double.parseDouble(get("jitter-value")),
                Double.parseDouble(get("jitter-failed")),
                Double.parseDouble(get("jitter-succeeded")));
    return new Attempt(
        plan, scaling, jitter, Boolean.parseBoolean(get("triangular")), get("fallback"));
  }

  /** The relative error with which the matrix was stored. */
  public double roundoff() {
    return version == 1 ? storedType().roundoff() : Double.parseDouble(get(ROUNDOFF));
  }

  private static String list(IntStream numbers) {
    return numbers.mapToObj(String::valueOf).collect(Collectors.joining(","));
  }

  private int[] integers(String name) {
    return get(name).isEmpty()
        ? new int[0]
        : Stream.of(get(name).split(",", -1)).mapToInt(Integer::parseInt).toArray();
  }

  private ElementType storedType() {
    return ElementType.valueOf(get("stored-type"));
  }

  /** The options that decide which matrix was factored and how, but for a shift by a vector. */
  public Options meaning() {
    Options options =
        Options.defaults()
            .withStructure(Structure.valueOf(get("assume")))
            .withPrecision(Precision.valueOf(get("precision")))
            .withScale(Double.parseDouble(get("scale")))
            .withShift(Double.parseDouble(get("shift")));
    return get("triangle").equals("unset")
        ? options
        : options.withTriangle(Triangle.valueOf(get("triangle")));
  }

  String format() {
    return body() + checksum(body());
  }

  /** Its checksum, which ties steps to it. */
  int seal() {
    return digest(body());
  }

  private String body() {
    StringBuilder text = new StringBuilder(TITLE + version + "\n");
    values.forEach((name, value) -> text.append(name).append('=').append(value).append('\n'));
    return text.toString();
  }

  static Manifest parse(String text, Path file) {
    String title = text.lines().findFirst().orElse("");
    int version = title.equals(TITLE + 1) ? 1 : VERSION;
    if (title.matches(TITLE + "\\d+") && !title.equals(TITLE + version)) {
      throw Failures.input(
          "%s is in format %s, but this release reads formats up to %d. Upgrade Memdet.",
          file, title.substring(TITLE.length()), VERSION);
    }
    String body = text.substring(0, Math.max(0, text.lastIndexOf(CHECKSUM)));
    if (body.isEmpty() || !text.equals(body + checksum(body))) {
      throw Failures.input(
          "%s is corrupt. Restore it from a backup, or start again in another directory (%s).",
          file, Remedy.CHECKPOINT);
    }
    Map<String, String> values = new LinkedHashMap<>();
    body.lines()
        .skip(1)
        .map(line -> line.split("=", 2))
        .forEach(pair -> values.put(pair[0], pair[1]));
    return new Manifest(version, values);
  }

  private static String checksum(String body) {
    return CHECKSUM + HexFormat.of().toHexDigits(digest(body)) + "\n";
  }

  private static int digest(String body) {
    CRC32C sum = new CRC32C();
    sum.update(body.getBytes(StandardCharsets.UTF_8));
    return (int) sum.getValue();
  }

  private String get(String name) {
    return values.getOrDefault(name, "");
  }
}
