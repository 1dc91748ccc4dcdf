package dev.lockstep.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.IExitCodeGenerator;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that either succeeds or throws. {@link Main} explains what it throws. */
abstract class Subcommand implements Runnable, IExitCodeGenerator {
  @Spec CommandSpec spec = CommandSpec.create();

  /** The exit status, if the command does not throw: that of its {@link Interrupts}, or 0. */
  int status;

  /** Writes results to {@code out}, and progress and warnings to {@code err}. */
  abstract void run(PrintWriter out, PrintWriter err);

  /** The help of the options that it shares with other commands, where theirs would be untrue. */
  Map<String, String> ownHelp() {
    return Map.of();
  }

  static void warn(PrintWriter err, List<String> warnings) {
    warnings.forEach(warning -> err.println("warning: " + warning));
  }

  @Override
  public final void run() {
    run(new Terminal(spec.commandLine().getOut()), new Terminal(spec.commandLine().getErr()));
  }

  @Override
  public final int getExitCode() {
    return status;
  }
}
