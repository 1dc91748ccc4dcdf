package dev.lockstep.engine.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Rows;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Transition;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Keeps, for each draw, the model's reported values and the sampler's own statistics. */
final class Recorder {
  /** What every sampler reports, under Stan's names. */
  private static final List<String> COMMON = List.of("lp__", "accept_stat__", "divergent__");

  private static final String ENERGY = "energy__";

  /** A bound on the number of statistics of any sampler. */
  static final int MOST_STATISTICS = 6;

  private final List<String> names;
  private final Field values;
  private final Rows kept;
  private final Field statistics;
  private final Step report;
  private final Step gather;

  /** Where the draws of one phase go. */
  record Pages(Draws values, Draws statistics) {}

  /** Records the {@code kept} ones of the values that a model's {@code program} reports. */
  Recorder(Chains chains, Program program, BitSet kept, Transition transition) {
    Groups groups = chains.groups();
    Map<String, Field> own = transition.statistics();
    values = groups.field(program.arguments().get(1).size());
    this.kept = new Rows(groups, values, kept);
    boolean addsEnergy = transition.isHamiltonian() && !own.containsKey(ENERGY);
    names =
        Stream.of(COMMON, own.keySet(), addsEnergy ? List.of(ENERGY) : List.<String>of())
            .flatMap(Collection::stream)
            .toList();
    statistics = groups.field(names.size());
    report = groups.step(program, chains.current().position(), values);
    Step.Writer writer = groups.writer("gather_statistics");
    Buffer logDensity = writer.reads(chains.current().logDensity());
    Buffer logRatio = writer.reads(chains.logRatio());
    List<Buffer> others = own.values().stream().map(writer::reads).toList();
    Buffer momentum = writer.reads(chains.noise());
    Buffer proposed = writer.reads(chains.proposal().logDensity());
    Buffer accepted = writer.reads(chains.accepted());
    Buffer out = writer.writes(statistics);
    gather =
        writer.compile(
            code -> {
              Value ratio = code.load(logRatio, 0);
              Value diverged = code.not(Hamiltonian.isSound(code, ratio));
              code.store(out, 0, code.load(logDensity, 0));
              code.store(out, 1, Acceptance.probability(code, ratio));
              code.store(out, 2, code.toReal(transition.canDiverge() ? diverged : Constant.FALSE));
              for (int i = 0; i < others.size(); i++) {
                code.store(out, COMMON.size() + i, code.load(others.get(i), 0));
              }
              if (addsEnergy) {
                Value twice = code.sum(momentum.size(), i -> code.square(code.load(momentum, i)));
                Value atEnd = code.sub(code.mul(twice, 0.5), code.load(proposed, 0));
                // A divergence leaves no trace of the first momentum, so its mean has to stand in.
                Value typical = code.sub(momentum.size() / 2.0, code.load(logDensity, 0));
                Value atStart = code.select(diverged, typical, code.add(atEnd, ratio));
                Value moved = code.gt(code.load(accepted, 0), 0);
                code.store(out, names.size() - 1, code.select(moved, atEnd, atStart));
              }
            });
  }

  List<String> statisticNames() {
    return names;
  }

  /** Makes room for {@code length} draws of the first {@code chains} chains. */
  Pages allocate(Backend backend, int chains, int length) {
    return new Pages(
        backend.draws(kept.field().rows(), chains, length),
        backend.draws(names.size(), chains, length));
  }

  /** What the latest {@link #report} gave, kept or not. */
  Field values() {
    return values;
  }

  /** Works out the model's values where a tile's chains are after an iteration. */
  void report(Tile tile, long iteration) {
    report.run(tile, Purpose.GENERATED, iteration);
  }

  /** Keeps the latest report, and the sampler's statistics with it. */
  void record(Tile tile, Pages pages, int draw) {
    kept.refresh(tile);
    tile.record(kept.field(), pages.values(), draw);
    gather.run(tile);
    tile.record(statistics, pages.statistics(), draw);
  }
}
