package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.backend.BackendContract;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.GeneralizedHmc;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.JitteredHmc;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Target;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.engine.Member;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.model.access.Models;
import dev.lockstep.optimize.Mode;
import dev.lockstep.sampler.Tempering;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Started from exact draws of its target, every sampler still has that distribution later. */
public abstract class InvarianceContract extends BackendContract {
  /** The chance that one comparison fails for a correct sampler. */
  private static final double FALSE_ALARM = 1e-4;

  private static final int STEPS = 5;

  /** Skewed, and with a second coordinate that bends with the first. */
  private static final CompiledModel MODEL =
      Compiler.compile(
          Models.traced(
              Problems.stan(
                  "parameters { real<lower=0> s; real x; } model { s ~ gamma(2, 1); x ~ normal(s, 1); }")));

  /** More chains find smaller faults. */
  protected abstract int chains();

  @ParameterizedTest
  @ValueSource(strings = {"chees", "nuts", "hmc", "mala", "rwm", "independence"})
  void aTunedSamplerKeepsItsTarget(String name) {
    // A long step makes the Metropolis test and the weights matter.
    Settings settings =
        Settings.defaults()
            .seed(1)
            .chains(chains())
            .sampler(Sampler.named(name))
            .warmup(0)
            .stepSize(0.7)
            .metric(Metric.identity());
    RunSpec spec = Runs.spec(settings, MODEL);
    Optional<Mode> mode = Member.of(backend, MODEL, spec, 1).mode();
    check(
        1,
        chains -> {
          Scheme scheme = spec.sampler().create(chains, spec.request());
          Runs.warmUp(chains, scheme, spec, mode);
          return scheme.transition();
        },
        rung -> 1);
  }

  @Test
  void stridesKeepTheirTarget() {
    check(
        1,
        chains -> {
          JitteredHmc transition = new JitteredHmc(chains);
          transition.setStrides(0, 0.7, 100);
          return transition;
        },
        rung -> 1);
  }

  @Test
  void generalizedHmcKeepsItsTarget() {
    check(
        1,
        chains -> {
          GeneralizedHmc transition = new GeneralizedHmc(chains);
          transition.begin();
          transition.set(
              0,
              Collections.nCopies(
                  GeneralizedHmc.FOLDS,
                  new GeneralizedHmc.Fold(Factor.diagonal(new double[] {0.7, 1.2}), 0.9, 0.3)));
          return transition;
        },
        rung -> 1);
  }

  @Test
  void temperingKeepsTheTargetOfEveryRung() {
    double[] coldness = {1, 0.6, 0.3};
    check(
        coldness.length,
        chains -> {
          Tempering.Move transition = new Tempering.Move(chains, coldness.length);
          transition.setLadder(0, coldness, new double[] {0.5, 0.4, 0.3});
          return transition;
        },
        rung -> coldness[rung]);
  }

  /** To the power b, the density of log s makes s Gamma(2b, b), and x - s has variance 1 / b. */
  private void check(
      int rungs, Function<Chains, Transition> sampler, IntToDoubleFunction coldness) {
    int count = chains();
    int lanes = count * rungs;
    Well19937c random = new Well19937c(1);
    List<RealDistribution[]> exact = new ArrayList<>();
    double[] start = new double[2 * lanes];
    for (int rung = 0; rung < rungs; rung++) {
      double b = coldness.applyAsDouble(rung);
      RealDistribution[] laws = {
        new GammaDistribution(random, 2 * b, 1 / b),
        new NormalDistribution(random, 0, 1 / Math.sqrt(b))
      };
      exact.add(laws);
      for (int lane = rung * count; lane < (rung + 1) * count; lane++) {
        double s = laws[0].sample();
        start[lane] = Math.log(s);
        start[lanes + lane] = s + laws[1].sample();
      }
    }
    double[] end = run(lanes, start, sampler);
    assertThat(IntStream.range(0, count).filter(lane -> end[lane] != start[lane]).count())
        .isGreaterThan(count / 2);
    for (int rung = 0; rung < rungs; rung++) {
      int first = rung * count;
      double[] s = Arrays.stream(end, first, first + count).map(Math::exp).toArray();
      double[] residuals =
          IntStream.range(0, count).mapToDouble(c -> end[lanes + first + c] - s[c]).toArray();
      assertFits(exact.get(rung)[0], s);
      assertFits(exact.get(rung)[1], residuals);
    }
  }

  private double[] run(int lanes, double[] start, Function<Chains, Transition> sampler) {
    try (Ensemble ensemble = backend.ensemble(lanes, 1, MODEL.data())) {
      Chains chains =
          new Chains(Groups.single(ensemble, MODEL), Target.of(MODEL), MetricRoom.DENSE);
      ensemble.write(chains.current().position(), start);
      ensemble.forEachTile(chains.evaluation(chains.current())::run);
      Transition transition = sampler.apply(chains);
      for (int step = 0; step < STEPS; step++) {
        chains.iterate(transition, step);
      }
      return ensemble.read(chains.current().position());
    }
  }

  /** By the Dvoretzky-Kiefer-Wolfowitz inequality. */
  private static void assertFits(RealDistribution law, double[] sample) {
    assertThat(new KolmogorovSmirnovTest().kolmogorovSmirnovStatistic(law, sample))
        .isLessThan(Math.sqrt(Math.log(2 / FALSE_ALARM) / (2 * sample.length)));
  }
}
