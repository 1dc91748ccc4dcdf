package dev.lockstep.io.draws;

import dev.lockstep.diagnostics.engine.Table;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The sampler's statistics, which have Stan's names in memory and ArviZ's in NetCDF. */
final class Statistics {
  static final String STEP_SIZE = "stepsize__";
  static final String DIVERGENT = "divergent__";
  static final Set<String> WHOLE = Set.of(DIVERGENT, "treedepth__", "n_leapfrog__");

  private static final String SUFFIX = "__";
  private static final Map<String, String> ARVIZ =
      Map.of(
          "accept_stat__", "acceptance_rate",
          "divergent__", "diverging",
          "n_leapfrog__", "n_steps",
          "stepsize__", "step_size",
          "treedepth__", "tree_depth");

  /** What nutpie and older versions of PyMC call some of ArviZ's statistics. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "depth", "tree_depth",
          "maxdepth_reached", "reached_max_treedepth",
          "mean_tree_accept", "acceptance_rate");

  private Statistics() {}

  static boolean isStatistic(String name) {
    return name.endsWith(SUFFIX);
  }

  /** Those whose names every format can hold. Only another sampler's may have others. */
  static List<String> storable(Table table) {
    return table.names().stream().filter(name -> name.matches("[A-Za-z]\\w*")).toList();
  }

  static String inArviz(String name) {
    return ARVIZ.getOrDefault(name, name.substring(0, name.length() - SUFFIX.length()));
  }

  /** Our name for one of a group's statistics, given the names of all. */
  static String fromArviz(String stored, Set<String> all) {
    String usual = SYNONYMS.getOrDefault(stored, stored);
    String name = all.contains(usual) ? stored : usual;
    return ARVIZ.entrySet().stream()
        .filter(names -> names.getValue().equals(name))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(name + SUFFIX);
  }
}
