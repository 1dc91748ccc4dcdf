package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Small models written straight in the IR. */
public final class Traces {
  public final Builder code = new Builder();
  public final Data data = new Data();
  public final Buffer position;
  public final Buffer reported = Buffer.state("reported", 2);
  private final Buffer logDensity = Buffer.state("target", 1);

  public Traces(int dimension) {
    position = Buffer.input("position", dimension);
  }

  public Value parameter(int index) {
    return code.load(position, index);
  }

  public Buffer reals(int size) {
    return data.add("y", Type.REAL, new SplittableRandom(size).doubles(size, 0.5, 2).toArray());
  }

  public void add(Value term) {
    code.addTo(logDensity, 0, term);
  }

  public CompiledModel compile() {
    List<String> names = IntStream.range(0, position.size()).mapToObj(i -> "q" + i).toList();
    Program program = code.build("model", List.of(position, logDensity, reported));
    return Compiler.compile(bare(program, data, names, List.of("kept", "generated"), 1), false);
  }

  /** A model that is a bare program, with no declared parameters. */
  public static TracedModel bare(
      Program program,
      Data data,
      List<String> coordinates,
      List<String> columns,
      int firstGenerated) {
    Annotations none = new Annotations(program, List.of(), Set.of());
    return new TracedModel(program, data, coordinates, columns, firstGenerated, none);
  }

  /** Emits a loop whose chains are refused if they reach its limit. */
  public static void loopWhile(Builder code, Supplier<Value> condition, Runnable body) {
    code.loopWhile(
        buffer -> true,
        counter -> condition.get(),
        Fault.Effect.REJECT,
        counter -> {
          body.run();
          return Constant.FALSE;
        });
  }

  public static long count(Program program, Predicate<Statement> which) {
    List<Statement> all = new ArrayList<>();
    program.walk(all::add);
    return all.stream().filter(which).count();
  }

  public static long count(Program program, Op op) {
    return count(program, s -> s instanceof Compute compute && compute.operation() == op);
  }

  /** The values that a program keeps for each chain. */
  public static int workspace(Program program) {
    return program.buffers(Buffer.Kind.LOCAL).stream().mapToInt(Buffer::size).sum();
  }
}
