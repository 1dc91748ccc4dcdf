package dev.lockstep;

import static dev.lockstep.model.Distributions.bernoulliLogit;
import static dev.lockstep.model.Distributions.gamma;
import static dev.lockstep.model.Distributions.normal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.backend.BackendContract;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Target;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.model.access.Models;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Started from exact draws of its target, every kind of sweep still has that distribution later.
 */
public abstract class SweepInvarianceContract extends BackendContract {
  /** The chance that one comparison fails for a correct sampler. */
  private static final double FALSE_ALARM = 1e-4;

  private static final int SWEEPS = 5;

  /** Its coordinates are log s, k, and a random walk x whose three elements make two groups. */
  private static final String PROGRAM =
      """
      parameters { real<lower=0> s; int<lower=0, upper=1> k; vector[3] x; }
      model { s ~ gamma(2, 1); k ~ bernoulli(0.3); x[1] ~ normal(s + k, 1); x[2:3] ~ normal(x[1:2], 1); }
      """;

  /** More chains find smaller faults. */
  protected abstract int chains();

  private static Sampler sampler(String name) {
    if (!name.equals("written")) {
      return Sampler.named(name);
    }
    return Sampler.gibbs(
        Block.conditional(
            "k",
            s ->
                bernoulliLogit(
                    s.vector("x").get(0).minus(s.real("s")).plus(Math.log(0.3 / 0.7) - 0.5))),
        Block.of(Proposal.of("s", s -> gamma(3, s.real("s").reciprocal().times(2)))),
        Block.of(Proposal.of("x", s -> normal(s.vector("x").times(0.9), 0.5))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"componentwise", "slice", "written", "chees", "nuts"})
  void aSweepKeepsItsTarget(String name) {
    int count = chains();
    Well19937c random = new Well19937c(1);
    RealDistribution gamma = new GammaDistribution(random, 2, 1);
    RealDistribution normal = new NormalDistribution(random, 0, 1);
    double[] start = new double[5 * count];
    for (int chain = 0; chain < count; chain++) {
      double s = gamma.sample();
      start[chain] = Math.log(s);
      start[count + chain] = random.nextDouble() < 0.3 ? 1 : 0;
      double walk = s + start[count + chain];
      for (int row = 2; row < 5; row++) {
        walk += normal.sample();
        start[row * count + chain] = walk;
      }
    }

    double[] end = sweep(sampler(name), start);

    double limit =
        Math.sqrt(Math.log(2 / FALSE_ALARM) / (2 * count)); // Dvoretzky-Kiefer-Wolfowitz.
    KolmogorovSmirnovTest test = new KolmogorovSmirnovTest();
    double[] s = Arrays.stream(end, 0, count).map(Math::exp).toArray();
    assertThat(test.kolmogorovSmirnovStatistic(gamma, s)).isLessThan(limit);
    assertThat(Arrays.stream(end, count, 2 * count).sum() / count).isCloseTo(0.3, within(limit));
    for (int row = 0; row < 5; row++) {
      int first = row * count;
      assertThat(IntStream.range(first, first + count).filter(i -> end[i] != start[i]).count())
          .isGreaterThan(count / 4);
      if (row >= 2) {
        double[] steps = new double[count];
        Arrays.setAll(
            steps, c -> end[first + c] - end[first - count + c] - (first == 2 * count ? s[c] : 0));
        assertThat(test.kolmogorovSmirnovStatistic(normal, steps)).isLessThan(limit);
      }
    }
  }

  private double[] sweep(Sampler sampler, double[] start) {
    CompiledModel model = Compiler.compile(Models.traced(Problems.stan(PROGRAM)));
    Settings settings =
        Settings.defaults().seed(1).chains(chains()).sampler(sampler).warmup(0).stepSize(0.5);
    RunSpec spec = Runs.spec(settings.metric(Metric.identity()), model);
    try (Ensemble ensemble = backend.ensemble(chains(), 1, model.data())) {
      Chains chains =
          new Chains(Groups.single(ensemble, model), Target.of(model), MetricRoom.DIAGONAL);
      Scheme scheme = spec.sampler().create(chains, spec.request());
      ensemble.write(chains.current().position(), start);
      ensemble.forEachTile(chains.evaluation(chains.current())::run);
      Runs.warmUp(chains, scheme, spec, Optional.empty());
      IntStream.range(0, SWEEPS).forEach(i -> chains.iterate(scheme.transition(), i));
      return ensemble.read(chains.current().position());
    }
  }
}
