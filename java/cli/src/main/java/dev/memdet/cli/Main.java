package dev.memdet.cli;

import dev.memdet.LogDet;
import dev.memdet.MemdetException;
import dev.memdet.Options;
import dev.memdet.internal.bridge.Bridge;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The memdet command: its subcommands, and the exit code for each way of failing. */
@Command(
    name = "memdet",
    description = "Log-determinants of dense matrices that do not fit in memory.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true)
public final class Main {
  private static final int BUG = 1;
  private static final int BAD_INPUT = 2;
  private static final int NUMERICAL = 3;
  private static final int RESOURCE = 4;
  private static final int INTERRUPTED = 130;

  private Main() {}

  /** Runs the command and exits. */
  public static void main(String[] args) {
    // Only a signal runs this. A checkpoint is consistent at every moment, so there is nothing to
    // wait for.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> System.err.println(farewell(args))));
    Bridge.limitHeap();
    // An orderly exit would look for a logger, which takes longer than a small job.
    Runtime.getRuntime().halt(run(args));
  }

  private static String farewell(String... args) {
    boolean kept = Stream.of(args).anyMatch(arg -> arg.startsWith("--checkpoint"));
    return "\nmemdet: Stopped. "
        + (kept
            ? "Run the same command again to carry on."
            : "With --checkpoint DIR, a stopped run can carry on.");
  }

  /** Runs logdet on a cluster, with these arguments after its name, and returns the exit code. */
  public static int logdetOn(BiFunction<Opener, Options, LogDet> cluster, String... args) {
    PrintWriter out = writer(System.out);
    PrintWriter err = writer(System.err);
    String[] all = Stream.concat(Stream.of("logdet"), Stream.of(args)).toArray(String[]::new);
    return finish(
        out,
        err,
        () ->
            parser(out, err, Map.of("logdet", output -> new LogdetCommand(output, cluster)))
                .execute(all));
  }

  static int run(String... args) {
    return run(writer(System.out), writer(System.err), args);
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    Optional<LogdetCommand> plain =
        args.length > 0 && args[0].equals("logdet")
            ? LogdetCommand.ofPlain(out, err, Arrays.asList(args).subList(1, args.length))
            : Optional.empty();
    return finish(
        out,
        err,
        () ->
            plain.isPresent()
                ? runPlain(plain.get(), err)
                : parser(out, err, commands(args)).execute(args));
  }

  private static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(stream, true, System.out.charset());
  }

  private static int finish(PrintWriter out, PrintWriter err, IntSupplier command) {
    try {
      int code = command.getAsInt();
      if (out.checkError()) {
        err.println("memdet: Cannot write the result to standard output.");
        return RESOURCE;
      }
      return code;
    } catch (OutOfMemoryError e) {
      err.println(
          "memdet: Java ran out of memory ("
              + e.getMessage()
              + "). Free some, or lower --max-mem.");
      return RESOURCE;
    } finally {
      err.flush();
    }
  }

  private static int runPlain(LogdetCommand command, PrintWriter err) {
    try {
      command.run();
      return 0;
    } catch (RuntimeException e) {
      return failed(e, err);
    }
  }

  /** Reading a subcommand's annotations takes time, so only the one that was named is set up. */
  private static Map<String, Function<Output, Runnable>> commands(String... args) {
    Map<String, Function<Output, Runnable>> commands = new LinkedHashMap<>();
    commands.put("logdet", LogdetCommand::new);
    commands.put("estimate", EstimateCommand::new);
    commands.put("plan", PlanCommand::new);
    commands.put("solve", SolveCommand::new);
    commands.put("compare", CompareCommand::new);
    commands.put("generate", GenerateCommand::new);
    commands.put("demo", DemoCommand::new);
    commands.put("doctor", DoctorCommand::new);
    if (args.length > 0 && commands.containsKey(args[0])) {
      commands.keySet().removeIf(name -> !name.equals(args[0]));
    }
    return commands;
  }

  private static CommandLine parser(
      PrintWriter out, PrintWriter err, Map<String, Function<Output, Runnable>> commands) {
    CommandLine parser = new CommandLine(new Main());
    commands.forEach(
        (name, command) -> parser.addSubcommand(name, command.apply(new Output(out, err, false))));
    if (commands.size() > 1) {
      parser.addSubcommand("completion", new picocli.AutoComplete.GenerateCompletion());
    }
    return parser
        .setOut(out)
        .setErr(err)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((e, _) -> misused(e))
        .setExecutionExceptionHandler((e, command, _) -> failed(e, command.getErr()));
  }

  private static int misused(ParameterException e) {
    CommandLine command = e.getCommandLine();
    command.getErr().println("memdet: " + e.getMessage());
    if (command.getParent() == null) {
      command.usage(command.getErr());
    } else {
      CommandLine.UnmatchedArgumentException.printSuggestions(e, command.getErr());
      command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    }
    return BAD_INPUT;
  }

  private static int failed(Exception e, PrintWriter err) {
    if (e instanceof MemdetException failure) {
      err.println("memdet: " + failure.message(Flags::of));
      return switch (failure.kind()) {
        case INPUT -> BAD_INPUT;
        case NUMERICAL -> NUMERICAL;
        case RESOURCE -> RESOURCE;
      };
    }
    if (e instanceof java.nio.file.InvalidPathException) {
      err.println("memdet: " + e.getMessage() + ". Use a UTF-8 locale.");
      return BAD_INPUT;
    }
    if (e instanceof CancellationException) {
      err.println("memdet: Stopped.");
      return INTERRUPTED;
    }
    err.println("memdet: This is a bug in Memdet. Please report it with what follows.");
    e.printStackTrace(err);
    return BUG;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "memdet "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
