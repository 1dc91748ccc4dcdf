package dev.lockstep.stan;

import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.DeepStack;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.data.TextFile;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.check.CheckedProgram;
import dev.lockstep.stan.lower.Traces;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.Parser;
import dev.lockstep.stan.syntax.Stmt;
import dev.lockstep.stan.syntax.SyntaxTree;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A Stan program that has been parsed and type-checked. It is immutable, and can be given any
 * number of data sets.
 *
 * <pre>{@code
 * StanProgram program = StanProgram.read(Path.of("eight_schools.stan"));
 * Model model = program.withData(DataSet.read(Path.of("eight_schools.json")));
 * }</pre>
 */
public final class StanProgram {
  private final CheckedProgram checked;
  private final Traces traces;
  private final Consumer<String> output;

  private StanProgram(CheckedProgram checked, Consumer<String> output) {
    this.checked = checked;
    this.traces = new Traces(checked);
    this.output = output;
  }

  private static StanProgram of(Supplier<SyntaxTree> parser) {
    return new StanProgram(
        DeepStack.run(caller -> CheckedProgram.of(parser.get())), line -> System.err.println(line));
  }

  /**
   * Reads and checks the program in a file, with the files that it includes.
   *
   * @throws InputException at the first mistake, or the first feature that is not supported
   */
  public static StanProgram read(Path file) {
    return of(() -> Parser.parse(file));
  }

  /**
   * Checks the text of a program, which cannot include files.
   *
   * @param name what messages call the program, in the place of a file's name
   * @throws InputException at the first mistake, or the first feature that is not supported
   */
  public static StanProgram parse(String name, String text) {
    return of(() -> Parser.parse(name, TextFile.clean(text)));
  }

  /**
   * This program with the lines of its print statements sent somewhere other than standard error.
   */
  public StanProgram printingTo(Consumer<String> lines) {
    return new StanProgram(checked, Objects.requireNonNull(lines));
  }

  /**
   * The names that the data block declares, in order. A tuple has those of its members, such as
   * {@code t.1}.
   */
  public List<String> dataNames() {
    return checked.statements(Block.DATA).stream()
        .filter(Stmt.Declaration.class::isInstance)
        .flatMap(statement -> ((Stmt.Declaration) statement).leaves().stream())
        .map(Stmt.Declaration::name)
        .toList();
  }

  /**
   * Checks the data against its declarations, runs the transformed data, and gives the model. Sizes
   * and indices in the later blocks are checked when the model is compiled for sampling.
   *
   * @throws InputException if a variable is absent, has the wrong shape or breaks its constraint
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
   */
  public Model withData(DataSet data) {
    return withData(data, 0);
  }

  /**
   * The same as {@link #withData(DataSet)}, with a seed other than 0 for the random numbers of the
   * transformed data. They are drawn once, and all chains share them.
   */
  public Model withData(DataSet data, long seed) {
    return Models.of(traces.bind(data, seed, output));
  }
}
