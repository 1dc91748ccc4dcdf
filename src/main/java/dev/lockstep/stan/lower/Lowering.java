package dev.lockstep.stan.lower;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.DeepStack;
import dev.lockstep.error.limit.Heap;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Transform;
import dev.lockstep.stan.check.CheckedProgram;
import dev.lockstep.stan.syntax.BaseType;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.Stmt;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Traces the blocks of a program, in order, into one model. */
final class Lowering {
  private static final int MOST_SHALLOW_TOKENS = 400;

  private final Frame frame;
  private final Expressions expressions;
  private final Statements statements;

  private Lowering(Frame frame) {
    this.frame = frame;
    this.expressions = new Expressions(frame);
    this.statements = new Statements(frame, expressions);
  }

  /** Traces a program with its data, and throws an {@code InputException} if they do not fit. */
  static TracedModel trace(
      CheckedProgram program, DataSet data, long seed, Consumer<String> output, Recorder recorder) {
    // A study traces thousands of times, and a thread for each would show.
    if (program.tokens() <= MOST_SHALLOW_TOKENS && program.statements(Block.FUNCTIONS).isEmpty()) {
      return traceHere(program, data, seed, output, recorder);
    }
    return DeepStack.run(
        caller ->
            traceHere(
                program, data, seed, line -> caller.execute(() -> output.accept(line)), recorder));
  }

  private static TracedModel traceHere(
      CheckedProgram program, DataSet data, long seed, Consumer<String> output, Recorder recorder) {
    try {
      HostData host = DataBlocks.run(program, data, seed, output, recorder);
      Set<Location> prints = new LinkedHashSet<>();
      TracedModel model =
          Rooms.fit(rooms -> traceBlocks(Frame.ofModel(program, host, rooms, recorder, prints)));
      prints.forEach(
          at ->
              output.accept(
                  at
                      + ": print writes nothing after transformed data, where all chains run at once"));
      return model;
    } catch (StackOverflowError e) {
      // The parser bounds each statement, but not a chain of thousands that each use the last.
      throw new InputException(
          new Location(program.file(), 0, 0),
          "too many statements or calls build on one another; write them as a loop");
    } catch (OutOfMemoryError e) {
      // Each variable was seen to fit, but not all of them together.
      throw Heap.exceeded(new Location(program.file(), 0, 0), "the model with its data");
    } catch (Calls.TooDeep e) {
      throw new InputException(e.at(), e.problem());
    }
  }

  private static TracedModel traceBlocks(Frame frame) {
    CheckedProgram program = frame.program;
    if (program.readsTarget()) {
      frame.trackTarget();
    }
    Lowering lowering = new Lowering(frame);
    Stream.of(Block.PARAMETERS, Block.TRANSFORMED_PARAMETERS, Block.GENERATED_QUANTITIES)
        .flatMap(block -> program.statements(block).stream())
        .forEach(lowering::nameElements);
    declarations(program.statements(Block.PARAMETERS)).forEach(lowering::parameter);
    lowering.reported(program.statements(Block.TRANSFORMED_PARAMETERS));
    lowering.statements.lower(program.statements(Block.MODEL));
    frame.trace.beginGenerated();
    lowering.reported(program.statements(Block.GENERATED_QUANTITIES));
    return frame.trace.finish();
  }

  /** The leaves of the declarations that are not nested in another statement. */
  static List<Stmt.Declaration> declarations(List<Stmt> statements) {
    return statements.stream()
        .filter(Stmt.Declaration.class::isInstance)
        .flatMap(statement -> ((Stmt.Declaration) statement).leaves().stream())
        .toList();
  }

  /** Emits the check of a variable against its constraint, as Stan does when a block ends. */
  static void check(Frame frame, Expressions expressions, Stmt.Declaration declaration) {
    Transform constraint = Constraints.of(declaration.type(), expressions);
    frame.code.at(declaration.at());
    constraint.check(frame.trace, declaration.name(), frame.read(declaration.name()));
  }

  private void nameElements(Stmt statement) {
    if (statement instanceof Stmt.Declaration declaration
        && declaration.type().base() == BaseType.TUPLE) {
      Iterator<String> patterns = declaration.type().elementPatterns(declaration.name()).iterator();
      declaration.leaves().forEach(leaf -> frame.trace.nameElements(leaf.name(), patterns.next()));
    }
  }

  private void parameter(Stmt.Declaration declaration) {
    Shape shape = expressions.shape(declaration.type().sizes());
    Transform constraint =
        declaration.type().base() == BaseType.INT
            ? IntegerBounds.of(declaration.type(), expressions)
            : Constraints.of(declaration.type(), expressions);
    frame.code.at(declaration.at());
    frame.define(declaration.name(), frame.trace.parameter(declaration.name(), shape, constraint));
  }

  private void reported(List<Stmt> block) {
    statements.lower(block);
    for (Stmt.Declaration declaration : declarations(block)) {
      Tensor value = frame.read(declaration.name());
      // No later block can assign it.
      frame.define(declaration.name(), value);
      check(frame, expressions, declaration);
      frame.trace.report(declaration.name(), value);
    }
  }
}
