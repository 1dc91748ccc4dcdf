package dev.lockstep.model.solver;

import dev.lockstep.compiler.autodiff.SlopeError;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Limit;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;

/**
 * The solution of a differential equation as it advances, each chain with its own steps. A step
 * must meet the tolerances in the state and in every sensitivity. Its size is rounded to a grid,
 * and so is locally constant in the parameters: the sensitivities are then the slopes of the very
 * solution that is computed.
 */
final class Trajectory {
  private static final double FIRST_STEP = 0.125;
  private static final double LOG_GRID = Math.log(2) / 4;
  private static final double LOG_SAFETY = Math.log(0.9);
  private static final double LOG_LARGEST_CHANGE = Math.log(5);

  private final Builder code;
  private final OdeSystem system;
  private final Vectors vectors;
  private final OdeMethod method;
  private final OdeMethod.Stepper stepper;
  private final Value mostSteps;
  private final Value valid;
  private final Buffer state;
  private final Buffer sensitivities;
  private final Buffer time;
  private final Buffer proposed;
  private final Buffer steps;
  private final Buffer failed;

  /** Starts from a state and its sensitivities. A chain whose start is not valid takes no step. */
  Trajectory(
      OdeSystem system,
      OdeMethod method,
      Value mostSteps,
      Value start,
      Tensor initial,
      Buffer sensitivities,
      Value valid) {
    this.system = system;
    this.method = method;
    this.mostSteps = mostSteps;
    this.sensitivities = sensitivities;
    this.valid = valid;
    code = system.trace().code();
    vectors = system.vectors();
    stepper = method.start(system);
    state = vectors.memory("state", 1);
    vectors.store(state, initial::at);
    time = code.accumulator("time");
    code.store(time, 0, start);
    proposed = code.declare("step", Type.REAL, 1, Constant.real(FIRST_STEP));
    steps = code.accumulator("steps");
    failed = code.accumulator("failed");
    code.store(failed, 0, code.toReal(code.not(valid)));
  }

  /** Steps to a time, and gives the state there. It is NaN once the chain has failed. */
  Tensor advanceTo(Value target) {
    code.branch(
        code.and(isSound(), code.lt(code.load(time, 0), target)),
        () -> {
          code.store(steps, 0, Constant.real(0));
          code.loopUntil(Constant.integer(Loop.UNTIL_SOLVED), unused -> attempt(target));
        },
        () -> {});
    Value arrived = code.and(isSound(), code.eq(code.load(time, 0), target));
    code.store(failed, 0, code.toReal(code.not(arrived)));
    return vectors.of(i -> code.select(arrived, code.load(state, i), Double.NaN));
  }

  Tensor sensitivity(Value variable) {
    return vectors.load(sensitivities, variable);
  }

  void requireSuccess(String name) {
    system
        .trace()
        .requireSolved(
            code.or(isSound(), code.not(valid)),
            name
                + " got no further than time {}, in {} steps since its last output; its solution may be infinite, or need more steps, or the system may be stiff",
            code.load(time, 0),
            code.load(steps, 0));
  }

  private Value isSound() {
    return code.eq(code.load(failed, 0), 0);
  }

  /** Tries one step, which stops at the target, and says whether it is the last. */
  private Value attempt(Value target) {
    Value now = code.load(time, 0);
    Value wanted = code.load(proposed, 0);
    Value taken = code.load(steps, 0);
    Value reach = code.add(now, wanted);
    Value spent =
        code.or(code.le(mostSteps, taken), code.gt(code.apply(Limit.OVER_ALLOWANCE, taken), 0));
    Value stuck = code.or(spent, code.not(code.lt(now, reach)));
    Value arrives = code.le(target, reach);
    Value size = code.select(arrives, code.sub(target, now), wanted);

    Tensor before = vectors.load(state);
    OdeMethod.Step step = stepper.attempt(now, before, size);
    OdeMethod.Advance advance = step.state();
    Buffer tried = code.declare("tried", Type.REAL, sensitivities.size(), null);
    Value error =
        code.select(
            advance.finite(),
            code.max(advance.error(), sensitivityError(step, tried)),
            Double.POSITIVE_INFINITY);
    Value accepted = code.and(code.le(error, 1), code.not(stuck));
    Value arrived = code.and(accepted, arrives);
    vectors.store(state, i -> code.select(accepted, advance.after().at(i), before.at(i)));
    code.loop(
        system.variables(),
        k -> {
          Tensor after = vectors.load(tried, k);
          Tensor kept = sensitivity(k);
          vectors.store(sensitivities, k, i -> code.select(accepted, after.at(i), kept.at(i)));
        });

    Value suggested = nextSize(size, error);
    code.store(proposed, 0, code.select(arrived, code.max(wanted, suggested), suggested));
    code.store(time, 0, code.select(arrived, target, code.select(accepted, reach, now)));
    code.store(steps, 0, code.add(taken, code.toReal(accepted)));
    return code.or(stuck, arrived);
  }

  /** A sensitivity that is not finite spoils the gradient, but must not cost the density. */
  private Value sensitivityError(OdeMethod.Step step, Buffer tried) {
    if (system.variables() == 0) {
      return Constant.real(0);
    }
    Buffer largest = code.accumulator("error");
    code.loop(
        system.variables(),
        k -> {
          OdeMethod.Advance advance = step.sensitivity().apply(k, sensitivity(k));
          vectors.store(tried, k, advance.after()::at);
          Value error = code.select(code.isFinite(advance.error()), advance.error(), 0);
          code.store(largest, 0, code.max(code.load(largest, 0), error));
        });
    return code.apply(SlopeError.MARK, code.load(largest, 0));
  }

  private Value nextSize(Value size, Value error) {
    Value ideal = code.sub(LOG_SAFETY, code.mul(code.log(error), 1.0 / method.errorOrder()));
    Value change =
        code.min(
            code.max(ideal, Constant.real(-LOG_LARGEST_CHANGE)), Constant.real(LOG_LARGEST_CHANGE));
    Value rung = code.apply(Op.FLOOR, code.mul(code.add(code.log(size), change), 1 / LOG_GRID));
    return code.exp(code.mul(rung, LOG_GRID));
  }
}
