package dev.lockstep.backend;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A lowered program with something to run it on.
 *
 * @param arguments for each argument, its shared values or its {@code [row][chain]} values
 */
public record ProgramCase(Program program, Data data, int chains, List<double[]> arguments) {
  private static final long SEED = 0x1234_5678_9ABCL;
  private static final long ITERATION = 5_000_000_007L;

  /** Gives every argument seeded values. */
  public static ProgramCase seeded(Program program, Data data, int chains) {
    List<double[]> arguments = new ArrayList<>();
    for (Buffer argument : program.arguments()) {
      int copies = argument.kind() == Buffer.Kind.SHARED ? 1 : chains;
      arguments.add(BackendContract.values(arguments.size(), argument.size() * copies));
    }
    return new ProgramCase(program, data, chains, arguments);
  }

  /** What each argument holds after one run on a backend. */
  public List<double[]> runOn(Backend backend) {
    try (Ensemble ensemble = backend.ensemble(chains, SEED, data)) {
      Kernel kernel = ensemble.kernel(program);
      Operand[] operands = new Operand[arguments.size()];
      Arrays.setAll(
          operands,
          i ->
              isShared(i)
                  ? BackendContract.shared(ensemble, arguments.get(i))
                  : BackendContract.field(ensemble, arguments.get(i)));
      ensemble.forEachTile(tile -> tile.run(kernel, operands, Purpose.GENERATED, ITERATION));
      return IntStream.range(0, operands.length)
          .mapToObj(
              i -> operands[i] instanceof Field field ? ensemble.read(field) : arguments.get(i))
          .toList();
    }
  }

  /** Checks every argument of every chain against the interpreter. */
  public void checkOn(Backend backend) {
    check(runOn(backend));
  }

  /** Checks cases for equally many chains as one program, which saves compilations. */
  public static void checkTogether(List<ProgramCase> cases, Backend backend) {
    Data data = new Data();
    for (ProgramCase each : cases) {
      each.program
          .buffers(Buffer.Kind.DATA)
          .forEach(buffer -> data.put(buffer, each.data.get(buffer)));
    }
    Program program =
        new Program(
            "together",
            cases.stream().flatMap(each -> each.program.arguments().stream()).toList(),
            cases.stream().flatMap(each -> each.program.body().stream()).toList());
    List<double[]> arguments = cases.stream().flatMap(each -> each.arguments.stream()).toList();
    List<double[]> results =
        new ProgramCase(program, data, cases.get(0).chains, arguments).runOn(backend);
    int first = 0;
    for (ProgramCase each : cases) {
      each.check(results.subList(first, first + each.arguments.size()));
      first += each.arguments.size();
    }
  }

  private void check(List<double[]> actual) {
    Interpreter interpreter = new Interpreter(program, data);
    for (int chain = 0; chain < chains; chain++) {
      double[][] expected = ofChain(arguments, chain);
      int id = chain;
      interpreter.setUniforms(
          n -> ReferenceRandom.uniform(SEED, Purpose.GENERATED, ITERATION, id, n));
      interpreter.run(expected);
      double[][] found = ofChain(actual, chain);
      for (int i = 0; i < expected.length; i++) {
        String what = program.name() + ", chain " + chain + ", " + program.arguments().get(i);
        BackendContract.assertClose(what, found[i], expected[i]);
      }
    }
  }

  private double[][] ofChain(List<double[]> all, int chain) {
    return IntStream.range(0, all.size())
        .mapToObj(
            i -> isShared(i) ? all.get(i) : BackendContract.ofChain(all.get(i), chains, chain))
        .toArray(double[][]::new);
  }

  private boolean isShared(int argument) {
    return program.arguments().get(argument).kind() == Buffer.Kind.SHARED;
  }
}
