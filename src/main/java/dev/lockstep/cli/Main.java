package dev.lockstep.cli;

import dev.lockstep.error.InputException;
import dev.lockstep.error.LockstepException;
import dev.lockstep.io.checkpoint.CheckpointLock;
import dev.lockstep.io.output.Drafts;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a command, and turns each kind of failure into a message and an exit status. */
@Command(
    name = "lockstep",
    description = "Runs thousands of MCMC chains as the lanes of one array program.",
    footer = {
      "lockstep sample model.stan --data data.json --output draws.nc",
      "lockstep diagnose draws.nc --report report.html",
      "lockstep sample --help"
    },
    versionProvider = Main.Version.class,
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT)
public final class Main {
  private static final List<Class<? extends Subcommand>> COMMANDS =
      List.of(
          SampleCommand.class,
          DiagnoseCommand.class,
          LaplaceCommand.class,
          StudyCommand.class,
          CompareCommand.class,
          CheckCommand.class,
          DevicesCommand.class,
          CompletionCommand.class);

  private Main() {}

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"lockstep " + Objects.requireNonNullElse(version, "(unpackaged)")};
    }
  }

  public static void main(String[] arguments) {
    Launcher.restoreStandardError();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  Drafts.abandon();
                  CheckpointLock.abandon();
                }));
    Charset charset = Charset.defaultCharset();
    System.exit(
        run(
            new PrintWriter(System.out, true, charset),
            new PrintWriter(System.err, true, charset),
            arguments));
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine commandLine =
        commandsFor(arguments)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setHelpSectionKeys(List.of("page"))
            .setHelpSectionMap(Map.of("page", help -> HelpPage.of(help.commandSpec())))
            .setParameterExceptionHandler(
                (mistake, unused) -> explainBadCall(mistake, new Terminal(err)))
            .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure, err));
    if (arguments.length == 0) {
      commandLine.usage(err);
      return ExitCode.USAGE;
    }
    try {
      int status = commandLine.execute(arguments);
      if (!out.checkError()) {
        return status;
      }
      int failed = explain(new LockstepException("standard output cannot be written"), err);
      // A signal often takes the terminal or the pipe's reader with it.
      return Interrupts.isSignal(status) ? status : failed;
    } catch (OutOfMemoryError failure) {
      return explain(failure, err);
    }
  }

  /** Describing a command to picocli takes time, so a call that names one gets no other. */
  private static CommandLine commandsFor(String... arguments) {
    for (Class<? extends Subcommand> command : COMMANDS) {
      if (arguments.length > 0
          && command.getAnnotation(Command.class).name().equals(arguments[0])) {
        return new CommandLine(new Main()).addSubcommand(command);
      }
    }
    return allCommands();
  }

  static CommandLine allCommands() {
    CommandLine root = new CommandLine(new Main());
    COMMANDS.forEach(root::addSubcommand);
    return root;
  }

  private static int explainBadCall(ParameterException mistake, PrintWriter err) {
    err.println("error: " + mistake.getMessage());
    UnmatchedArgumentException.printSuggestions(mistake, err);
    err.println("Try '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  static int explain(Throwable failure, PrintWriter err) {
    if (failure instanceof LockstepException) {
      err.println("error: " + failure.getMessage());
    } else if (ranOutOfMemory(failure)) {
      err.println(
          "error: out of memory in a heap of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MiB; use fewer --chains or --draws, raise --thin, or allow more with"
              + " JAVA_OPTS=-Xmx<size>");
    } else {
      err.println("error: this is a bug in Lockstep; please report it with what follows");
      failure.printStackTrace(new Terminal(err));
    }
    return failure instanceof InputException ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }

  private static boolean ranOutOfMemory(Throwable failure) {
    return failure instanceof OutOfMemoryError
        || (failure.getCause() != null && ranOutOfMemory(failure.getCause()));
  }
}
