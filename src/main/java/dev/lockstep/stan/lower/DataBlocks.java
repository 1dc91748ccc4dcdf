package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.access.DataSets;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Transform;
import dev.lockstep.model.trace.Variable;
import dev.lockstep.stan.check.CheckedProgram;
import dev.lockstep.stan.check.DeclarationChecker;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Stmt;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads the data and runs the transformed data, on the host and before the model is traced. */
final class DataBlocks {
  private final HostData host = new HostData();
  private final Host runner;
  private final Recorder recorder;

  private DataBlocks(
      CheckedProgram program, long seed, Consumer<String> output, Recorder recorder) {
    this.recorder = recorder;
    runner = new Host(program, host, seed, output, recorder);
  }

  static HostData run(
      CheckedProgram program, DataSet data, long seed, Consumer<String> output, Recorder recorder) {
    DataBlocks blocks = new DataBlocks(program, seed, output, recorder);
    List<Stmt.Declaration> declarations = Lowering.declarations(program.statements(Block.DATA));
    InferredSizes sizes = new InferredSizes(declarations, data);
    for (Stmt.Declaration declaration : declarations) {
      try {
        blocks.read(declaration, sizes.data());
        blocks.checkData(declaration, sizes.data());
      } catch (InputException e) {
        throw sizes.explain(e, declaration);
      }
    }
    List<Stmt> transformed = program.statements(Block.TRANSFORMED_DATA);
    transformed.forEach(blocks::execute);
    Lowering.declarations(transformed).forEach(blocks::checkTransformed);
    return blocks.host;
  }

  private void read(Stmt.Declaration declaration, DataSet data) {
    String name = declaration.name();
    Shape shape = runner.run(frame -> new Expressions(frame).shape(declaration.type().sizes()));
    Builder blame = new Builder();
    blame.at(declaration.at());
    int[] sizes = shape.sizes(blame, name);
    Type type = DeclarationChecker.typeOf(declaration.type()).numbers();
    double[] values = values(data, name, type, sizes);
    recorder.read(name, type, sizes, values);
    host.put(name, new HostData.Entry(type, sizes, values));
  }

  static double[] values(DataSet data, String name, Type type, int[] sizes) {
    if (type != Type.INT) {
      return data.reals(name, sizes);
    }
    int[] integers = data.integers(name, sizes);
    double[] values = new double[integers.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = integers[i];
    }
    return values;
  }

  /** Blames a broken constraint on the data file's line that holds the element last read. */
  private void checkData(Stmt.Declaration declaration, DataSet data) {
    String name = declaration.name();
    HostData.Entry lastRead = new HostData.Entry(Type.INT, new int[0], new double[] {-1});
    try {
      runner.run(frame -> watchCheck(frame, declaration, lastRead));
    } catch (InputException e) {
      int position = (int) lastRead.values[0];
      if (position < 0 || DataSets.location(data, name, position).isEmpty()) {
        throw e;
      }
      throw new InputException(
          DataSets.location(data, name, position).orElseThrow(),
          e.problem() + " (declared at " + declaration.at() + ")");
    }
  }

  private static HostData.Entry watchCheck(
      Frame frame, Stmt.Declaration declaration, HostData.Entry lastRead) {
    String name = declaration.name();
    Transform constraint = Constraints.of(declaration.type(), new Expressions(frame));
    Buffer cursor = frame.output("a cursor", lastRead);
    Tensor value = frame.read(name);
    Tensor watched =
        Tensor.lazy(
            frame.code,
            value.type(),
            value.shape(),
            index -> {
              frame.code.store(cursor, 0, value.shape().offset(frame.code, index));
              return value.at(index);
            });
    frame.code.at(declaration.at());
    constraint.check(frame.trace, name, watched);
    return lastRead;
  }

  private void checkTransformed(Stmt.Declaration declaration) {
    runner.run(
        frame -> {
          Lowering.check(frame, new Expressions(frame), declaration);
          return declaration;
        });
  }

  /** Runs as little as possible at a time, since any result may be the next statement's size. */
  private void execute(Stmt statement) {
    if (statement instanceof Stmt.Sequence) {
      statement.children().forEach(this::execute);
      Lowering.declarations(statement.children()).forEach(local -> host.remove(local.name()));
    } else if (statement instanceof Stmt.If branch) {
      boolean holds = runner.evaluate(branch.condition()) != 0;
      execute(holds ? branch.then() : branch.otherwise());
    } else {
      runner.run(frame -> trace(frame, statement)).forEach(host::put);
    }
  }

  /** Traces a statement, and gives the variables that it declares or changes. */
  private static Map<String, HostData.Entry> trace(Frame frame, Stmt statement) {
    List<String> results =
        statement instanceof Stmt.Declaration declaration
            ? declaration.leaves().stream().map(Stmt.Declaration::name).toList()
            : Names.assignedIn(List.of(statement)).stream()
                .flatMap(name -> frame.host().leavesOf(name).stream())
                .toList();
    for (String name : results) {
      if (frame.isOnHost(name)) {
        Tensor old = frame.read(name);
        Variable variable = frame.trace.variable(name, old.type(), old.shape());
        variable.assign(old);
        frame.define(name, variable);
      }
    }
    new Statements(frame, new Expressions(frame)).lower(List.of(statement));
    Map<String, HostData.Entry> entries = new HashMap<>();
    results.forEach(name -> entries.put(name, frame.export(name, frame.read(name))));
    return entries;
  }
}
