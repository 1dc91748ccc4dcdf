package dev.lockstep.sampler;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.schedule.Approach;
import dev.lockstep.adapt.stepsize.Ladder;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.JitteredHmc;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Ranges;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Parallel tempering with even and odd swaps in turn (Syed et al. 2022). Rung r of chain c is lane
 * {@code r * chains + c}, and samples the density to the power of the rung's coldness by HMC. The
 * metric comes from the approach, which measures curvature within the modes and ignores the
 * distance between them.
 */
public record Tempering(int rungs) implements Algorithm {
  private static final int MOST_RUNGS = 64;
  private static final int LONGEST_TRAJECTORY = 8;
  private static final int TUNING_ITERATIONS = 600;

  public Tempering {
    Ranges.requireAtLeast(2, rungs, "the number of rungs");
    Ranges.requireAtMost(MOST_RUNGS, rungs, "the number of rungs");
  }

  public Tempering() {
    this(8);
  }

  @Override
  public String name() {
    return "tempering";
  }

  @Override
  public String description() {
    return name() + " " + rungs;
  }

  @Override
  public Algorithm withOption(int count) {
    return new Tempering(count);
  }

  @Override
  public int slowness(int dimension) {
    return 2;
  }

  @Override
  public int replicas() {
    return rungs;
  }

  @Override
  public void refuseIgnored(Request request) {
    if (request.metric().form() == MetricOption.Form.LOW_RANK) {
      throw new InputException(
          "tempering cannot learn a low-rank metric; use a diagonal or dense one");
    }
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    Move move = new Move(chains, rungs);
    return new Scheme(move, new Approach(chains, request), tuning(chains, move, request));
  }

  private Stage tuning(Chains chains, Move move, Request request) {
    Groups groups = chains.groups();
    Ladder[] ladders = new Ladder[groups.count()];
    double step = Approach.naturalStep(chains.dimension());
    return new Stage() {
      @Override
      public void begin(IntFunction<Given> given) {
        for (int group : groups.active()) {
          given.apply(group).metric().ifPresent(fixed -> chains.preconditioner().set(group, fixed));
          ladders[group] = new Ladder(rungs, chains.dimension(), step, request);
        }
      }

      @Override
      public void iterate(long iteration) {
        publish(false);
        chains.iterate(move, iteration);
        double[][] logRatios = groups.read(chains.logRatio());
        double[][] swaps = groups.read(move.swapChance);
        for (int group : groups.active()) {
          ladders[group].learn(logRatios[group], swaps[group], firstPaired(iteration));
        }
      }

      @Override
      public boolean isOver(int group) {
        return ladders[group].iterations() >= TUNING_ITERATIONS;
      }

      @Override
      public IntFunction<Outcome> end() {
        publish(true);
        return group -> Outcome.of(ladders[group].stepSizes(true)[0]);
      }

      private void publish(boolean settled) {
        for (int group : groups.active()) {
          move.setLadder(group, ladders[group].coldnesses(), ladders[group].stepSizes(settled));
        }
      }
    };
  }

  /**
   * The lowest rung that is the colder of a pair in an iteration. Every second one above is too.
   */
  private static int firstPaired(long iteration) {
    return (int) (iteration & 1);
  }

  /** The swaps, and then a trajectory on every rung. */
  public static final class Move extends Hamiltonian {
    private final Chains chains;
    private final Groups groups;
    private final int perRung;
    private final int[][] partners;
    private final HostValues coldness;
    private final Field offer;
    private final Field uniform;
    private final Field swapChance;
    private final Step heat;
    private final Step temper;
    private final Step pack;
    private final Step swap;

    public Move(Chains chains, int rungs) {
      super(chains, chains.stepSizes().field());
      this.chains = chains;
      groups = chains.groups();
      perRung = groups.size() / rungs;
      partners = new int[][] {partners(0), partners(1)};
      coldness = groups.laneValues();
      offer = groups.field(chains.current().all().rows() + 2);
      uniform = groups.field(1);
      swapChance = groups.field(1);
      // The flow of a flattened density is that of the density itself, entered with more momentum.
      heat = scaling("heat", chains.noise(), (code, beta) -> code.div(1, code.sqrt(beta)));
      temper = scaling("temper", chains.logRatio(), (code, beta) -> beta);
      pack = pack();
      swap = swap();
    }

    /** Gives each rung its coldness, from 1 downward, and its step size. */
    public void setLadder(int group, double[] coldnesses, double[] stepSizes) {
      coldness.setLanes(group, byLane(coldnesses));
      chains.stepSizes().setLanes(group, byLane(stepSizes));
    }

    @Override
    public boolean couplesChains() {
      return true;
    }

    @Override
    public void prepare(long iteration) {
      super.prepare(iteration);
      groups.run(
          tile -> {
            tile.uniforms(uniform, Purpose.SWAP, iteration);
            pack.run(tile);
          });
      groups.ensemble().copyChains(offer, partners[firstPaired(iteration)]);
    }

    @Override
    public void advance(Tile tile, long iteration) {
      swap.run(tile);
      super.advance(tile, iteration);
    }

    @Override
    protected void integrate(Tile tile, long iteration) {
      heat.run(tile);
      super.integrate(tile, iteration);
      temper.run(tile);
    }

    @Override
    public int gradients(int group, long iteration) {
      return JitteredHmc.jitteredSteps(iteration, LONGEST_TRAJECTORY);
    }

    @Override
    public void exchange(Archive archive) {
      archive.field("coldness", groups, coldness.field());
    }

    private double[] byLane(double[] byRung) {
      return IntStream.range(0, groups.size())
          .mapToDouble(lane -> byRung[lane / perRung])
          .toArray();
    }

    /** A lane without a partner is its own. */
    private int[] partners(int firstPaired) {
      return IntStream.range(0, groups.count() * groups.size())
          .map(
              lane -> {
                int own = lane % groups.size();
                int shift = (own / perRung + firstPaired) % 2 == 0 ? perRung : -perRung;
                return own + shift >= 0 && own + shift < groups.size() ? lane + shift : lane;
              })
          .toArray();
    }

    private Step scaling(String name, Field field, BiFunction<Builder, Value, Value> factor) {
      Step.Writer writer = groups.writer(name);
      Buffer beta = writer.reads(coldness);
      Buffer out = writer.writes(field);
      return writer.compile(
          code -> {
            Value by = factor.apply(code, code.load(beta, 0));
            code.loop(out.size(), i -> code.store(out, i, code.mul(code.load(out, i), by)));
          });
    }

    /** Offers a lane's point, followed by its coldness and its uniform. */
    private Step pack() {
      Step.Writer writer = groups.writer("offer_swap");
      Buffer point = writer.reads(chains.current().all());
      Buffer beta = writer.reads(coldness);
      Buffer random = writer.reads(uniform);
      Buffer out = writer.writes(offer);
      return writer.compile(
          code -> {
            Step.copy(code, Constant.TRUE, point, out);
            code.store(out, point.size(), code.load(beta, 0));
            code.store(out, point.size() + 1, code.load(random, 0));
          });
    }

    /** Both partners work out the same ratio, and test it against the colder one's uniform. */
    private Step swap() {
      Step.Writer writer = groups.writer("swap_rungs");
      Buffer offered = writer.reads(offer);
      Buffer beta = writer.reads(coldness);
      Buffer random = writer.reads(uniform);
      Buffer point = writer.writes(chains.current().all());
      Buffer chance = writer.writes(swapChance);
      return writer.compile(
          code -> {
            int logDensity = chains.dimension();
            Value colder = code.sub(code.load(beta, 0), code.load(offered, point.size()));
            Value ratio =
                code.mul(
                    colder, code.sub(code.load(offered, logDensity), code.load(point, logDensity)));
            Value u =
                code.select(
                    code.gt(colder, 0), code.load(random, 0), code.load(offered, point.size() + 1));
            code.store(chance, 0, Acceptance.probability(code, ratio));
            Step.copy(code, code.lt(code.log(u), ratio), offered, point);
          });
    }
  }
}
