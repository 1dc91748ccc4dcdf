package dev.lockstep.diagnostics;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.diagnostics.engine.Table;
import dev.lockstep.error.InputException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;

/**
 * Draws that another sampler made, for {@code Lockstep.diagnose}. Each name has an array {@code
 * [chain][draw]}, without warm-up, and all have one shape. As in Stan, a name that ends in two
 * underscores is a statistic of the sampler. Of those, {@code divergent__}, {@code energy__},
 * {@code treedepth__}, {@code reached_max_treedepth__} and {@code accept_stat__} are diagnosed.
 * Instances are immutable.
 */
public final class ForeignDraws {
  private final List<String> names;
  private final Function<String, double[][]> source;
  private final OptionalInt superchains;
  private final OptionalInt maxTreeDepth;

  private ForeignDraws(
      List<String> names,
      Function<String, double[][]> source,
      OptionalInt superchains,
      OptionalInt maxTreeDepth) {
    this.names = names;
    this.source = source;
    this.superchains = superchains;
    this.maxTreeDepth = maxTreeDepth;
  }

  /** Draws in memory, in the map's order. The arrays are read when they are diagnosed. */
  public static ForeignDraws of(Map<String, double[][]> draws) {
    return of(List.copyOf(draws.keySet()), Map.copyOf(draws)::get);
  }

  /**
   * Draws that are fetched one name at a time, so that they need never be in memory twice. A
   * diagnosis asks {@code source} once for each name, in order, and keeps no array that it gets.
   *
   * @throws InputException if a name comes twice, or none is that of a variable
   */
  public static ForeignDraws of(List<String> names, Function<String, double[][]> source) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new InputException("the draws have two columns named '" + name + "'");
      }
    }
    if (names.stream().allMatch(ForeignDraws::isStatistic)) {
      throw new InputException("the draws have no variable");
    }
    return new ForeignDraws(
        List.copyOf(names), requireNonNull(source), OptionalInt.empty(), OptionalInt.empty());
  }

  /**
   * Says that the chains form this many groups of consecutive chains, each of which started at one
   * point. Nested R-hat needs them. By default, each chain is taken to have its own start.
   */
  public ForeignDraws superchains(int count) {
    return new ForeignDraws(names, source, positive(count, "number of superchains"), maxTreeDepth);
  }

  /**
   * The sampler's limit on {@code treedepth__}. Without it, only a flagged tree counts as cut
   * short.
   */
  public ForeignDraws maxTreeDepth(int depth) {
    return new ForeignDraws(names, source, superchains, positive(depth, "maximum tree depth"));
  }

  private static OptionalInt positive(int value, String what) {
    if (value < 1) {
      throw new InputException("the " + what + " must be at least 1, but is " + value);
    }
    return OptionalInt.of(value);
  }

  private static boolean isStatistic(String name) {
    return name.endsWith("__");
  }

  /** Copies the draws to a backend, which the posterior closes. */
  Posterior load(Backend backend) {
    double[][] first = source.apply(names.get(0));
    int chains = first.length;
    int length = chains == 0 ? 0 : first[0].length;
    if (length == 0) {
      throw new InputException("there are no draws of " + names.get(0));
    }
    Superchains groups = groups(chains);
    backend.admit(new Footprint(chains, 0, List.of(), names.size(), length));
    Function<List<String>, Table> room =
        some -> new Table(some, backend.draws(some.size(), chains, length));
    Phase phase =
        new Phase(
            room.apply(names.stream().filter(name -> !isStatistic(name)).toList()),
            Optional.of(names.stream().filter(ForeignDraws::isStatistic).toList())
                .filter(some -> !some.isEmpty())
                .map(room));
    double[] column = new double[chains * length];
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      Table table = phase.tableOf(name).orElseThrow();
      interleave(name, i == 0 ? first : source.apply(name), table.draws(), column);
      table.draws().write(table.column(name), column);
    }
    return Posterior.of(
        new Sample(phase, Optional.empty(), groups, maxTreeDepth, Optional.empty(), List.of()),
        () -> {
          try (backend) {
            phase.close();
          }
        });
  }

  private Superchains groups(int chains) {
    int count = superchains.orElse(chains);
    if (count > chains) {
      throw new InputException(chains + " chains cannot form " + count + " superchains");
    }
    return new Superchains(chains, count);
  }

  private void interleave(String name, double[][] byChain, Draws shape, double[] column) {
    int chains = shape.chains();
    if (byChain.length != chains) {
      throw new InputException(
          name + " has " + byChain.length + " chains, but " + names.get(0) + " has " + chains);
    }
    for (int chain = 0; chain < chains; chain++) {
      double[] draws = byChain[chain];
      if (draws.length != shape.length()) {
        throw new InputException(
            ("chain " + (chain + 1) + " of " + name + " has " + draws.length + " draws, but")
                + (" chain 1 of " + names.get(0) + " has " + shape.length()));
      }
      for (int draw = 0; draw < draws.length; draw++) {
        column[draw * chains + chain] = draws[draw];
      }
    }
  }
}
