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
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The memdet command: it picks a subcommand, runs it, and ends with an exit code. */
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
    return execute(out, err, Map.of("logdet", output -> new LogdetCommand(output, cluster)), all);
  }

  /** Runs the command in this process, and returns the exit code. */
  public static int run(String... args) {
    return run(writer(System.out), writer(System.err), args);
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {

    Optional<LogdetCommand> plain =
        args.length > 0 && args[0].equals("logdet")
            ? LogdetCommand.ofPlain(out, err, Arrays.asList(args).subList(1, args.length))
            : Optional.empty();
    return plain.isPresent()
        ? exitCode(out, err, args, plain.get())
        : execute(out, err, commands(args), args);
  }

  private static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(stream, true, System.out.charset());
  }

  private static int exitCode(PrintWriter out, PrintWriter err, String[] args, Runnable command) {
    try {
      command.run();
      if (out.checkError()) {
        throw new MemdetException(
            MemdetException.Kind.RESOURCE, "Cannot write the result to standard output.");
      }
      return 0;
    } catch (RuntimeException | OutOfMemoryError e) {
      return Failure.of(e).report(err, Arrays.asList(args).contains("--json"));
    } finally {
      err.flush();
    }
  }

  /** Reading a subcommand's annotations takes time, so only the one that was named is set up. */
  private static Map<String, Function<Output, Runnable>> commands(String... args) {
    Map<String, Function<Output, Runnable>> commands = new LinkedHashMap<>();
    commands.put("logdet", LogdetCommand::new);
    commands.put("estimate", EstimateCommand::new);
    commands.put("plan", PlanCommand::new);
    commands.put("solve", SolveCommand::new);
    commands.put("inverse", InverseCommand::new);
    commands.put("compare", CompareCommand::new);
    commands.put("generate", GenerateCommand::new);
    commands.put("demo", DemoCommand::new);
    commands.put("doctor", DoctorCommand::new);
    if (args.length > 0 && commands.containsKey(args[0])) {
      commands.keySet().removeIf(name -> !name.equals(args[0]));
    }
    return commands;
  }

  private static int execute(
      PrintWriter out,
      PrintWriter err,
      Map<String, Function<Output, Runnable>> commands,
      String... args) {
    CommandLine parser = new CommandLine(new Main());
    commands.forEach(
        (name, command) -> parser.addSubcommand(name, command.apply(new Output(out, err, false))));
    if (commands.size() > 1) {
      parser.addSubcommand("completion", new AutoComplete.GenerateCompletion());
      parser.addSubcommand("help", new CommandLine.HelpCommand());
    }
    parser
        .setOut(out)
        .setErr(err)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false);
    return exitCode(out, err, args, () -> parseAndRun(parser, args));
  }

  /** Unlike picocli's own way, this lets a subcommand's exception out as it was thrown. */
  private static void parseAndRun(CommandLine parser, String... args) {
    try {
      new CommandLine.RunLast().execute(parser.parseArgs(args));
    } catch (CommandLine.ExecutionException e) {
      throw e.getCause() instanceof RuntimeException thrown ? thrown : e;
    }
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
