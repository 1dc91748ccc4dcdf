package dev.lockstep.sampler;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.length.LengthTuner;
import dev.lockstep.adapt.length.TrajectoryTime;
import dev.lockstep.adapt.metric.Geometry;
import dev.lockstep.adapt.schedule.Approach;
import dev.lockstep.adapt.schedule.Tunable;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.limit.Ranges;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * HMC with a fixed number of steps. Each chain shortens its step at random, since a fixed length
 * can equal a period of the posterior and return the chain to where it began (Neal 2011).
 *
 * @param steps without them, a trajectory takes a quarter period of the widest direction
 */
public record StaticHmc(OptionalInt steps) implements Algorithm {
  private static final double SHORTEST = 0.6;

  /** The average step, as a share of the step size. */
  private static final double MEAN_JITTER = (1 + SHORTEST) / 2;

  public StaticHmc {
    steps.ifPresent(count -> Ranges.requireAtLeast(1, count, "the number of leapfrog steps"));
  }

  @Override
  public String name() {
    return "hmc";
  }

  @Override
  public String description() {
    return name() + (steps.isPresent() ? " " + steps.getAsInt() : "");
  }

  @Override
  public Algorithm withOption(int count) {
    return new StaticHmc(OptionalInt.of(count));
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    Move move = new Move(chains, chains.groups().field(1));
    Function<Geometry, LengthTuner> length =
        geometry ->
            new TrajectoryTime(chains, geometry, request.policy().pooling()) {
              @Override
              protected double time(int group) {
                return QUARTER_PERIOD;
              }

              @Override
              protected void setSteps(int group, double count) {
                move.counts[group] = steps.orElse(Hamiltonian.wholeSteps(count / MEAN_JITTER));
              }
            };
    double step = Approach.naturalStep(chains.dimension());
    return new Tunable(move, step, Hamiltonian.USUAL_ACCEPTANCE, 1, length).scheme(chains, request);
  }

  private static final class Move extends Hamiltonian {
    private final Field jittered;
    private final Step jitter;
    private final int[] counts;

    Move(Chains chains, Field jittered) {
      super(chains, jittered);
      this.jittered = jittered;
      counts = new int[chains.groups().count()];
      Step.Writer writer = chains.groups().writer("jitter");
      Buffer full = writer.reads(chains.stepSizes());
      Buffer step = writer.writes(jittered);
      jitter =
          writer.compile(
              code -> {
                Value share = code.add(code.mul(code.load(step, 0), 1 - SHORTEST), SHORTEST);
                code.store(step, 0, code.mul(share, code.load(full, 0)));
              });
    }

    @Override
    public void advance(Tile tile, long iteration) {
      tile.uniforms(jittered, Purpose.JITTER, iteration);
      jitter.run(tile);
      super.advance(tile, iteration);
    }

    @Override
    public int gradients(int group, long iteration) {
      return counts[group];
    }

    @Override
    public void exchange(Archive archive) {
      counts[0] = archive.count("leapfrog_steps", counts[0], 1, Integer.MAX_VALUE);
    }
  }
}
