package dev.memdet.cli;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.memdet.ElementType;
import dev.memdet.Factor;
import dev.memdet.Layout;
import dev.memdet.LogDet;
import dev.memdet.MatrixSource;
import dev.memdet.Memdet;
import dev.memdet.Options;
import dev.memdet.Warning;
import dev.memdet.cli.CRequest.Member;
import dev.memdet.estimate.Estimate;
import dev.memdet.estimate.Interval;
import dev.memdet.internal.bridge.Bridge;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One call of the C library, whose options are the command's flags. */
final class CEntry {
  private static final long POLL_NANOS = 50_000_000;
  private static final Map<Long, Factor> FACTORS = new ConcurrentHashMap<>();
  private static final AtomicLong HANDLES = new AtomicLong();

  /** A factor keeps its listeners, so they look here for the call that they now serve. */
  private static final ScopedValue<CEntry> CURRENT = ScopedValue.newInstance();

  private static final class Settings {
    @Mixin RunFlags run = new RunFlags();
    @Mixin InputFlags input = new InputFlags();
  }

  private static final class Estimator {
    @Option(names = "--method", converter = Method.Converter.class)
    Method method = Method.FLODANCE;

    @Mixin EstimatorFlags flags = new EstimatorFlags();
  }

  private final CRequest request;
  private final Settings settings = new Settings();
  private final Estimator estimator = new Estimator();
  private final List<Warning> warnings = new ArrayList<>();
  private double done;
  private long polled = System.nanoTime();
  private boolean cancelled;

  private CEntry(CRequest request) {
    this.request = request;
  }

  /** The function that C calls from then on. It is told whether the JVM is Memdet's own. */
  static long address(boolean own) throws ReflectiveOperationException {
    if (own) {
      Bridge.limitHeap();
    }
    MethodHandle call =
        MethodHandles.lookup()
            .findStatic(CEntry.class, "call", MethodType.methodType(int.class, long.class));
    return Linker.nativeLinker()
        .upcallStub(call, FunctionDescriptor.of(JAVA_INT, JAVA_LONG), Arena.global())
        .address();
  }

  /** Nothing may be thrown from here, since that would end the process. */
  static int call(long address) {
    CRequest request = new CRequest(MemorySegment.ofAddress(address).reinterpret(CRequest.BYTES));
    CEntry entry = new CEntry(request);
    try {
      ScopedValue.where(CURRENT, entry).run(entry::perform);
      request.say(Member.ERROR, "");
      request.say(
          Member.WARNINGS,
          entry.warnings.stream()
              .map(
                  warning -> Fields.word(warning.kind()) + ": " + warning.message(Flags::of) + "\n")
              .collect(Collectors.joining()));
      return 0;
    } catch (Throwable e) {
      Failure failure = Failure.of(e);
      request.say(Member.ERROR, failure.message());
      request.say(Member.WARNINGS, "");
      return failure.exitCode();
    }
  }

  private void perform() {
    CRequest.Operation operation = request.operation();
    switch (operation) {
      case SLOGDET, ESTIMATE, FACTOR -> onMatrix(operation);
      case SOLVE -> Bridge.apply(factor(), "SOLVE", columns(), request.get(Member.COUNT));
      case INVERSE_DIAGONAL -> {
        MemorySegment diagonal = MemorySegment.ofArray(factor().inverseDiagonal());
        MemorySegment.ofAddress(columns()).reinterpret(diagonal.byteSize()).copyFrom(diagonal);
      }
      case FREE -> {
        Factor factor = factor();
        FACTORS.remove(request.get(Member.FACTOR));
        factor.close();
      }
    }
  }

  private void onMatrix(CRequest.Operation operation) {
    Predicate<String> given = parse(operation == CRequest.Operation.ESTIMATE);
    Options options =
        settings
            .run
            .options()
            .withProgress(fraction -> CURRENT.get().report(fraction))
            .withCancellation(() -> CURRENT.isBound() && CURRENT.get().poll());
    try (Opened opened = open(options)) {
      MatrixSource matrix = opened.matrix();
      if (operation == CRequest.Operation.ESTIMATE) {
        Method method = estimator.flags.hasTolerance() ? Method.WITHIN : estimator.method;
        method
            .ignoredFlags()
            .filter(given)
            .forEach(flag ->
                warnings.add(
                    new Warning(
                        Warning.Kind.IGNORED_SETTING, flag + " has no effect with this method.")));
        Estimate estimate =
            method.estimate(
                matrix, settings.input.outputs(matrix.outputs()), estimator.flags, options);
        Interval interval = estimate.interval().orElse(new Interval(Double.NaN, Double.NaN));
        request.answer(estimate.logAbsDet(), interval.low(), interval.high());
        warnings.addAll(estimate.warnings());
        return;
      }
      LogDet result =
          operation == CRequest.Operation.FACTOR
              ? keep(Memdet.factor(matrix, options))
              : Memdet.logDet(matrix, options);
      request.answer(result.sign(), result.logAbsDet(), Double.NaN);
      warnings.addAll(result.warnings());
    }
  }

  /** Splits the options at blanks outside quotes, and returns a test for the flags among them. */
  private Predicate<String> parse(boolean estimating) {
    String[] words =
        Pattern.compile("(?:[^\\s\"']|\"[^\"]*\"|'[^']*')+|\\S")
            .matcher(request.text(Member.OPTIONS))
            .results()
            .map(word -> word.group().replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"))
            .toArray(String[]::new);
    if (words.length == 0) {
      return _ -> false;
    }
    CommandLine parser = new CommandLine(settings);
    if (estimating) {
      parser.addMixin("estimator", estimator);
    }
    CommandLine.ParseResult parsed =
        parser.setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false).parseArgs(words);
    if (request.get(Member.PATH) == 0 && parsed.hasMatchedOption("--kernel")) {
      throw Output.usage("--kernel needs the path of a file of points.");
    }
    return parsed::hasMatchedOption;
  }

  private Opened open(Options options) {
    if (Stream.of(Member.DOUBLES, Member.FLOATS, Member.PATH, Member.READ)
            .filter(member -> request.get(member) != 0)
            .count()
        > 1) {
      throw Output.usage("Set only one of the matrix's doubles, floats, path and read.");
    }
    if (request.get(Member.PATH) != 0) {
      return settings.input.open(Path.of(request.text(Member.PATH)), options);
    }
    long order = request.get(Member.ORDER);
    boolean narrow = request.get(Member.FLOATS) != 0;
    MatrixSource matrix =
        request.get(Member.READ) != 0
            ? Bridge.callback(order, Layout.COLUMN_MAJOR, ElementType.FLOAT64, 1, request::read)
            : Bridge.columnMajor(
                request.get(narrow ? Member.FLOATS : Member.DOUBLES),
                order,
                request.get(Member.LDA) == 0 ? order : request.get(Member.LDA),
                narrow ? ElementType.FLOAT32 : ElementType.FLOAT64);
    return new Opened(matrix, List.of(), () -> {});
  }

  private LogDet keep(Factor factor) {
    request.set(Member.FACTOR, HANDLES.incrementAndGet());
    FACTORS.put(request.get(Member.FACTOR), factor);
    return factor.logDet();
  }

  private Factor factor() {
    Factor factor = FACTORS.get(request.get(Member.FACTOR));
    if (factor == null) {
      throw Output.usage("The factor is a null pointer, or has been freed.");
    }
    return factor;
  }

  private long columns() {
    if (request.get(Member.COUNT) < 0
        || (request.get(Member.COLUMNS) == 0 && request.get(Member.COUNT) > 0)) {
      throw Output.usage("The array is a null pointer, or its number of columns is negative.");
    }
    return request.get(Member.COLUMNS);
  }

  private void report(double fraction) {
    done = fraction;
    polled = System.nanoTime();
    cancelled |= request.report(fraction);
  }

  private boolean poll() {
    if (System.nanoTime() - polled > POLL_NANOS) {
      report(done);
    }
    return cancelled;
  }
}
