package dev.lockstep.study;

import dev.lockstep.backend.Backend;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.study.Simulator.Scenario;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Goes through the replications of each scenario in turn. */
final class SimulationCursor implements Replicates.Cursor {
  private final Binding binding;
  private final List<Scenario> scenarios;
  private final int first;
  private final int count;
  private final long seed;
  private final Backend backend;
  private @Nullable Simulation simulation;
  private long made;

  SimulationCursor(
      Binding binding, List<Scenario> scenarios, int first, int last, Options options) {
    this.binding = binding;
    this.scenarios = scenarios;
    this.first = first;
    this.count = last - first + 1;
    this.seed = options.seed.orElseThrow();
    // A mistake in the last scenario should not wait for the fits of the others.
    scenarios.forEach(scenario -> Simulation.compile(binding, scenario, seed));
    backend = options.openBackend();
  }

  @Override
  public Optional<Replicate> next() {
    if (made == (long) count * scenarios.size()) {
      return Optional.empty();
    }
    int offset = (int) (made % count);
    if (offset == 0 || simulation == null) {
      endScenario();
      Scenario scenario = scenarios.get((int) (made / count));
      simulation = new Simulation(backend, binding, scenario, seed, first - 1 + count);
    }
    made++;
    return Optional.of(simulation.replication(first + offset));
  }

  private void endScenario() {
    Simulation finished = simulation;
    simulation = null;
    if (finished != null) {
      finished.close();
    }
  }

  @Override
  public void close() {
    try (backend) {
      endScenario();
    }
  }
}
