package dev.lockstep.backend.cuda.source;

import dev.lockstep.backend.Programs;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.parallel.Split;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Writes one stage of a program as a device function of the data, the workspace, whether the chain
 * is padding, its stream if the program draws, and the program's arguments. These may be of any
 * type that can be indexed: rows of memory, or an array in registers. A team must meet before the
 * call, and again before it uses what the call wrote.
 */
final class FunctionEmitter {
  static final String DATA_PARAMETERS =
      "const double* __restrict__ reals, const int* __restrict__ ints";

  private final Text text;
  private final DataPool data;
  private final Stages stages;
  private final Schedule schedule;
  private final Layout layout;
  private final boolean draws;

  FunctionEmitter(Text text, DataPool data, Stages stages, Schedule schedule) {
    this.text = text;
    this.data = data;
    this.stages = stages;
    this.schedule = schedule;
    this.layout = new Layout(stages, schedule);
    this.draws = Programs.draws(stages.program());
  }

  /** How a kernel declares the pointer to a program's argument. */
  static String parameter(Buffer argument, String pointer) {
    return (argument.kind() == Buffer.Kind.SHARED ? "const double* " : "double* ") + pointer;
  }

  /** How a kernel passes that pointer on to a device function. */
  static String argument(Buffer argument, String pointer) {
    return argument.kind() == Buffer.Kind.SHARED ? pointer : "rowsOf(" + pointer + ", stride)";
  }

  boolean draws() {
    return draws;
  }

  /** Starts a module whose kernels have the given shape of block. */
  static Text module(Block block, Program program) {
    Text text = new Text();
    text.line("%s", KernelSources.include("team.cuh"));
    text.line("%s", KernelSources.include("arithmetic.cuh"));
    text.line("");
    text.line("using team = Team<%s%s>;", block.workers(), gathers(program) ? ", true" : "");
    return text;
  }

  /** Indices that differ between chains each hold an address, and overflow a team's registers. */
  private static boolean gathers(Program program) {
    Variability variability = Variability.of(program);
    List<Value> indices = new ArrayList<>();
    program.walk(
        statement -> {
          if (statement instanceof Load load) {
            indices.add(load.index());
          }
        });
    return indices.stream().anyMatch(variability::isVarying);
  }

  Layout layout() {
    return layout;
  }

  void emit(String name, int stage) {
    Expressions names = new Expressions();
    List<String> types = new ArrayList<>();
    List<String> parameters = new ArrayList<>(List.of(DATA_PARAMETERS, "Rows work, bool padding"));
    if (draws) {
      parameters.add("Stream stream");
    }
    for (Buffer argument : stages.program().arguments()) {
      parameters.add("A" + types.size() + " " + names.of(argument));
      types.add("class A" + types.size());
    }
    text.line("");
    if (!types.isEmpty()) {
      text.line("template <%s>", String.join(", ", types));
    }
    text.block(
        "__device__ __forceinline__ void " + name + "(" + String.join(", ", parameters) + ")",
        () -> body(stage, names));
  }

  private void body(int stage, Expressions names) {
    List<Statement> code = stages.code().get(stage);
    SerialEmitter serial = new SerialEmitter(text, names, stages);
    buffersOf(code).forEach(buffer -> declare(buffer, names.of(buffer)));
    for (Value value : stages.inherited(stage)) {
      serial.define(value, carrier(value));
    }
    if (schedule.workers() == 1) {
      serial.block(code);
    } else {
      new TeamEmitter(text, names, serial, schedule, layout).block(code);
    }
    for (Statement statement : code) {
      if (statement instanceof Value value && layout.carried().containsKey(value)) {
        text.line("if (team::leads()) %s = %s;", carrier(value), names.of(value));
      }
    }
  }

  private Set<Buffer> buffersOf(List<Statement> code) {
    Set<Buffer> buffers = Layout.touchedBy(code);
    for (Statement outer : code) {
      outer.walk(
          statement -> {
            Split split = schedule.splitOf(statement);
            if (split != null) {
              buffers.addAll(split.perWorker());
            }
          });
    }
    return buffers;
  }

  private void declare(Buffer buffer, String name) {
    String type = Expressions.type(buffer.type());
    if (buffer.kind() == Buffer.Kind.DATA) {
      String pool = buffer.type() == Type.REAL ? "reals" : "ints";
      text.line("const %s* const %s = %s + %sLL;", type, name, pool, data.place(buffer));
    } else if (layout.isInWorkspace(buffer)) {
      text.line("const Rows %s = work.from(%sLL);", name, layout.rowOf(buffer));
    } else if (layout.isInRegisters(buffer)) {
      text.line("%s %s[%s] = {};", type, name, Math.max(1, buffer.size()));
    }
  }

  private String carrier(Value value) {
    return "work[" + layout.carried().get(value) + "]";
  }
}
