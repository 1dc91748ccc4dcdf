package dev.lockstep.adapt.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lockstep.Problems;
import dev.lockstep.Runs;
import dev.lockstep.Settings;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Target;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.model.access.Models;
import dev.lockstep.start.Starts;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Warm-up and sampling with chains that cannot move. */
class StuckChainTest {
  private static final int CHAINS = 100;
  private static final CompiledModel MODEL =
      Compiler.compile(
          Models.traced(Problems.stan("parameters { vector[3] x; } model { x ~ std_normal(); }")));

  /** Tunes a standard normal. A NaN gradient makes every energy of its chain NaN. */
  private static double tunedStep(boolean poisonOne) {
    try (Backend backend = new CpuBackend(1);
        Ensemble ensemble = backend.ensemble(CHAINS, 1, MODEL.data())) {
      RunSpec spec = Runs.spec(Settings.defaults().chains(CHAINS).warmup(200), MODEL);
      Chains chains =
          new Chains(Groups.single(ensemble, MODEL), Target.of(MODEL), MetricRoom.DENSE);
      Scheme warmup = spec.sampler().create(chains, spec.request());
      new Starts(chains).place(new Superchains(CHAINS, CHAINS), group -> Optional.empty());
      if (poisonOne) {
        double[] gradients = ensemble.read(chains.current().gradient());
        gradients[17] = Double.NaN;
        ensemble.write(chains.current().gradient(), gradients);
      }
      double step = Runs.warmUp(chains, warmup, spec, Optional.empty());
      double[] scales = chains.preconditioner().factor(0).scales();
      assertThat(scales).containsExactly(new double[] {1, 1, 1}, within(0.05));
      return step;
    }
  }

  @Test
  void oneChainWithANanEnergyLeavesTheOthersToAdaptNormally() {
    assertThat(tunedStep(true)).isCloseTo(tunedStep(false), withinPercentage(10));
  }
}
