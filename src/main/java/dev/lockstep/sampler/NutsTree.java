package dev.lockstep.sampler;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Acceptance;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Each chain's tree of states, and the steps that grow it.
 *
 * <p>A subtree is known by three vectors: the sum of its momenta, and the first and last of them.
 * They all point the way the tree is growing, so changing sides negates them and the integrator
 * only ever runs forward.
 */
final class NutsTree {
  /** The scalars of a chain. */
  enum Row {
    GROWING,
    FIRST_ENERGY,
    TREE_WEIGHT,
    SUBTREE_WEIGHT,
    CANDIDATE_ENERGY,
    ENERGY,
    ACCEPTANCES,
    LEAVES,
    DEPTH,
    DIVERGED,
    MOVED,
    ALL_STEPS,
    TREES,
    TREES_CUT;

    @SuppressWarnings("EnumOrdinal") // Rows are never stored, so their order is free.
    int index() {
      return ordinal();
    }
  }

  /** The rows that run on from one transition to the next. */
  static final List<Row> COUNTS = List.of(Row.ALL_STEPS, Row.TREES, Row.TREES_CUT);

  private static final int SUM = 0;
  private static final int FIRST = 1;
  private static final int LAST = 2;

  private final Chains chains;
  private final int dimension;
  private final Field state;
  private final Field growing;
  private final Field uniforms;
  private final Point farEnd;
  private final Point candidate;
  private final Field whole;
  private final Field latest;
  private final Step plant;
  private final Step chooseSide;
  private final Step leafAtEdge;
  private final Step leafAtSpare;
  private final Step adopt;
  private final Step finish;

  // For each level of waiting subtree, and last for the whole tree.
  private final List<Step> merges = new ArrayList<>();
  private final List<Step> holds = new ArrayList<>();

  NutsTree(Chains chains, Point spare, int maxDepth) {
    this.chains = chains;
    Groups groups = chains.groups();
    dimension = chains.dimension();
    state = groups.preserve(groups.field(Row.values().length));
    growing = row(Row.GROWING);
    uniforms = groups.field(2);
    farEnd = Point.allocate(groups.ensemble(), dimension);
    candidate = Point.allocate(groups.ensemble(), dimension);
    whole = groups.field(3 * dimension);
    latest = groups.field(3 * dimension);
    plant = plantStep();
    chooseSide = chooseSideStep();
    leafAtEdge = leafStep(chains.proposal());
    leafAtSpare = leafAtEdge.with(chains.proposal().all(), spare.all());
    adopt = adoptStep();
    finish = finishStep();
    Step merge = mergeStep();
    Step hold = Step.copy(groups, latest, whole);
    for (int level = 0; level < maxDepth; level++) {
      Field waiting = level == maxDepth - 1 ? whole : groups.field(3 * dimension);
      merges.add(merge.with(whole, waiting));
      holds.add(hold.with(whole, waiting));
    }
  }

  Field row(Row row) {
    return state.row(row.index());
  }

  /** 1 for the chains whose trees have not ended. */
  Field growing() {
    return growing;
  }

  /** The first decides between states, and the second between sides. */
  Field uniforms() {
    return uniforms;
  }

  /** Starts a tree of one state, from the current point and a fresh momentum. */
  void plant(Tile tile) {
    plant.run(tile);
  }

  /** With probability one half, makes the far end the growing edge. */
  void chooseSide(Tile tile) {
    chooseSide.run(tile);
  }

  /** Makes the state just reached a subtree of one leaf, and perhaps the candidate. */
  void addLeaf(Tile tile, boolean atSpare) {
    (atSpare ? leafAtSpare : leafAtEdge).run(tile);
  }

  /** Joins the latest subtree to the one waiting at a level, and stops chains that have turned. */
  void merge(Tile tile, int level) {
    merges.get(level).run(tile);
  }

  /** Leaves the latest subtree waiting at a level. */
  void hold(Tile tile, int level) {
    holds.get(level).run(tile);
  }

  /** Adds a finished doubling to the tree, and perhaps moves to its candidate. */
  void graft(Tile tile) {
    adopt.run(tile);
    merge(tile, merges.size() - 1);
    hold(tile, holds.size() - 1);
  }

  /** Reports the tree's mean acceptance as the chain's log ratio. */
  void finish(Tile tile) {
    finish.run(tile);
  }

  private Step plantStep() {
    Step.Writer writer = chains.groups().writer("plant_tree");
    Buffer current = writer.reads(chains.current().all());
    Buffer momentum = writer.reads(chains.noise());
    Buffer active = writer.reads(chains.groups().activeFlags());
    Buffer end = writer.writes(farEnd.all());
    Buffer tree = writer.writes(whole);
    Buffer rows = writer.writes(state);
    return writer.compile(
        code -> {
          Scalars chain = new Scalars(code, rows);
          Step.copy(code, Constant.TRUE, current, end);
          Value energy = startSubtree(code, current, momentum, tree);
          for (Row row :
              List.of(
                  Row.TREE_WEIGHT,
                  Row.ACCEPTANCES,
                  Row.LEAVES,
                  Row.DEPTH,
                  Row.DIVERGED,
                  Row.MOVED)) {
            chain.set(row, Constant.real(0));
          }
          chain.set(Row.GROWING, code.load(active, 0));
          chain.set(Row.SUBTREE_WEIGHT, Constant.real(Double.NEGATIVE_INFINITY));
          chain.set(Row.FIRST_ENERGY, energy);
          chain.set(Row.ENERGY, energy);
        });
  }

  /** Emits a subtree of one state, and gives the state's energy. */
  private Value startSubtree(Builder code, Buffer point, Buffer momentum, Buffer subtree) {
    Value squares =
        code.sum(
            dimension,
            i -> {
              Value p = code.load(momentum, i);
              List.of(SUM, FIRST, LAST).forEach(part -> code.store(subtree, at(code, part, i), p));
              return code.square(p);
            });
    return code.sub(code.mul(squares, 0.5), code.load(point, dimension));
  }

  private Step chooseSideStep() {
    Step.Writer writer = chains.groups().writer("choose_side");
    Buffer random = writer.reads(uniforms);
    Buffer edge = writer.writes(chains.proposal().all());
    Buffer end = writer.writes(farEnd.all());
    Buffer tree = writer.writes(whole);
    Buffer momentum = writer.writes(chains.noise());
    return writer.compile(
        code -> {
          Value turns = code.lt(code.load(random, 1), 0.5);
          code.loop(
              edge.size(),
              i -> {
                Value near = code.load(edge, i);
                Value far = code.load(end, i);
                code.store(edge, i, code.select(turns, far, near));
                code.store(end, i, code.select(turns, near, far));
              });
          code.loop(
              dimension,
              i -> {
                Value sum = code.load(tree, at(code, SUM, i));
                Value first = code.load(tree, at(code, FIRST, i));
                Value last = code.load(tree, at(code, LAST, i));
                Value leading = code.select(turns, code.neg(first), last);
                code.store(tree, at(code, SUM, i), code.select(turns, code.neg(sum), sum));
                code.store(tree, at(code, FIRST, i), code.select(turns, code.neg(last), first));
                code.store(tree, at(code, LAST, i), leading);
                code.store(momentum, i, leading);
              });
        });
  }

  private Step leafStep(Point reached) {
    Step.Writer writer = chains.groups().writer("add_leaf");
    Buffer point = writer.reads(reached.all());
    Buffer momentum = writer.reads(chains.noise());
    Buffer random = writer.reads(uniforms);
    Buffer subtree = writer.writes(latest);
    Buffer chosen = writer.writes(candidate.all());
    Buffer rows = writer.writes(state);
    return writer.compile(
        code -> {
          Scalars chain = new Scalars(code, rows);
          Value energy = startSubtree(code, point, momentum, subtree);
          Value weight = code.sub(chain.get(Row.FIRST_ENERGY), energy);
          Value counts = chain.isGrowing();
          Value sound = code.and(counts, Hamiltonian.isSound(code, weight));
          // A group is not charged for waiting on its neighbours' trees.
          chain.add(
              Row.ALL_STEPS, code.toReal(chains.groups().shareLanes() ? counts : Constant.TRUE));
          chain.add(Row.LEAVES, code.toReal(counts));
          chain.add(Row.ACCEPTANCES, code.select(counts, Acceptance.probability(code, weight), 0));
          chain.add(Row.DIVERGED, code.toReal(code.and(counts, code.not(sound))));
          chain.set(Row.GROWING, code.toReal(sound));

          Value total = logSum(code, chain.get(Row.SUBTREE_WEIGHT), weight);
          Value takes = code.and(sound, wins(code, random, code.sub(weight, total)));
          chain.set(Row.SUBTREE_WEIGHT, total);
          chain.setIf(takes, Row.CANDIDATE_ENERGY, energy);
          Step.copy(code, takes, point, chosen);
        });
  }

  private Step mergeStep() {
    Step.Writer writer = chains.groups().writer("merge_subtrees");
    Buffer left = writer.reads(whole);
    Buffer right = writer.writes(latest);
    Buffer flag = writer.writes(growing);
    return writer.compile(
        code -> {
          List<Buffer> products =
              Stream.generate(() -> code.accumulator("product")).limit(6).toList();
          code.loop(
              dimension,
              i -> {
                IntFunction<Value> a = part -> code.load(left, at(code, part, i));
                IntFunction<Value> b = part -> code.load(right, at(code, part, i));
                Value sum = code.add(a.apply(SUM), b.apply(SUM));
                // A span and its two ends: the whole, then each half with one state of the other.
                Value[][] spans = {
                  {sum, a.apply(FIRST), b.apply(LAST)},
                  {code.add(a.apply(SUM), b.apply(FIRST)), a.apply(FIRST), b.apply(FIRST)},
                  {code.add(b.apply(SUM), a.apply(LAST)), a.apply(LAST), b.apply(LAST)}
                };
                for (int k = 0; k < products.size(); k++) {
                  code.addTo(
                      products.get(k), 0, code.mul(spans[k / 2][0], spans[k / 2][1 + k % 2]));
                }
                code.store(right, at(code, SUM, i), sum);
                code.store(right, at(code, FIRST, i), spans[0][1]);
              });
          Value persists = code.eq(code.load(flag, 0), 1);
          for (Buffer product : products) {
            persists = code.and(persists, code.gt(code.load(product, 0), 0));
          }
          code.store(flag, 0, code.toReal(persists));
        });
  }

  private Step adoptStep() {
    Step.Writer writer = chains.groups().writer("adopt_candidate");
    Buffer chosen = writer.reads(candidate.all());
    Buffer random = writer.reads(uniforms);
    Buffer current = writer.writes(chains.current().all());
    Buffer rows = writer.writes(state);
    return writer.compile(
        code -> {
          Scalars chain = new Scalars(code, rows);
          Value older = chain.get(Row.TREE_WEIGHT);
          Value newer = chain.get(Row.SUBTREE_WEIGHT);
          // Weighing against the old tree alone favours the new half, which lies further away.
          Value takes = code.and(chain.isGrowing(), wins(code, random, code.sub(newer, older)));
          chain.add(Row.DEPTH, chain.get(Row.GROWING));
          chain.set(Row.TREE_WEIGHT, logSum(code, older, newer));
          chain.set(Row.SUBTREE_WEIGHT, Constant.real(Double.NEGATIVE_INFINITY));
          chain.setIf(takes, Row.MOVED, Constant.real(1));
          chain.setIf(takes, Row.ENERGY, chain.get(Row.CANDIDATE_ENERGY));
          Step.copy(code, takes, chosen, current);
        });
  }

  private Step finishStep() {
    Step.Writer writer = chains.groups().writer("finish_tree");
    Buffer logRatio = writer.writes(chains.logRatio());
    Buffer accepted = writer.writes(chains.accepted());
    Buffer rows = writer.writes(state);
    return writer.compile(
        code -> {
          Scalars chain = new Scalars(code, rows);
          Value mean = code.div(chain.get(Row.ACCEPTANCES), chain.get(Row.LEAVES));
          Value ratio = code.log(code.max(mean, Constant.real(Double.MIN_NORMAL)));
          Value sound = code.eq(chain.get(Row.DIVERGED), 0);
          code.store(logRatio, 0, code.select(sound, ratio, Double.NEGATIVE_INFINITY));
          code.store(accepted, 0, chain.get(Row.MOVED));
          chain.add(Row.TREES, Constant.real(1));
          chain.add(Row.TREES_CUT, chain.get(Row.GROWING));
        });
  }

  private Value at(Builder code, int part, Value i) {
    return code.add(i, part * dimension);
  }

  /** True with probability {@code exp(logChance)}, and for the NaN that a broken density gives. */
  private static Value wins(Builder code, Buffer random, Value logChance) {
    return code.not(code.le(code.exp(logChance), code.load(random, 0)));
  }

  private static Value logSum(Builder code, Value a, Value b) {
    return code.add(code.max(a, b), code.log1p(code.exp(code.neg(code.abs(code.sub(a, b))))));
  }

  private record Scalars(Builder code, Buffer rows) {
    Value get(Row row) {
      return code.load(rows, row.index());
    }

    Value isGrowing() {
      return code.eq(get(Row.GROWING), 1);
    }

    void set(Row row, Value value) {
      code.store(rows, row.index(), value);
    }

    void setIf(Value condition, Row row, Value value) {
      set(row, code.select(condition, value, get(row)));
    }

    void add(Row row, Value value) {
      code.addTo(rows, row.index(), value);
    }
  }
}
