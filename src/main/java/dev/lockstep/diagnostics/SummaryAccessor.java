package dev.lockstep.diagnostics;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.access.Monitoring;
import dev.lockstep.diagnostics.engine.ChainTotals;
import dev.lockstep.diagnostics.engine.Facts;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** Makes the package-private calls that {@link Monitoring} offers to other packages. */
final class SummaryAccessor implements Monitoring.Accessor {
  @Override
  public double[] leastEss(Draws draws, BitSet chosen) {
    return Screening.leastEss(draws, chosen);
  }

  @Override
  public double[] assuredEss(List<ChainTotals> variables, Superchains superchains) {
    return StreamAnalysis.assuredEss(variables, superchains);
  }

  @Override
  public Summary summarize(
      List<ChainTotals> variables,
      Superchains superchains,
      Optional<Facts> run,
      List<String> first) {
    return StreamAnalysis.summarize(variables, superchains, run, first);
  }

  @Override
  public boolean isSettled(Summary summary) {
    return summary.isSettled();
  }
}
