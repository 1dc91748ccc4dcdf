package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.constraint.Simplex;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.LogSpace;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.Reductions;
import dev.lockstep.model.function.SaddlePoint;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.Consumer;

/** The counts in each category among a fixed number of trials. */
final class Multinomial extends Multivariate implements SizedGenerator {
  /** What says how likely the categories are. */
  enum Weights {
    PROBABILITIES("multinomial", "probabilities", Domain.PROBABILITY),
    LOG_ODDS("multinomial_logit", "log odds", Domain.FINITE),
    /** The probabilities are themselves drawn from a Dirichlet distribution. */
    CONCENTRATION("dirichlet_multinomial", "concentration", Domain.POSITIVE);

    private final String family;
    private final String description;
    private final Domain domain;

    Weights(String family, String description, Domain domain) {
      this.family = family;
      this.description = description;
      this.domain = domain;
    }
  }

  private final Weights kind;

  Multinomial(Weights kind) {
    super(
        kind.family,
        new Argument("variate", Argument.Kind.COUNTS, Domain.COUNT),
        Argument.vector(kind.description, kind.domain));
    this.kind = kind;
  }

  @Override
  void emit(Trace trace, List<Tensor> given, Consumer<Value> sum) {
    Builder code = trace.code();
    pairUp(trace, given, 1);
    List<Tensor> operands = checked(trace, 0, given);
    Tensor counts = operands.get(0);
    Tensor weights = checkedWeights(trace, operands);
    Value trials = Reductions.sum(counts);
    if (!trace.isDifferentiated()) {
      emitPrecisely(counts, weights, trials, sum);
      return;
    }
    sum.accept(Variates.logFactorial(code, trials));
    if (kind == Weights.CONCENTRATION) {
      sum.accept(code.neg(code.apply(GammaFamily.LOG_RISING, Reductions.sum(weights), trials)));
    }
    Tensor terms = kind == Weights.LOG_ODDS ? Reductions.logSoftmax(weights) : weights;
    code.loop(
        counts.size(0),
        k -> {
          Value n = counts.at(k);
          sum.accept(code.neg(Variates.logFactorial(code, n)));
          sum.accept(
              switch (kind) {
                case PROBABILITIES -> code.apply(LogSpace.LMULTIPLY, n, terms.at(k));
                case LOG_ODDS -> code.mul(n, terms.at(k));
                case CONCENTRATION -> code.apply(GammaFamily.LOG_RISING, terms.at(k), n);
              });
        });
  }

  /** The same sum in saddle-point form, for the reason of {@link Elementwise#preciseTerms}. */
  private void emitPrecisely(Tensor counts, Tensor weights, Value trials, Consumer<Value> sum) {
    Builder code = counts.code();
    if (kind == Weights.CONCENTRATION) {
      // Each count is beta-binomial, given those after it.
      Tensor countsUpTo = Reductions.cumulativeSum(counts);
      Tensor upTo = Reductions.cumulativeSum(weights);
      Matrices.between(
          code,
          Constant.integer(1),
          counts.size(0),
          k ->
              new BetaBinomial()
                  .preciseTerms(
                      code,
                      List.of(
                          counts.at(k), countsUpTo.at(k), weights.at(k), upTo.at(code.add(k, -1))))
                  .forEach(sum));
      return;
    }
    // Independent Poisson counts, given their sum. Probabilities may sum to nearly 1.
    Tensor logs =
        kind == Weights.LOG_ODDS
            ? Reductions.logSoftmax(weights)
            : weights.map(Type.REAL, code::log);
    Tensor chances = kind == Weights.LOG_ODDS ? logs.map(Type.REAL, code::exp) : weights;
    sum.accept(SaddlePoint.factorialRest(code, trials));
    sum.accept(code.mul(trials, Dirichlet.excess(chances)));
    code.loop(
        counts.size(0),
        k ->
            sum.accept(
                Counts.poisson(
                    code,
                    counts.at(k),
                    code.mul(trials, chances.at(k)),
                    code.add(code.log(trials), logs.at(k)))));
  }

  /** Each count is binomial, given those after it. */
  @Override
  public Tensor draw(Trace trace, List<Tensor> parameters, Value size) {
    Builder code = trace.code();
    Domain.COUNT.require(trace, name() + "'s number of trials", List.of(), size);
    Tensor weights = checkedWeights(trace, checkedParameters(trace, parameters));
    Tensor chances =
        switch (kind) {
          case PROBABILITIES -> weights;
          case LOG_ODDS -> Reductions.softmax(weights).reusable();
          case CONCENTRATION -> Dirichlet.variate(weights).reusable();
        };
    Tensor upTo = Reductions.cumulativeSum(chances);
    Buffer counts = code.declare("counts", Type.INT, chances.shape().capacity(code, name()), null);
    Buffer left = code.accumulator("left");
    code.store(left, 0, code.toReal(size));
    Matrices.downward(
        code,
        chances.size(0),
        k -> {
          Value trials = code.load(left, 0);
          Value chance =
              code.select(code.gt(upTo.at(k), 0), code.div(chances.at(k), upTo.at(k)), 0);
          Value count = Variates.binomial(code, trials, chance);
          code.store(counts, k, code.apply(Op.TO_INT, count));
          code.store(left, 0, code.sub(trials, count));
        });
    return Tensor.over(code, counts, chances.shape());
  }

  private Tensor checkedWeights(Trace trace, List<Tensor> operands) {
    Tensor weights = operands.get(1);
    Categorical.requireElements(trace, label(1), weights.size(0));
    if (kind == Weights.PROBABILITIES) {
      new Simplex().check(trace, label(1), weights);
    }
    return weights;
  }
}
