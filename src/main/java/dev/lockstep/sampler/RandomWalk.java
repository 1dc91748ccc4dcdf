package dev.lockstep.sampler;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.schedule.Tunable;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Metropolis;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.ir.Buffer;
import java.util.function.Consumer;

/**
 * Random-walk Metropolis, with a normal proposal shaped by the metric. It is tuned toward the
 * optimal scaling of Roberts and Rosenthal (2001).
 */
public record RandomWalk() implements Algorithm {
  @Override
  public String name() {
    return "rwm";
  }

  /** It is capped to keep default runs short. */
  @Override
  public int slowness(int dimension) {
    return Math.min(20, 1 + dimension);
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    Consumer<Tile> propose =
        chains.proposalAround(chains.current().position(), chains.stepSizes().field());
    Step density = chains.density(chains.proposal());
    Step.Writer writer = chains.groups().writer("density_ratio");
    Buffer here = writer.reads(chains.current().logDensity());
    Buffer there = writer.reads(chains.proposal().logDensity());
    Buffer logRatio = writer.writes(chains.logRatio());
    Step ratio =
        writer.compile(
            code -> code.store(logRatio, 0, code.sub(code.load(there, 0), code.load(here, 0))));
    Metropolis metropolis = chains.metropolis();
    Transition transition =
        (tile, iteration) -> {
          tile.normals(chains.noise(), Purpose.PROPOSAL, iteration);
          propose.accept(tile);
          density.run(tile);
          ratio.run(tile);
          metropolis.acceptOrReject(tile, iteration);
        };
    int dimension = chains.dimension();
    // The best acceptance falls from 0.44 in one dimension to the limit of 0.234.
    double acceptance = 0.234 + 0.206 / dimension;
    return new Tunable(transition, 2.38 / Math.sqrt(dimension), acceptance, slowness(dimension))
        .scheme(chains, request);
  }
}
