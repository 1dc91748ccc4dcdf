package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.backend.Series.Window;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.List;

/**
 * The variances behind nested R-hat (Margossian et al. 2024), on whole chains.
 *
 * @param all the spread of all the chains together
 * @param between the variance of the superchains' means
 * @param within the mean over superchains of the variance inside one
 * @param chance what {@code between} would be if the chains had forgotten their starts
 */
record Nesting(VarianceComponents all, double between, double within, double chance) {
  static Nesting of(Series series, Superchains superchains) {
    return of(VarianceComponents.bySuperchain(series, new Window(0, series.length()), superchains));
  }

  static Nesting of(List<VarianceComponents> groups) {
    int count = groups.size();
    double origin = groups.get(0).mean();
    double offset = 0;
    double within = 0;
    double varianceOfMeans = 0;
    double inverseSize = 0;
    for (VarianceComponents group : groups) {
      offset += (group.mean() - origin) / count;
      within += (group.varianceOfMeans() + group.varianceWithin()) / count;
      varianceOfMeans += group.varianceOfMeans() / count;
      inverseSize += 1.0 / group.chains() / count;
    }
    double squares = 0;
    for (VarianceComponents group : groups) {
      double gap = group.mean() - origin - offset;
      squares += gap * gap;
    }
    VarianceComponents all = groups.get(0);
    for (int i = 1; i < count; i++) {
      all = all.and(groups.get(i));
    }
    return new Nesting(all, squares / (count - 1), within, varianceOfMeans * inverseSize);
  }

  double rhat() {
    return Math.sqrt(1 + between / within);
  }
}
