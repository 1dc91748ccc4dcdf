package dev.lockstep.stan.lower;

import dev.lockstep.compiler.data.Workload;
import dev.lockstep.compiler.ir.Aside;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.error.Location;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import dev.lockstep.model.trace.Variable;
import dev.lockstep.stan.check.CheckedProgram;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * One trace, and what each name stands for in it. The model has one; so does each piece of work
 * that runs on the host. Stan has no shadowing, so a name needs no unbinding when its scope ends.
 */
final class Frame {
  /** The name of the buffer behind target(), which no variable can have. */
  static final String TARGET = "target";

  final CheckedProgram program;
  final Recorder recorder;
  final Trace trace = new Trace(1);
  final Builder code = trace.code();

  private final Map<HostData.Entry, Buffer> dataBuffers = new HashMap<>();
  private final Data data = new Data();
  private final List<Buffer> outputs = new ArrayList<>();
  private final List<double[]> outputValues = new ArrayList<>();

  private Map<String, Tensor> values = new HashMap<>();
  private NavigableMap<String, Variable> variables = new TreeMap<>();
  private HostData host;
  private @Nullable Buffer target;

  /** Where the model's print statements are noted, or null on the host, where they run. */
  private final @Nullable Set<Location> silentPrints;

  private final double[] outOfRoom = new double[1];
  private final Buffer outOfRoomCell =
      output("a flag", new HostData.Entry(Type.INT, new int[0], outOfRoom));
  private @Nullable Transcript transcript;

  private Frame(
      CheckedProgram program,
      HostData host,
      Rooms rooms,
      Recorder recorder,
      @Nullable Set<Location> silentPrints) {
    this.program = program;
    this.host = host;
    this.recorder = recorder;
    this.silentPrints = silentPrints;
    code.setRooms((sizes, name) -> rooms.request(this, sizes, name));
  }

  static Frame onHost(CheckedProgram program, HostData host, Rooms rooms, Recorder recorder) {
    return new Frame(program, host, rooms, recorder, null);
  }

  static Frame ofModel(
      CheckedProgram program,
      HostData host,
      Rooms rooms,
      Recorder recorder,
      Set<Location> silentPrints) {
    return new Frame(program, host, rooms, recorder, silentPrints);
  }

  /** Whether print statements write anything here. */
  boolean prints() {
    return silentPrints == null;
  }

  void print(Stmt.Message statement, List<Tensor> printed) {
    recorder.giveUp();
    if (silentPrints != null) {
      silentPrints.add(statement.at());
      return;
    }
    if (transcript == null) {
      transcript = new Transcript(this);
    }
    transcript.print(new Wording(program, statement), printed);
  }

  /** Emits a check of room, which a run on the host tells apart from the program's own faults. */
  void requireRoom(Require check) {
    if (silentPrints != null) {
      code.require(check);
      return;
    }
    code.branch(
        check.condition(),
        () -> {},
        () -> {
          code.store(outOfRoomCell, 0, Constant.integer(1));
          code.require(check);
        });
  }

  boolean ranOutOfRoom() {
    return outOfRoom[0] != 0;
  }

  /** The variables in scope whose values the host knows. */
  HostData host() {
    return host;
  }

  /** Traces a function's body, which sees only the names that it defines and those given. */
  void inFunction(HostData arguments, Runnable body) {
    Map<String, Tensor> outerValues = values;
    NavigableMap<String, Variable> outerVariables = variables;
    HostData outerHost = host;
    values = new HashMap<>();
    variables = new TreeMap<>();
    host = arguments;
    try {
      body.run();
    } finally {
      values = outerValues;
      variables = outerVariables;
      host = outerHost;
    }
  }

  /** Starts the running log density that target() reads. */
  void trackTarget() {
    target = trace.mirrorLogDensity(TARGET);
  }

  Tensor target() {
    return trace.scalar(code.load(Objects.requireNonNull(target), 0));
  }

  /** Binds a name to a value that nothing will change. */
  void define(String name, Tensor value) {
    variables.remove(name);
    values.put(name, value);
  }

  /** Binds a name to memory. */
  void define(String name, Variable variable) {
    values.remove(name);
    variables.put(name, variable);
  }

  Variable variable(String name) {
    return Objects.requireNonNull(variables.get(name));
  }

  Tensor read(String name) {
    if (variables.containsKey(name)) {
      return variable(name).view();
    }
    Tensor value = values.get(name);
    if (value != null) {
      return value;
    }
    HostData.Entry entry = Objects.requireNonNull(host.get(name));
    Buffer buffer = dataBuffers.computeIfAbsent(entry, unused -> upload(name, entry));
    return Tensor.over(code, buffer, Shape.fixed(entry.sizes));
  }

  /** Whether a name's value is known on the host, and stays as it is throughout this trace. */
  boolean isOnHost(String name) {
    return !host.leavesOf(name).isEmpty()
        && Names.within(variables.navigableKeySet(), name).isEmpty();
  }

  /**
   * Whether a name is or holds a container that may be assigned while a lazy view of it is alive.
   */
  boolean isMutableContainer(String name) {
    return Names.within(variables.navigableKeySet(), name).stream()
        .anyMatch(leaf -> variable(leaf).shape().rank() > 0);
  }

  /** One value of the data, on which the trace then depends. */
  double element(Buffer dataBuffer, int index) {
    return recorder.look(data.get(dataBuffer), index);
  }

  /** All the values of a buffer. A trace that has seen them serves no other data set. */
  double[] contents(Buffer dataBuffer) {
    recorder.giveUp();
    return data.get(dataBuffer);
  }

  /** Makes a buffer through which {@link #run} writes to the entry's values. */
  Buffer output(String name, HostData.Entry entry) {
    Buffer buffer = new Buffer(name, Buffer.Kind.STATE, entry.type, entry.values.length);
    outputs.add(buffer);
    outputValues.add(entry.values);
    return buffer;
  }

  /** An entry that holds the tensor's elements once {@link #run} has returned. */
  HostData.Entry export(String name, Tensor tensor) {
    Shape shape = tensor.shape();
    HostData.Entry entry =
        new HostData.Entry(
            tensor.type(), shape.sizes(code, name), new double[shape.capacity(code, name)]);
    Buffer buffer = output("an output", entry);
    shape.forEach(code, i -> code.store(buffer, shape.offset(code, i), tensor.at(i)));
    return entry;
  }

  /** Runs what has been traced, on the host. A failed check is an {@code InputException}. */
  void run(IntToDoubleFunction uniforms, Consumer<String> printed) {
    Program piece = Workload.onHost(new Aside.Resolver().rewrite(code.build("host", outputs)));
    double[][] arguments = outputValues.toArray(double[][]::new);
    recorder.run(piece, data, arguments);
    Interpreter interpreter = new Interpreter(piece, data);
    interpreter.setUniforms(uniforms);
    try {
      interpreter.run(arguments);
    } finally {
      if (transcript != null && !ranOutOfRoom()) {
        transcript.replay(printed);
      }
    }
  }

  private Buffer upload(String name, HostData.Entry entry) {
    Shape flat = Shape.fixed(entry.values.length);
    Buffer buffer = trace.data(name, entry.type, flat, entry.values).buffer();
    data.put(buffer, entry.values);
    return buffer;
  }
}
