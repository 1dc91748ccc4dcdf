package dev.lockstep.sampler;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.schedule.Approach;
import dev.lockstep.adapt.schedule.Tunable;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Tile;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Hamiltonian;
import dev.lockstep.chains.Leapfrog;
import dev.lockstep.chains.Transition;
import dev.lockstep.error.limit.Ranges;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntFunction;

/**
 * The No-U-Turn sampler (Hoffman and Gelman 2014), multinomial and with Stan's checks across
 * subtrees (Betancourt 2017). The chains of a tile build their trees together, leaf by leaf; one
 * whose tree has ended is masked until the deepest is done. Its step size is tuned as Stan does it.
 */
public record Nuts(int maxDepth) implements Algorithm {
  /** The deepest tree that can be asked for. */
  private static final int DEEPEST = 14;

  /** A tile looks this often, in leaves, for whether all its chains have stopped. */
  private static final int CHECK_INTERVAL = 8;

  /** A share of trees cut short that costs enough efficiency to mention. */
  private static final double NOTABLE_SATURATION = 0.01;

  public Nuts {
    Ranges.requireAtLeast(1, maxDepth, "the maximum tree depth");
    Ranges.requireAtMost(DEEPEST, maxDepth, "the maximum tree depth");
  }

  public Nuts() {
    this(10);
  }

  @Override
  public String name() {
    return "nuts";
  }

  @Override
  public String description() {
    return name() + " " + maxDepth;
  }

  @Override
  public Algorithm withOption(int depth) {
    return new Nuts(depth);
  }

  @Override
  public int rowsPerDimension() {
    return WARMUP_ROWS + 3 * (maxDepth + 1) + 6;
  }

  @Override
  public OptionalInt maxTreeDepth() {
    return OptionalInt.of(maxDepth);
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    double step = Approach.naturalStep(chains.dimension());
    return new Tunable(new Move(chains, maxDepth), step, Hamiltonian.USUAL_ACCEPTANCE, 1)
        .scheme(chains, request);
  }

  private static final class Move implements Transition {
    private final Chains chains;
    private final int maxDepth;
    private final NutsTree tree;
    private final Leapfrog first;
    private final Leapfrog away;
    private final Leapfrog back;

    Move(Chains chains, int maxDepth) {
      this.chains = chains;
      this.maxDepth = maxDepth;
      // A step cannot end where it starts, so the growing edge alternates between two points.
      Point edge = chains.proposal();
      Point spare = Point.allocate(chains.groups().ensemble(), chains.dimension());
      tree = new NutsTree(chains, spare, maxDepth);
      first = step(chains.current(), edge);
      away = step(edge, spare);
      back = step(spare, edge);
    }

    private Leapfrog step(Point from, Point to) {
      Field size = chains.stepSizes().field();
      return chains.leapfrog(from, to, size, size, (group, iteration) -> 1);
    }

    @Override
    public void advance(Tile tile, long iteration) {
      tile.normals(chains.noise(), Purpose.MOMENTUM, iteration);
      tree.plant(tile);
      for (int depth = 0; depth < maxDepth && tile.any(tree.growing()); depth++) {
        // Each leaf and each doubling has a number of its own within the iteration.
        long numbers = (iteration << (DEEPEST + 1)) + (2L << depth);
        tile.uniforms(tree.uniforms(), Purpose.TREE, numbers + (1L << depth));
        if (depth > 0) {
          tree.chooseSide(tile);
        }
        grow(tile, depth, numbers);
        tile.uniforms(tree.uniforms(), Purpose.TREE, numbers + (1L << depth));
        tree.graft(tile);
      }
      tree.finish(tile);
    }

    /** Builds a subtree of {@code 2^depth} leaves at the edge. */
    private void grow(Tile tile, int depth, long numbers) {
      int leaves = 1 << depth;
      for (int leaf = 0; leaf < leaves; leaf++) {
        boolean atSpare = depth > 0 && leaf % 2 == 0;
        (depth == 0 ? first : atSpare ? away : back).integrate(tile, 0);
        tile.uniforms(tree.uniforms(), Purpose.TREE, numbers + leaf);
        tree.addLeaf(tile, atSpare);
        // The leaf completes one subtree for each trailing one of its number.
        int level = Integer.numberOfTrailingZeros(~leaf);
        for (int lower = 0; lower < level; lower++) {
          tree.merge(tile, lower);
        }
        if (level < depth) {
          tree.hold(tile, level);
          if ((leaf + 1) % CHECK_INTERVAL == 0 && !tile.any(tree.growing())) {
            return;
          }
        }
      }
    }

    @Override
    public Map<String, Field> statistics() {
      Map<String, Field> statistics = new LinkedHashMap<>();
      statistics.put("treedepth__", tree.row(NutsTree.Row.DEPTH));
      statistics.put("n_leapfrog__", tree.row(NutsTree.Row.LEAVES));
      statistics.put("energy__", tree.row(NutsTree.Row.ENERGY));
      return statistics;
    }

    @Override
    public void exchange(Archive archive) {
      archive.field("leapfrog_count", chains.groups(), tree.row(NutsTree.Row.ALL_STEPS));
      archive.field("tree_count", chains.groups(), tree.row(NutsTree.Row.TREES));
      archive.field("cut_tree_count", chains.groups(), tree.row(NutsTree.Row.TREES_CUT));
    }

    @Override
    public boolean canDiverge() {
      return true;
    }

    @Override
    public void resetCounts() {
      for (NutsTree.Row row : NutsTree.COUNTS) {
        chains.groups().clear(tree.row(row));
      }
    }

    @Override
    public IntFunction<Counts> counts() {
      double[][] steps = chains.groups().sums(tree.row(NutsTree.Row.ALL_STEPS));
      double[][] cut = chains.groups().sums(tree.row(NutsTree.Row.TREES_CUT));
      double[][] trees = chains.groups().sums(tree.row(NutsTree.Row.TREES));
      return group ->
          new Counts(
              (long) steps[group][0], saturation((long) cut[group][0], (long) trees[group][0]));
    }

    private List<String> saturation(long cut, long trees) {
      if (cut <= NOTABLE_SATURATION * trees) {
        return List.of();
      }
      return List.of(
          cut
              + " of "
              + trees
              + " transitions reached the maximum tree depth of "
              + maxDepth
              + ", which slows exploration; reparameterise, or allow deeper trees.");
    }
  }
}
