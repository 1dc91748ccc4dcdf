package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.stan.syntax.Expr;
import java.util.HashMap;
import java.util.Map;

/**
 * Turns sizes and loop bounds into literals. Nothing else about the data enters the code, so this
 * is asked only where a value decides a shape or a count.
 */
final class Sizes {
  private record Source(Expr expression, HostData host) {}

  private final Frame frame;

  /** Expressions of data alone, such as sum(n), that folding cannot see through. */
  private final Map<Value, Source> sources = new HashMap<>();

  private final Map<Value, Constant> known = new HashMap<>();

  Sizes(Frame frame) {
    this.frame = frame;
  }

  /** Notes the expression that gave an integer, in case that is later used as a size. */
  void note(Value integer, Expr source) {
    if (!(integer instanceof Constant) && followsFromData(source)) {
      sources.putIfAbsent(integer, new Source(source, frame.host()));
    }
  }

  private boolean followsFromData(Expr expression) {
    if (expression instanceof Expr.Variable variable) {
      return frame.isOnHost(variable.name());
    }
    return !(expression instanceof Expr.Call call && Effects.byName(call))
        && expression.children().stream().allMatch(this::followsFromData);
  }

  /** An equal value, with literals for the parts that follow from the data. */
  Value settle(Value value) {
    return settle(value, new HashMap<>());
  }

  private Value settle(Value value, Map<Value, Value> done) {
    Value result = known.containsKey(value) ? known.get(value) : done.get(value);
    if (result == null) {
      result = fold(value, done);
      Source source = sources.get(value);
      if (!(result instanceof Constant) && source != null) {
        // It draws nothing, and whatever it prints is printed where the program runs it.
        Host host = new Host(frame.program, source.host(), 0, line -> {}, frame.recorder);
        result = Constant.integer((int) host.evaluate(source.expression()));
      }
      if (result instanceof Constant constant) {
        known.put(value, constant);
      }
      done.put(value, result);
    }
    return result;
  }

  private Value fold(Value value, Map<Value, Value> done) {
    if (value instanceof Compute compute) {
      Value[] operands = new Value[compute.operands().size()];
      for (int i = 0; i < operands.length; i++) {
        operands[i] = settle(compute.operand(i), done);
      }
      return frame.code.apply(compute.operation(), operands);
    }
    if (value instanceof Load load
        && load.buffer().kind() == Buffer.Kind.DATA
        && settle(load.index(), done) instanceof Constant index
        && index.value() >= 0
        && index.value() < load.buffer().size()) {
      return new Constant(load.type(), frame.element(load.buffer(), index.intValue()));
    }
    return value;
  }
}
