package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import java.util.function.BiFunction;

/** A one-step method for differential equations, which estimates its own error. */
public abstract class OdeMethod {
  OdeMethod() {}

  /** The power of the step size that the estimate of the error is proportional to. */
  abstract int errorOrder();

  /** Declares what the method carries from one step to the next. */
  abstract Stepper start(OdeSystem system);

  interface Stepper {
    Step attempt(Value time, Tensor state, Value size);
  }

  /**
   * A step of the state, and the same step of its sensitivities.
   *
   * @param sensitivity takes the number of a variable and the state's slope by it before the step
   */
  record Step(Advance state, BiFunction<Value, Tensor, Advance> sensitivity) {}

  /**
   * A vector after a step.
   *
   * @param error the largest error as a share of its tolerance, among those that are not NaN
   * @param finite whether the vector and all its errors are
   */
  record Advance(Tensor after, Value error, Value finite) {}
}
