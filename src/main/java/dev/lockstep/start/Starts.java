package dev.lockstep.start;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Superchains;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.chains.Step;
import dev.lockstep.chains.Target;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.SupportSearch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each chain a point at which the log density and its gradient are finite. It draws points as
 * Stan does, then points ever nearer the origin, and last moves points by a {@link SupportSearch}.
 */
public final class Starts {
  /** Unconstrained coordinates start in (-2, 2), as in Stan. */
  private static final double RADIUS = 2;

  private static final int ATTEMPTS = 100;

  /** Each halves the radius. That cures overflow, and matrices that are singular to rounding. */
  private static final int NARROWER_ATTEMPTS = 12;

  /** A point that was moved just inside the support may still have no gradient. */
  private static final int REPAIRED_ATTEMPTS = 2;

  private final Chains chains;
  private final Groups groups;
  private final Field found;
  private final HostValues radius;
  private final Step spread;
  private final Optional<IntegerStarts> integers;
  private final Step evaluation;
  private final Step keepIfSound;

  public Starts(Chains chains) {
    this.chains = chains;
    groups = chains.groups();
    found = groups.field(1);
    radius = groups.values(1);
    spread = spread();
    integers =
        Optional.of(groups.code().source().annotations().integerParameters())
            .filter(parameters -> !parameters.isEmpty())
            .map(parameters -> new IntegerStarts(groups, chains.proposal().position(), parameters));
    evaluation = chains.evaluation(chains.proposal());
    keepIfSound = keepIfSound();
  }

  /** Sound starts from an origin, for a search that keeps its points on the host. */
  public static List<double[]> positions(
      Backend backend, CompiledModel model, Origin origin, int count, long seed) {
    try (Ensemble ensemble = backend.ensemble(count, seed, model.data())) {
      Groups groups = Groups.single(ensemble, model);
      Chains chains = new Chains(groups, Target.of(model), MetricRoom.DIAGONAL);
      new Starts(chains).place(new Superchains(count, count), group -> Optional.of(origin));
      double[] positions = groups.read(chains.current().position())[0];
      return IntStream.range(0, count).mapToObj(lane -> groups.lane(positions, lane)).toList();
    }
  }

  /**
   * Places the chains of each active group, those of a superchain at one point. Any further lanes
   * repeat them. A group fails with the cause if none of the chains that share a source finds one.
   */
  public void place(Superchains superchains, IntFunction<Optional<Origin>> origins) {
    List<Search> searches = new ArrayList<>();
    for (int group : groups.active()) {
      searches.add(new Search(group, superchains, origins.apply(group)));
    }
    groups.clear(found);
    List<Search> open = new ArrayList<>(searches);
    for (int attempt = 0; attempt < ATTEMPTS + NARROWER_ATTEMPTS && !open.isEmpty(); attempt++) {
      attempt(attempt, Math.scalb(RADIUS, Math.min(0, ATTEMPTS - 1 - attempt)), false, open);
    }
    for (int attempt = 0; attempt < REPAIRED_ATTEMPTS && !open.isEmpty(); attempt++) {
      attempt(attempt, RADIUS, true, open);
    }
    Map<Integer, int[]> sources = new HashMap<>();
    for (Search search : searches) {
      try {
        sources.put(search.group, search.sources());
      } catch (InputException none) {
        groups.fail(search.group, none);
      }
    }
    groups.copyLanes(chains.current().all(), sources);
  }

  /** Tries a point for each lane, and takes the searches that have ended out of the open ones. */
  private void attempt(long number, double reach, boolean repairs, List<Search> open) {
    open.forEach(search -> radius.set(search.group, reach));
    Field positions = chains.proposal().position();
    groups.run(
        tile -> {
          tile.uniforms(positions, Purpose.START, number);
          spread.run(tile);
        });
    integers.ifPresent(starts -> starts.draw(number));
    if (repairs || open.stream().anyMatch(search -> search.origin.isPresent())) {
      double[][] rows = groups.read(positions);
      open.forEach(search -> search.adjust(rows[search.group], repairs));
      groups.write(positions, rows);
    }
    groups.run(
        tile -> {
          evaluation.run(tile);
          keepIfSound.run(tile);
        });
    double[][] sound = groups.read(found);
    open.forEach(search -> search.note(sound[search.group]));
    open.removeIf(search -> search.pending.length == 0);
  }

  /** One group's search. Only the first chain of each superchain, its leader, needs a start. */
  private final class Search {
    private final int group;
    private final int kept;
    private final Optional<Origin> origin;
    private final int[] leaders = new int[groups.size()];
    private final Map<Integer, InputException> failures = new HashMap<>();
    private double[] sound = new double[groups.size()];
    private int[] pending;
    private @Nullable SupportSearch support;

    /** The last point that was repaired. What is still wrong there is the likeliest cause. */
    private double @Nullable [] nearest;

    Search(int group, Superchains superchains, Optional<Origin> origin) {
      this.group = group;
      this.origin = origin;
      kept = superchains.chains();
      Arrays.setAll(leaders, lane -> superchains.first(superchains.of(lane % kept)));
      pending = IntStream.range(0, superchains.count()).map(superchains::first).toArray();
    }

    /** Replaces the proposals of the pending lanes, and notes why any could not be. */
    void adjust(double[] rows, boolean repairs) {
      failures.clear();
      for (int lane : pending) {
        double[] position = groups.lane(rows, lane);
        try {
          double[] drawn = position.clone();
          origin.ifPresent(source -> source.adjust(lane, position));
          if (repairs) {
            repair(
                lane,
                position,
                IntStream.range(0, drawn.length).filter(i -> drawn[i] == position[i]).toArray());
          }
        } catch (InputException failure) {
          failures.put(lane, failure);
          position[0] = Double.NaN;
        }
        for (int i = 0; i < position.length; i++) {
          rows[i * groups.size() + lane] = position[i];
        }
      }
    }

    /** Moves the coordinates that the origin left as they were drawn. */
    private void repair(int lane, double[] position, int[] free) {
      if (support == null) {
        support = new SupportSearch(groups.model(group));
      }
      if (free.length > 0 && support.goesOn()) {
        support.repair(position, free);
        // A given value keeps its place only if it is set again once its bounds have moved.
        origin.ifPresent(source -> source.adjust(lane, position));
        nearest = position;
      }
    }

    void note(double[] soundLanes) {
      groups.countGradients(group, 1);
      sound = soundLanes;
      pending = Arrays.stream(pending).filter(lane -> sound[lane] == 0).toArray();
    }

    /**
     * The lane whose start each takes. A leader without one borrows from the next that may lend.
     */
    int[] sources() {
      int[] sources = IntStream.range(0, leaders.length).toArray();
      IntUnaryOperator set = lane -> origin.map(source -> source.group(lane % kept)).orElse(0);
      for (int leader : pending) {
        sources[leader] =
            IntStream.range(leader, leader + leaders.length)
                .map(lane -> lane % leaders.length)
                .filter(lane -> sound[lane] != 0 && (origin.isEmpty() || leaders[lane] == lane))
                .filter(lane -> set.applyAsInt(lane) == set.applyAsInt(leader))
                .findFirst()
                .orElseThrow(() -> refusal(leader));
      }
      return Arrays.stream(leaders).map(leader -> sources[leader]).toArray();
    }

    private InputException refusal(int lane) {
      double[] tried =
          nearest != null && origin.isEmpty()
              ? nearest
              : groups.lane(groups.read(chains.proposal().position())[group], lane);
      InputException cause =
          failures.containsKey(lane)
              ? failures.get(lane)
              : new HostModel(groups.model(group)).explainBadStart(tried);
      return origin.map(source -> source.refusal(lane, cause)).orElse(cause);
    }
  }

  private Step spread() {
    Step.Writer writer = groups.writer("spread_starts");
    Buffer x = writer.writes(chains.proposal().position());
    Buffer reach = writer.reads(radius);
    return writer.compile(
        code -> {
          code.loop(
              x.size(),
              i ->
                  code.store(
                      x,
                      i,
                      code.mul(code.add(code.mul(code.load(x, i), 2), -1), code.load(reach, 0))));
          for (Parameter parameter : groups.code().source().annotations().parameters()) {
            if (parameter.startScale() != 1) {
              code.loop(
                  parameter.coordinates(),
                  i -> {
                    Value at = code.add(i, parameter.firstCoordinate());
                    code.store(x, at, code.mul(code.load(x, at), parameter.startScale()));
                  });
            }
          }
        });
  }

  private Step keepIfSound() {
    Step.Writer writer = groups.writer("keep_sound_start");
    Buffer candidate = writer.reads(chains.proposal().all());
    Buffer kept = writer.writes(chains.current().all());
    Buffer done = writer.writes(found);
    return writer.compile(
        code -> {
          Value faults =
              code.sum(
                  kept.size(), i -> code.toReal(code.not(code.isFinite(code.load(candidate, i)))));
          Value before = code.load(done, 0);
          Value take = code.and(code.eq(faults, 0), code.eq(before, 0));
          code.loop(
              kept.size(),
              i ->
                  code.store(
                      kept, i, code.select(take, code.load(candidate, i), code.load(kept, i))));
          code.store(done, 0, code.add(before, code.toReal(take)));
        });
  }
}
