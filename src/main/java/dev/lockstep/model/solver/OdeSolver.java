package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.Location;
import dev.lockstep.model.function.Tangent;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.BinaryOperator;

/**
 * Solves an initial value problem, together with its sensitivities: the slopes of the state by all
 * that may depend on the parameters. They give the gradient, so no step is kept.
 *
 * @param name what messages call the solver
 * @param mostSteps how many steps may be taken from one output time to the next
 */
public record OdeSolver(
    String name,
    OdeMethod method,
    Value relativeTolerance,
    Value absoluteTolerance,
    Value mostSteps) {

  /** The right-hand side of the system. It is traced once. */
  @FunctionalInterface
  public interface Derivative {
    Tensor at(Value time, Tensor state);
  }

  /** The state at each of the times, one in each row. They are NaN for a chain that fails. */
  public Tensor solve(
      Trace trace, Derivative derivative, Tensor initial, Value start, Tensor times) {
    Builder code = trace.code();
    Tensor outputs = times.toReal().reusable();
    Tensor first = initial.toReal().reusable();
    check(trace, first, start, outputs);
    Callback function = trace(trace, derivative, first.shape());
    Tensor rate = function.checked(trace.scalar(start), first);
    Domain.FINITE.require(trace, name + "'s derivative at the initial time", rate);

    Vectors vectors = Vectors.like(name + "'s state", first);
    int startsAt = function.variables();
    int initialAt = startsAt + (Callback.mayHaveSlope(trace.scalar(start)) ? 1 : 0);
    int count = initialAt + (Callback.mayHaveSlope(first) ? vectors.room() : 0);
    OdeSystem system =
        new OdeSystem(trace, vectors, function, count, relativeTolerance, absoluteTolerance);
    Buffer variables = code.declare("variables", Type.REAL, count, Constant.real(0));
    function.storeVariables(variables);
    Buffer sensitivities = vectors.memory("sensitivities", count);
    if (initialAt > startsAt) {
      code.store(variables, startsAt, start);
      vectors.store(sensitivities, Constant.integer(startsAt), i -> code.neg(rate.at(i)));
    }
    if (count > initialAt) {
      vectors.each(
          i -> {
            Value variable = code.add(i, initialAt);
            code.store(variables, variable, first.at(i));
            code.store(sensitivities, vectors.place(variable, i), Constant.real(1));
          });
    }
    Value valid =
        code.and(
            code.and(vectors.isFinite(first), vectors.isFinite(rate)), areInOrder(start, outputs));
    return record(
        system,
        new Trajectory(system, method, mostSteps, start, first, sensitivities, valid),
        outputs,
        variables);
  }

  /** Whether the times are finite, and none is before the one that precedes it. */
  private static Value areInOrder(Value start, Tensor times) {
    Builder code = times.code();
    Value faults =
        code.sum(
            times.size(0),
            i -> {
              Value earlier = times.at(code.max(code.add(i, -1), Constant.integer(0)));
              Value gap = code.sub(times.at(i), code.select(code.eq(i, 0), start, earlier));
              return code.toReal(code.not(code.and(code.ge(gap, 0), code.isFinite(gap))));
            });
    return code.eq(faults, 0);
  }

  private Callback trace(Trace trace, Derivative derivative, Shape state) {
    Builder code = trace.code();
    Location place = code.location();
    return new Callback(
        code,
        List.of(Shape.SCALAR, state),
        state,
        at -> {
          Tensor slope = derivative.at(at.get(0).at(), at.get(1));
          code.at(place);
          trace.requireSameShape(name + "'s state", state, "its derivative", slope.shape());
          return slope;
        });
  }

  /** Advances through the times, and then gives each output its slopes. */
  private Tensor record(OdeSystem system, Trajectory trajectory, Tensor times, Buffer variables) {
    Builder code = system.trace().code();
    Vectors vectors = system.vectors();
    int count = system.variables();
    int rows = times.shape().capacity(code, name + "'s times");
    boolean timesMove = Callback.mayHaveSlope(times);
    Buffer states = vectors.memory("states", rows);
    Buffer rates = vectors.memory("rates", timesMove ? rows : 0);
    Buffer slopes = vectors.memory("slopes", Vectors.times(rows, count));
    BinaryOperator<Value> slot = (row, variable) -> code.add(code.mul(row, count), variable);
    code.loop(
        times.size(0),
        row -> {
          Tensor state = trajectory.advanceTo(times.at(row));
          vectors.store(states, row, state::at);
          if (timesMove) {
            vectors.store(rates, row, system.derivative(times.at(row), state)::at);
          }
          code.loop(
              count, k -> vectors.store(slopes, slot.apply(row, k), trajectory.sensitivity(k)::at));
        });
    trajectory.requireSuccess(name);

    Shape shape = Shape.of(times.size(0), vectors.size());
    return Tensor.lazy(
            code,
            Type.REAL,
            shape,
            index -> {
              Value row = index.get(0);
              Value i = index.get(1);
              Value state = code.load(states, vectors.place(row, i));
              Value timed =
                  timesMove
                      ? code.apply(
                          Tangent.WITH_SLOPES,
                          state,
                          times.at(row),
                          code.load(rates, vectors.place(row, i)))
                      : Tangent.held(code, state);
              return code.add(
                  timed,
                  Callback.withSlopes(
                      code,
                      Constant.integer(count),
                      k -> code.load(variables, k),
                      k -> code.load(slopes, vectors.place(slot.apply(row, k), i))));
            })
        .copy();
  }

  private void check(Trace trace, Tensor initial, Value start, Tensor times) {
    Builder code = trace.code();
    Domain.POSITIVE.require(trace, name + "'s relative tolerance", List.of(), relativeTolerance);
    Domain.POSITIVE.require(trace, name + "'s absolute tolerance", List.of(), absoluteTolerance);
    Domain.POSITIVE.require(trace, name + "'s limit on steps", List.of(), mostSteps);
    Domain.FINITE.require(trace, name + "'s initial state", initial);
    Domain.FINITE.require(trace, name + "'s initial time", List.of(), start);
    Domain.FINITE.require(trace, name + "'s times", times);
    code.require(
        code.and(code.gt(initial.size(0), 0), code.gt(times.size(0), 0)),
        Fault.Effect.FATAL,
        name + " needs at least one state variable and one output time");
    code.loop(
        times.size(0),
        i -> {
          Value time = times.at(i);
          Value before = times.at(code.max(code.add(i, -1), Constant.integer(0)));
          String subject = name + "'s times";
          trace.requireElement(
              code.lt(start, time), subject, List.of(i), time, "after the initial time, {}", start);
          trace.requireElement(
              code.le(before, time),
              subject,
              List.of(i),
              time,
              "at least the one before it, {}",
              before);
        });
  }
}
