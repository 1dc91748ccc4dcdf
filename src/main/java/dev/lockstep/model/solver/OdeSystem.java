package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/**
 * A system of differential equations, as a method sees it.
 *
 * @param function takes the time and the state
 * @param variables how many sensitivities go with the state; the function's variables come first
 */
record OdeSystem(
    Trace trace,
    Vectors vectors,
    Callback function,
    int variables,
    Value relativeTolerance,
    Value absoluteTolerance) {

  Tensor derivative(Value time, Tensor state) {
    return function.trial(trace.scalar(time), state);
  }

  /** The right-hand side of the sensitivity equation of one variable. */
  Tensor derivative(Value time, Tensor state, Value variable, Tensor sensitivity) {
    return function.slope(variable, sensitivity, trace.scalar(time), state);
  }

  /** The error that an element may have, given its values before and after a step. */
  Value tolerance(Value before, Value after) {
    Builder code = trace.code();
    Value scale = code.max(code.abs(before), code.abs(after));
    return code.add(absoluteTolerance, code.mul(relativeTolerance, scale));
  }

  /** A step, given the estimate of each element's error. */
  OdeMethod.Advance advance(Tensor before, Tensor after, Tensor error) {
    Builder code = trace.code();
    return new OdeMethod.Advance(
        after,
        vectors.largest(i -> code.div(code.abs(error.at(i)), tolerance(before.at(i), after.at(i)))),
        code.and(vectors.isFinite(after), vectors.isFinite(error)));
  }

  /** The sum of some vectors' elements at an index, with literal weights. */
  Value combine(double[] weights, List<Tensor> terms, Value i) {
    Builder code = trace.code();
    Value sum = Constant.real(0);
    for (int k = 0; k < weights.length; k++) {
      sum = weights[k] == 0 ? sum : code.add(sum, code.mul(terms.get(k).at(i), weights[k]));
    }
    return sum;
  }
}
