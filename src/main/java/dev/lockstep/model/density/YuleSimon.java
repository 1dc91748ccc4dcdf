package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Domain;
import java.util.List;

/** The Yule-Simon distribution of positive integers, by shape. */
final class YuleSimon extends Univariate {
  YuleSimon() {
    super(
        "yule_simon",
        Argument.ints("variate", Domain.POSITIVE),
        Argument.reals("shape", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    return List.of(
        code.apply(GammaFamily.LOG_BETA, arguments.get(0), code.add(arguments.get(1), 1)),
        code.log(arguments.get(1)));
  }

  @Override
  Value tail(Builder code, Tail tail, Value x, List<Value> parameters) {
    Value shape = parameters.get(0);
    Value plain = code.add(code.log(x), code.apply(GammaFamily.LOG_BETA, x, code.add(shape, 1)));
    // That cancels for a tiny shape, where the midpoint rule on its derivative is good to 1e-11.
    Value middle = code.add(code.mul(shape, 0.5), 1);
    Value slope =
        code.sub(
            code.apply(GammaFamily.DIGAMMA, middle),
            code.apply(GammaFamily.DIGAMMA, code.add(middle, x)));
    return tail.from(
        code, Tail.UPPER, code.select(code.lt(shape, 1e-5), code.mul(shape, slope), plain));
  }

  /** A geometric count whose log chance of success is exponential. */
  @Override
  Value variate(Builder code, List<Value> parameters) {
    Value logFailure =
        code.apply(LogSpace.LOG1M_EXP, code.div(code.log(code.uniform()), parameters.get(0)));
    return code.add(
        code.apply(Op.FLOOR, code.div(Variates.exponential(code), code.abs(logFailure))), 1);
  }

  @Override
  Value lowest(Builder code, List<Value> parameters) {
    return Constant.real(1);
  }
}
