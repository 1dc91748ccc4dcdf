package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Step;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** A stage of a sweep's warm-up, in which the stages of its updates take turns. */
final class SweepStage implements Stage {
  private final Groups groups;
  private final Step density;
  private final List<Turn> turns;
  private final Consumer<Tile> summary;

  /** An update's part in the stage. */
  record Turn(Stage stage, Update update) {}

  SweepStage(Chains chains, List<Turn> turns, Consumer<Tile> summary) {
    this.turns = turns;
    this.summary = summary;
    groups = chains.groups();
    density = chains.density(chains.current());
  }

  @Override
  public void begin(IntFunction<Given> given) {
    turns.forEach(turn -> turn.stage.begin(given));
  }

  @Override
  public void iterate(long iteration) {
    boolean stale = false;
    for (int i = 0; i < turns.size(); i++) {
      Turn turn = turns.get(i);
      if (stale && turn.update.needsDensity()) {
        groups.run(density::run);
      }
      turn.stage.iterate(Sweep.stream(i, iteration));
      stale = !turn.update.leavesDensity();
    }
    groups.run(stale ? summary.andThen(density::run) : summary);
  }

  @Override
  public boolean isOver(int group) {
    return turns.stream().allMatch(turn -> turn.stage.isOver(group));
  }

  @Override
  public IntFunction<Outcome> end() {
    List<IntFunction<Outcome>> each = turns.stream().map(turn -> turn.stage.end()).toList();
    // A block that moves a chain leaves it with the log density of another context.
    groups.run(density::run);
    return group -> each.stream().map(own -> own.apply(group)).reduce(Outcome.NONE, Outcome::and);
  }
}
