package dev.lockstep.model.density;

import java.util.List;
import java.util.Optional;

/** Every distribution, by its Stan name. */
public final class Densities {
  /** Not a name in Stan, where a bound on the parameter does the halving. */
  public static final Density HALF_NORMAL = new Half(new Normal());

  /** Not a name in Stan either. */
  public static final Density HALF_CAUCHY = new Half(new Cauchy());

  private static final List<Density> ALL =
      List.of(
          new Normal(),
          new StdNormal(),
          new StudentT(),
          new Cauchy(),
          new Lognormal(),
          new Exponential(),
          new Gamma(),
          new InvGamma(),
          new Beta(),
          new Uniform(),
          new DoubleExponential(),
          new LogisticDensity(),
          new Gumbel(),
          new SkewNormal(),
          new ExpModNormal(),
          new SkewDoubleExponential(),
          Reparameterised.chiSquare(),
          Reparameterised.invChiSquare(),
          Reparameterised.scaledInvChiSquare(),
          new Weibull(),
          new Frechet(),
          Reparameterised.rayleigh(),
          new Loglogistic(),
          new Pareto(),
          new ParetoType2(),
          new Wiener(),
          Reparameterised.betaProportion(),
          new VonMises(),
          new Bernoulli(),
          new BernoulliLogit(),
          new Binomial(),
          new BinomialLogit(),
          new Poisson(),
          new PoissonLog(),
          new Categorical(false),
          new Categorical(true),
          NegBinomial.byShape(),
          NegBinomial.byMean(),
          NegBinomial.byLogMean(),
          new BetaBinomial(),
          new BetaNegBinomial(),
          new Hypergeometric(),
          new DiscreteRange(),
          new YuleSimon(),
          new Ordinal(false),
          new Ordinal(true),
          new Glm("normal_id_glm", new Normal(), 1, true),
          new Glm("bernoulli_logit_glm", new BernoulliLogit(), 1, true),
          new Glm("binomial_logit_glm", new BinomialLogit(), 2, true),
          new Glm("poisson_log_glm", new PoissonLog(), 1, true),
          new Glm("neg_binomial_2_log_glm", NegBinomial.byLogMean(), 1, true),
          new Glm("ordered_logistic_glm", new Ordinal(false), 1, false),
          new CategoricalGlm(),
          new Dirichlet(),
          new MultiNormal(MatrixForm.COVARIANCE),
          new MultiNormal(MatrixForm.FACTOR),
          new MultiNormal(MatrixForm.PRECISION),
          new MultiStudentT(MatrixForm.COVARIANCE),
          new MultiStudentT(MatrixForm.FACTOR),
          new MultiGp(MatrixForm.COVARIANCE),
          new MultiGp(MatrixForm.FACTOR),
          new Wishart(false, MatrixForm.COVARIANCE),
          new Wishart(false, MatrixForm.FACTOR),
          new Wishart(true, MatrixForm.COVARIANCE),
          new Wishart(true, MatrixForm.FACTOR),
          new Lkj(MatrixForm.COVARIANCE),
          new Lkj(MatrixForm.FACTOR),
          new Multinomial(Multinomial.Weights.PROBABILITIES),
          new Multinomial(Multinomial.Weights.LOG_ODDS),
          new Multinomial(Multinomial.Weights.CONCENTRATION),
          new GaussianDlm());

  private Densities() {}

  public static List<Density> all() {
    return ALL;
  }

  /** Looks up a name that has no suffix, such as {@code bernoulli_logit}. */
  public static Optional<Density> named(String name) {
    return ALL.stream().filter(density -> density.name().equals(name)).findFirst();
  }
}
