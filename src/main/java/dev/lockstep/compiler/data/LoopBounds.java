package dev.lockstep.compiler.data;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.HostProgram;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Variability;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * The most iterations that each loop makes on the model's data, which sizes the tape.
 *
 * @param longest for each loop whose length depends on the data
 */
public record LoopBounds(Map<Counter, Integer> longest) {
  public static LoopBounds measure(Program program, Variability variability, Data data) {
    return new Gauge(program, variability).measure(data, length -> length);
  }

  public int of(Loop loop) {
    Integer measured = longest.get(loop.counter());
    return measured == null ? ((Constant) loop.count()).intValue() : measured;
  }

  /** Measures the loops of one program on any data of its shape. */
  public static final class Gauge extends UniformSlice {
    private final Map<Buffer, Counter> cells = new LinkedHashMap<>();
    private final Program slice;
    private final HostProgram runner;

    public Gauge(Program program, Variability variability) {
      super(variability);
      slice = slice(program, cells.keySet());
      runner = new HostProgram(slice);
    }

    /** The bounds, each with the room that {@code widen} gives it. */
    public LoopBounds measure(Data data, IntUnaryOperator widen) {
      double[][] lengths = runner.results(data);
      Map<Counter, Integer> longest = new HashMap<>();
      for (int i = 0; i < lengths.length; i++) {
        Counter counter = requireNonNull(cells.get(slice.arguments().get(i)));
        longest.put(counter, widen.applyAsInt((int) lengths[i][0]));
      }
      return new LoopBounds(longest);
    }

    @Override
    protected void loop(Loop loop) {
      boolean endsOnData = loop.exit().filter(exit -> !differs(exit)).isPresent();
      if (loop.count() instanceof Constant && !endsOnData) {
        super.loop(loop);
        return;
      }
      Buffer cell = new Buffer("longest", Buffer.Kind.STATE, Type.INT, 1);
      cells.put(cell, loop.counter());
      code.loop(
          copyOf(loop.count()),
          counter -> {
            bind(loop.counter(), counter);
            code.store(cell, 0, code.max(code.load(cell, 0), code.add(counter, 1)));
            block(loop.body());
          });
    }
  }
}
