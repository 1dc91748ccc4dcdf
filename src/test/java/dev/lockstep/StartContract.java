package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import org.junit.jupiter.api.Test;

/** Runs from chosen starts, which every backend must get right. */
public abstract class StartContract extends BackendContract {
  private static final Settings SETTINGS = Settings.defaults().seed(1).chains(64).draws(200);

  private Summary summarize(Model model, Settings settings) {
    try (Fit fit = Runs.on(open(), model, settings)) {
      return fit.summary();
    }
  }

  /** Both densities underflow to zero, so their ratio exists only on the log scale. */
  @Test
  void aStandardNormalStartedAt1001() {
    Model model = Problems.stan("parameters { real x; } model { x ~ std_normal(); }");
    CompiledModel compiled = Compiler.compile(Models.traced(model));
    try (Ensemble ensemble = backend.ensemble(2, 1, compiled.data())) {
      Field logDensities = ensemble.field(1);
      Field positions = field(ensemble, new double[] {1001, 1000});
      ensemble.forEachTile(
          new Step(ensemble.kernel(compiled.logDensity()), positions, logDensities)::run);
      double[] both = ensemble.read(logDensities);
      assertThat(both[1] - both[0]).isCloseTo(1000.5, within(1e-9));
    }
    Settings far = SETTINGS.start(Start.at(DataSet.empty().with("x", 1001)));
    Settings walk = far.sampler(Sampler.randomWalk()).warmup(0).draws(1);
    try (Fit fit = Runs.on(open(), model, walk)) {
      double[][] x = fit.posterior().draws("x");
      double[][] chance = fit.posterior().draws("accept_stat__");
      for (int chain = 0; chain < x.length; chain++) {
        assertThat(x[chain][0]).isBetween(990.0, 1001.01);
        assertThat(chance[chain][0] == 1).isEqualTo(x[chain][0] < 1001);
      }
      assertThat(fit.summary().variable("x").mean()).isLessThan(1001);
    }
    Problems.assertMoments(summarize(model, far), "x", 0, 1);
  }

  @Test
  void chainsAtOnePointSpreadOutButNestedRhatSaysNothing() {
    Start start = Start.at(DataSet.empty().with("p", 0.5));
    Summary summary = summarize(Problems.deer(), SETTINGS.start(start));
    Problems.assertMoments(summary, "p", 0.408163, 0.069508);
    assertThat(summary.variable("p").rhatNested()).isNaN();
    assertThat(summary.warnings()).isEmpty();
  }

  @Test
  void thePriorAndTheApproximationLeadToThePosterior() {
    for (Start start : new Start[] {Start.fromPrior(), Start.fromLaplace()}) {
      Summary summary = summarize(Problems.deer(), SETTINGS.start(start));
      Problems.assertMoments(summary, "p", 0.408163, 0.069508);
      assertThat(summary.run().orElseThrow().superchains()).isEqualTo(16);
      assertThat(summary.warnings()).isEmpty();
    }
  }
}
