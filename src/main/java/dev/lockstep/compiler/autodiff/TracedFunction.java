package dev.lockstep.compiler.autodiff;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Operation;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.ProductLoops;
import dev.lockstep.error.Location;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A user's function, traced once for a solver, which then emits it and its directional derivatives
 * wherever it needs them. Each argument of a call gives the element at an index, and the result
 * comes in a new buffer.
 */
public final class TracedFunction {
  private final Builder code;
  private final List<Buffer> arguments;
  private final Buffer result;
  private final List<Statement> body;
  private final Set<Value> outside;
  private final Set<Object> useful;
  private final Captures captures;

  /**
   * Traces a function in the block where it will be used.
   *
   * @param arguments inputs that stand for its arguments while it is traced
   * @param result a state that stands for its result
   */
  public TracedFunction(Builder code, List<Buffer> arguments, Buffer result, Runnable function) {
    this.code = code;
    this.arguments = arguments;
    this.result = result;
    List<Statement> traced = code.detached(function);
    body =
        code.detached(() -> ProductLoops.emit(code, traced, Captures.outsideValues(code, traced)));
    outside = Captures.outsideValues(code, body);
    useful = Activity.leadingTo(body, result);
    Set<Object> active = Activity.followingParameters(code, body, arguments);
    active.retainAll(useful);
    captures = new Captures(code, body, active::contains);
  }

  /** The number of its variables: the reals beside its arguments that may follow the parameters. */
  public int variables() {
    return captures.count();
  }

  /** Stores the variables at the start of a buffer. A checked call must come first. */
  public void storeVariables(Buffer values) {
    captures.storeIn(values);
  }

  /**
   * Emits a call. A domain error makes the result NaN.
   *
   * @param checked whether such an error is also the model's, and not just that of a point which
   *     the solver tries
   */
  public Buffer value(List<UnaryOperator<Value>> at, boolean checked) {
    Buffer errors = code.declare("errors", Type.INT, 1, Constant.integer(0));
    return new Call(at) {
      private boolean mayFail;

      @Override
      protected void require(Require check) {
        boolean fatal = check.fault().effect() == Fault.Effect.FATAL;
        if (fatal || checked) {
          super.require(check);
        }
        if (!fatal) {
          mayFail = true;
          code.addTo(errors, 0, code.select(copyOf(check.condition()), Constant.integer(0), 1));
        }
      }

      @Override
      protected void store(Store store) {
        if (mayFail && store.buffer().equals(result)) {
          Value sound = code.eq(code.load(errors, 0), 0);
          Value value = code.select(sound, copyOf(store.value()), Double.NaN);
          code.store(copyOf(result), copyOf(store.index()), value);
        } else if (checked
            || isOwn(store.buffer())
            || !store.adds()
            || store.value().type() == Type.INT) {
          // What is left out is the term of the log density that keeps a fatal check alive.
          super.store(store);
        }
      }
    }.emit();
  }

  /**
   * Emits the derivative along a direction, in forward mode, at a point that has been tried.
   *
   * @param change how fast the elements of the last argument change, unless they are fixed
   * @param variable the number of a variable that changes at the rate 1; no other does
   */
  public Buffer slope(
      List<UnaryOperator<Value>> at, @Nullable UnaryOperator<Value> change, Value variable) {
    return new Forward(at, change, variable).emit();
  }

  /** Copies the body, with memory of its own. */
  private class Call extends Rewriter {
    private final List<UnaryOperator<Value>> at;
    private final Map<Buffer, Buffer> own = new HashMap<>();

    Call(List<UnaryOperator<Value>> at) {
      super(TracedFunction.this.code);
      this.at = at;
    }

    Buffer emit() {
      Location place = code.location();
      outside.forEach(value -> bind(value, value));
      statement(new Declare(result, null));
      block(body);
      code.at(place);
      return copyOf(result);
    }

    final boolean isOwn(Buffer buffer) {
      return own.containsKey(buffer);
    }

    final Buffer copyOf(Buffer buffer) {
      return own.getOrDefault(buffer, buffer);
    }

    @Override
    protected void statement(Statement statement) {
      if (statement instanceof Declare declaration) {
        Buffer old = declaration.buffer();
        Buffer copy =
            old.isStable()
                ? Buffer.stable(old.name(), old.size())
                : new Buffer(old.name(), Buffer.Kind.LOCAL, old.type(), old.size());
        own.put(old, copy);
        code.declare(new Declare(copy, declaration.fill()));
      } else if (statement instanceof Load load) {
        int argument = arguments.indexOf(load.buffer());
        Value index = copyOf(load.index());
        bind(
            load,
            argument < 0 ? code.load(copyOf(load.buffer()), index) : at.get(argument).apply(index));
      } else {
        super.statement(statement);
      }
    }

    @Override
    protected void store(Store old) {
      super.store(new Store(copyOf(old.buffer()), old.index(), old.value(), old.adds()));
    }
  }

  /** Follows each active statement with its derivative. One that is absent is zero. */
  private final class Forward extends Call {
    private final @Nullable UnaryOperator<Value> change;
    private final Value variable;
    private final Buffer changing = arguments.get(arguments.size() - 1);
    private final Set<Object> active;
    private final Map<Value, Value> slopes = new HashMap<>();
    private final Map<Buffer, Buffer> shadows = new HashMap<>();

    Forward(List<UnaryOperator<Value>> at, @Nullable UnaryOperator<Value> change, Value variable) {
      super(at);
      this.change = change;
      this.variable = variable;
      Set<Object> sources = new HashSet<>(isNone(variable) ? Set.of() : captures.sources());
      if (change != null) {
        sources.add(changing);
      }
      active = Activity.following(body, sources);
      active.retainAll(useful);
      active.add(result);
    }

    private static boolean isNone(Value variable) {
      return variable instanceof Constant number && number.value() < 0;
    }

    @Override
    Buffer emit() {
      outside.stream().filter(active::contains).forEach(v -> note(v, seed(captures.numberOf(v))));
      super.emit();
      return Objects.requireNonNull(shadows.get(result));
    }

    private @Nullable Value seed(@Nullable Value number) {
      return number == null ? null : code.toReal(code.eq(number, variable));
    }

    private void note(Value value, @Nullable Value slope) {
      if (slope != null && !Constant.is(slope, 0)) {
        slopes.put(value, slope);
      }
    }

    @Override
    protected void statement(Statement statement) {
      super.statement(statement);
      if (statement instanceof Declare declaration && active.contains(declaration.buffer())) {
        Buffer buffer = declaration.buffer();
        shadows.put(
            buffer, code.declare("d_" + buffer.name(), Type.REAL, buffer.size(), Constant.real(0)));
      } else if (statement instanceof Load load && active.contains(load)) {
        note(load, slopeOf(load));
      } else if (statement instanceof Compute compute && active.contains(compute)) {
        note(compute, slopeOf(compute));
      }
    }

    private @Nullable Value slopeOf(Load load) {
      Value index = copyOf(load.index());
      Buffer shadow = shadows.get(load.buffer());
      if (shadow != null) {
        return code.load(shadow, index);
      }
      return change != null && load.buffer().equals(changing)
          ? change.apply(index)
          : seed(captures.numberOf(load, index));
    }

    private Value slopeOf(Value value) {
      return slopes.getOrDefault(value, Constant.real(0));
    }

    private Value slopeOf(Compute compute) {
      List<Value> operands = copiesOf(compute.operands());
      if (compute.is(Op.SELECT)) {
        return code.select(
            operands.get(0), slopeOf(compute.operand(1)), slopeOf(compute.operand(2)));
      }
      Value sum = Constant.real(0);
      for (int i = 0; i < operands.size(); i++) {
        Value slope = slopes.get(compute.operand(i));
        if (slope != null && Activity.hasSlope(compute, i)) {
          sum =
              code.add(
                  sum,
                  Derivatives.push(code, compute.operation(), operands, copyOf(compute), i, slope));
        }
      }
      return sum;
    }

    @Override
    protected void store(Store store) {
      if (isOwn(store.buffer())) {
        super.store(store);
      }
      Buffer shadow = shadows.get(store.buffer());
      if (shadow != null && store.adds()) {
        code.addTo(shadow, copyOf(store.index()), slopeOf(store.value()));
      } else if (shadow != null) {
        code.store(shadow, copyOf(store.index()), slopeOf(store.value()));
      }
    }

    @Override
    protected void require(Require check) {}

    /** The slopes of a solver inside are in use here, whichever program this becomes part of. */
    @Override
    protected Value compute(Operation operation, List<Value> operands) {
      return operation == SlopeError.MARK ? operands.get(0) : super.compute(operation, operands);
    }
  }
}
