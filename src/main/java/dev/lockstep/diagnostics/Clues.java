package dev.lockstep.diagnostics;

import dev.lockstep.backend.Series;
import dev.lockstep.diagnostics.engine.Halves;
import dev.lockstep.diagnostics.engine.VarianceComponents;
import java.util.Optional;

/**
 * The sampler's troubles, draw by draw, so that they can be traced to a variable. Each is present
 * only if it deserves a warning.
 *
 * @param energy standardised, among the draws that get a rank
 */
record Clues(Optional<Divergences> divergences, Optional<Series> energy) {
  /** A copy, which stays valid while other statistics are visited. */
  static Series standardised(Series energy) {
    Series ranked = Halves.ranked(energy);
    VarianceComponents all = VarianceComponents.of(ranked, ranked.whole());
    double sd = Math.sqrt(all.variance());
    return ranked.affine(1 / sd, all.mean() / sd);
  }

  /** The size of the correlation of the energy with a variable's normal scores, or else 0. */
  double tieToEnergy(Series scores) {
    if (energy.isEmpty()) {
      return 0;
    }
    try (Series products = scores.times(energy.get())) {
      return Math.abs(VarianceComponents.of(products, products.whole()).mean());
    }
  }
}
