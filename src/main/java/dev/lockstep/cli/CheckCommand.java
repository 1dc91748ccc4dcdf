package dev.lockstep.cli;

import dev.lockstep.backend.select.Backends;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.GradientCheck;
import dev.lockstep.error.LockstepException;
import dev.lockstep.model.access.Models;
import java.io.PrintWriter;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description = {
      "Parses and type-checks a model.",
      "With --data or --emit, it also compiles the model and tests its gradient against finite"
          + " differences."
    },
    footer = {
      "lockstep check model.stan",
      "lockstep check model.stan --data data.json",
      "lockstep check model.stan --data data.json --emit cuda"
    })
final class CheckCommand extends Subcommand {
  private static final long SEED = 1;

  private enum Form {
    IR,
    CUDA
  }

  static final class Forms implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Choices.words(Form.class).iterator();
    }
  }

  @Mixin ModelFiles files = new ModelFiles();

  @Option(
      names = "--emit",
      paramLabel = "FORM",
      completionCandidates = Forms.class,
      description = "Print the compiled model: ir or cuda.")
  @Nullable String emit;

  @Override
  void run(PrintWriter out, PrintWriter err) {
    Form form = emit == null ? null : Choices.choose("--emit", emit, Form.class);
    if (form == null && files.data.isEmpty()) {
      files.program();
      out.println(files.source + ": the syntax and types are right; --data checks the rest");
      return;
    }
    CompiledModel model = Compiler.compile(Models.traced(files.model(0)));
    if (form == null) {
      out.println(checkGradient(model));
      return;
    }
    switch (form) {
      case IR -> model.programs().forEach(out::println);
      case CUDA -> out.println(Backends.cudaSource(model));
    }
    err.println(checkGradient(model));
  }

  private String checkGradient(CompiledModel model) {
    if (model.dimension() == 0) {
      return files.source + ": compiled, but it has no parameters to sample";
    }
    GradientCheck check = GradientCheck.of(model, SEED);
    if (!check.passed()) {
      throw new LockstepException(
          files.source
              + ": the gradient along "
              + check.direction()
              + " is "
              + check.compiled()
              + ", but finite differences give "
              + check.differenced()
              + "; look for a jump or a kink in the density");
    }
    return files.source
        + ": compiled; the gradient, of dimension "
        + model.dimension()
        + ", agrees with finite differences";
  }
}
