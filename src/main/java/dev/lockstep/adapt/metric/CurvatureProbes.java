package dev.lockstep.adapt.metric;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import java.util.function.Consumer;

/**
 * Learns the metric from local curvature, while the chains are still too far out for their spread
 * to say anything. Each chain takes a random trial step and notes how its gradient changes. Both
 * are scaled to unit length, so a far-out chain counts no more than any other.
 */
public final class CurvatureProbes {
  private static final int SAMPLES_FOR_DIAGONAL = 32;

  /** One update widens a direction at most by the fourth root of the reciprocal: 32 times. */
  private static final double RIDGE = 1e-6;

  private final Chains chains;
  private final Groups groups;
  private final MomentWindow window;
  private final MetricChoice choice;
  private final int mostProbes;
  private final int wanted;
  private final Field change;
  private final Field usable;
  private final HostValues ceiling;
  private final Consumer<Tile> trial;

  /** Makes at most {@code mostProbes} probes of each chain in an iteration. */
  public CurvatureProbes(Chains chains, MomentWindow window, MetricChoice choice, int mostProbes) {
    this.chains = chains;
    this.window = window;
    this.choice = choice;
    this.mostProbes = mostProbes;
    groups = chains.groups();
    boolean dense = chains.preconditioner().room() == MetricRoom.DENSE;
    wanted =
        Math.max(
            SAMPLES_FOR_DIAGONAL, dense ? MetricEstimate.samplesForMatrix(chains.dimension()) : 0);
    change = chains.proposal().position();
    usable = groups.field(1);
    ceiling = groups.values(1);
    trial =
        chains
            .proposalAround(chains.current().position(), chains.stepSizes().field())
            .andThen(chains.evaluation(chains.proposal())::run)
            .andThen(difference()::run)
            .andThen(chains.preconditioner().whitenGradient(change, window.gradients()))
            .andThen(normalize()::run)
            .andThen(window::finish);
  }

  public void begin(int group) {
    window.clear(group);
  }

  /**
   * Counts only the chains at or below a log density. No one metric suits chains that are far
   * apart, so it serves the furthest out until they catch up.
   */
  public void setCeiling(int group, double logDensity) {
    ceiling.set(group, logDensity);
  }

  /** Probes around the chains, and updates each metric for which enough probes have come in. */
  public void learn(long iteration) {
    double[] enough = new double[groups.count()];
    for (int group : groups.active()) {
      // One probe will do if most chains count. The laggards alone make several.
      enough[group] = Math.min(wanted, window.count(group) + 0.75 * groups.size());
    }
    boolean wanting = true;
    for (int i = 0; i < mostProbes && wanting; i++) {
      wanting = probe(iteration * mostProbes + i, enough);
    }
    for (int group : groups.active()) {
      if (window.count(group) >= wanted) {
        choice.apply(group, window.close(group, RIDGE / chains.dimension(), 0));
      }
    }
  }

  /** Says whether any group wants another. */
  private boolean probe(long number, double[] enough) {
    groups.run(
        tile -> {
          tile.normals(chains.noise(), Purpose.PROBE, number);
          trial.accept(tile);
        });
    MomentWindow.Sums sums = window.sums();
    double[][] counts = groups.sums(usable);
    boolean wanting = false;
    for (int group : groups.active()) {
      if (window.count(group) < enough[group]) {
        groups.countGradients(group, 1);
        sums.pool(group, counts[group][0], new double[chains.dimension()]);
        wanting |= window.count(group) < enough[group];
      }
    }
    return wanting;
  }

  private Step difference() {
    Step.Writer writer = groups.writer("gradient_change");
    Buffer here = writer.reads(chains.current().gradient());
    Buffer there = writer.reads(chains.proposal().gradient());
    Buffer out = writer.writes(change);
    return writer.compile(
        code ->
            code.loop(
                out.size(),
                i -> code.store(out, i, code.sub(code.load(here, i), code.load(there, i)))));
  }

  private Step normalize() {
    Step.Writer writer = groups.writer("normalize_probe");
    Buffer noise = writer.reads(chains.noise());
    Buffer logDensity = writer.reads(chains.current().logDensity());
    Buffer highest = writer.reads(ceiling);
    Buffer steps = writer.writes(window.positions());
    Buffer changes = writer.writes(window.gradients());
    Buffer flag = writer.writes(usable);
    return writer.compile(
        code -> {
          Value stepNorm = code.sqrt(code.sum(noise.size(), i -> code.square(code.load(noise, i))));
          Value norm = code.sqrt(code.sum(noise.size(), i -> code.square(code.load(changes, i))));
          Value counts = code.le(code.load(logDensity, 0), code.load(highest, 0));
          Value sound = code.and(counts, code.and(code.gt(norm, 0), code.isFinite(norm)));
          code.store(flag, 0, code.toReal(sound));
          code.loop(
              noise.size(),
              i -> {
                Value step = code.mul(code.load(noise, i), code.div(1, stepNorm));
                Value unit = code.mul(code.load(changes, i), code.div(1, norm));
                code.store(steps, i, code.select(sound, step, 0));
                code.store(changes, i, code.select(sound, unit, 0));
              });
        });
  }
}
