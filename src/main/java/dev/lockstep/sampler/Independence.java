package dev.lockstep.sampler;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Factor;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Metropolis;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.InputException;
import dev.lockstep.optimize.Mode;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * The independence sampler, proposing from a multivariate t. Its tails are heavier than most
 * posteriors', which keeps the weights bounded. It learns nothing in warm-up.
 */
public record Independence() implements Algorithm {
  /** Twice the number of uniforms whose product gives the chi-square variate. */
  private static final int DEGREES_OF_FREEDOM = 4;

  private static final int USUAL_WARMUP = 100;

  @Override
  public String name() {
    return "independence";
  }

  @Override
  public int slowness(int dimension) {
    return 3;
  }

  @Override
  public boolean needsMode() {
    return true;
  }

  @Override
  public MetricRoom room(MetricOption metric, int dimension) {
    return metric.factor().isPresent() ? metric.room(dimension) : MetricRoom.DENSE;
  }

  @Override
  public void refuseIgnored(Request request) {
    MetricOption.Form form = request.metric().form();
    if (request.targetAcceptance().isPresent()
        || form == MetricOption.Form.DIAGONAL
        || form == MetricOption.Form.LOW_RANK) {
      throw new InputException(
          "the independence sampler learns nothing in warm-up, so it takes no target acceptance,"
              + " and a diagonal or low-rank metric only as given values");
    }
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    Move move = new Move(chains, request.stepSize().orElse(1));
    return new Scheme(move, Stage.NONE, move);
  }

  /** Proposes about the mode, with the given metric or else the Laplace approximation's. */
  private static final class Move implements Transition, Stage {
    private final Chains chains;
    private final Groups groups;
    private final double scale;
    private final Field center;
    private final Field offset;
    private final Field whitened;
    private final Field uniforms;
    private final Consumer<Tile> proposal;
    private final Metropolis metropolis;
    private final BitSet rivalled = new BitSet();
    private int done;

    Move(Chains chains, double scale) {
      this.chains = chains;
      this.scale = scale;
      groups = chains.groups();
      center = groups.field(chains.dimension());
      offset = groups.field(chains.dimension());
      whitened = groups.field(chains.dimension());
      uniforms = groups.field(DEGREES_OF_FREEDOM / 2);
      Consumer<Tile> spread = spread()::run;
      proposal =
          spread
              .andThen(chains.proposalAround(center, chains.stepSizes().field()))
              .andThen(chains.density(chains.proposal())::run)
              .andThen(chains.preconditioner().whitenPosition(offset, whitened))
              .andThen(ratio()::run);
      metropolis = chains.metropolis();
    }

    @Override
    public void begin(IntFunction<Given> given) {
      done = 0;
      double[][] centers = new double[groups.count()][center.rows() * groups.size()];
      for (int group : groups.active()) {
        Mode mode = given.apply(group).mode().orElseThrow();
        Factor shape = given.apply(group).metric().orElseGet(() -> MetricOption.laplace(mode));
        double[] position = mode.position();
        Arrays.setAll(centers[group], k -> position[k / groups.size()]);
        chains.preconditioner().set(group, shape);
        rivalled.set(group, mode.hasRival());
      }
      groups.write(center, centers);
    }

    @Override
    public void iterate(long iteration) {
      chains.iterate(this, iteration);
      done++;
    }

    @Override
    public boolean isOver(int group) {
      return done >= USUAL_WARMUP;
    }

    @Override
    public IntFunction<Outcome> end() {
      String warning =
          "The posterior has several modes, and the independence sampler proposes around one of"
              + " them only; use tempering instead.";
      return group ->
          new Outcome(scale, Set.of(), rivalled.get(group) ? List.of(warning) : List.of());
    }

    @Override
    public void advance(Tile tile, long iteration) {
      tile.normals(chains.noise(), Purpose.PROPOSAL, iteration);
      tile.uniforms(uniforms, Purpose.JITTER, iteration);
      proposal.accept(tile);
      metropolis.acceptOrReject(tile, iteration);
    }

    @Override
    public void exchange(Archive archive) {
      archive.field("center", groups, center);
    }

    /** Draws each proposal's radial factor into the step size, and finds the current offset. */
    private Step spread() {
      Step.Writer writer = groups.writer("spread_proposal");
      Buffer random = writer.reads(uniforms);
      Buffer position = writer.reads(chains.current().position());
      Buffer middle = writer.reads(center);
      Buffer step = writer.writes(chains.stepSizes().field());
      Buffer out = writer.writes(offset);
      return writer.compile(
          code -> {
            Value chiSquare =
                code.mul(code.sum(random.size(), i -> code.log(code.load(random, i))), -2);
            code.store(
                step, 0, code.mul(code.sqrt(code.div(DEGREES_OF_FREEDOM, chiSquare)), scale));
            code.loop(
                out.size(),
                i -> code.store(out, i, code.sub(code.load(position, i), code.load(middle, i))));
          });
    }

    /** The ratio of densities, with the Hastings term for the proposal. */
    private Step ratio() {
      Step.Writer writer = groups.writer("hastings_ratio");
      Buffer here = writer.reads(chains.current().logDensity());
      Buffer there = writer.reads(chains.proposal().logDensity());
      Buffer old = writer.reads(whitened);
      Buffer noise = writer.reads(chains.noise());
      Buffer step = writer.reads(chains.stepSizes().field());
      Buffer out = writer.writes(chains.logRatio());
      return writer.compile(
          code -> {
            Value from = code.sum(old.size(), i -> code.square(code.load(old, i)));
            Value to =
                code.sum(
                    old.size(),
                    i -> code.square(code.mul(code.load(step, 0), code.load(noise, i))));
            UnaryOperator<Value> logProposal =
                squares ->
                    code.mul(
                        code.log1p(code.mul(squares, 1 / (scale * scale * DEGREES_OF_FREEDOM))),
                        -(DEGREES_OF_FREEDOM + old.size()) / 2.0);
            Value hastings = code.sub(logProposal.apply(from), logProposal.apply(to));
            code.store(
                out, 0, code.add(code.sub(code.load(there, 0), code.load(here, 0)), hastings));
          });
    }
  }
}
