package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/** The failures before a number of successes, in trials whose shared chance is beta. */
final class BetaNegBinomial extends Elementwise implements Generator {
  BetaNegBinomial() {
    super(
        "beta_neg_binomial",
        Argument.ints("variate", Domain.COUNT),
        Argument.reals("number of successes", Domain.POSITIVE),
        Argument.reals("first shape", Domain.POSITIVE),
        Argument.reals("second shape", Domain.POSITIVE));
  }

  @Override
  List<Value> terms(Builder code, List<Value> arguments) {
    Value failures = arguments.get(0);
    Value successes = arguments.get(1);
    Value a = arguments.get(2);
    Value b = arguments.get(3);
    Value orderings =
        code.sub(
            code.apply(SaddlePoint.GAMMA_REST, code.add(failures, successes)),
            SaddlePoint.factorialRest(code, failures));
    return List.of(
        SaddlePoint.table(code, failures, successes, b, a),
        code.add(
            orderings, SaddlePoint.betaRest(code, code.add(a, successes), code.add(b, failures))),
        code.neg(
            code.add(
                code.apply(SaddlePoint.GAMMA_REST, successes), SaddlePoint.betaRest(code, a, b))));
  }

  @Override
  public Tensor draw(Trace trace, List<Tensor> parameters) {
    return drawWith(
        trace,
        parameters,
        (code, x) ->
            NegBinomial.mixture(code, x.get(0), Variates.logBetaOdds(code, x.get(2), x.get(1))));
  }
}
