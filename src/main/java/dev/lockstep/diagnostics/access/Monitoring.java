package dev.lockstep.diagnostics.access;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.engine.ChainTotals;
import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.friend.AccessorSlot;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** What a run asks of the diagnostics while it goes on, or when it keeps no draws. */
public final class Monitoring {
  private static final AccessorSlot<Accessor> ACCESSOR = new AccessorSlot<>(Summary.class);

  /** The calls that only the package of {@link Summary} can make. */
  public interface Accessor {
    double[] leastEss(Draws draws, BitSet chosen);

    double[] assuredEss(List<ChainTotals> variables, Superchains superchains);

    Summary summarize(
        List<ChainTotals> variables,
        Superchains superchains,
        Optional<Facts> run,
        List<String> first);

    boolean isSettled(Summary summary);
  }

  private Monitoring() {}

  /** Called once, as {@link Summary} is initialised. */
  public static void register(Accessor accessor) {
    ACCESSOR.set(accessor);
  }

  /** The lesser of bulk and tail ESS for each chosen column, or NaN where it is undefined. */
  public static double[] leastEss(Draws draws, BitSet chosen) {
    return ACCESSOR.get().leastEss(draws, chosen);
  }

  /** A lower confidence bound on the ESS of each variable's mean. */
  public static double[] assuredEss(List<ChainTotals> variables, Superchains superchains) {
    return ACCESSOR.get().assuredEss(variables, superchains);
  }

  /**
   * Summarises at least one variable from its running totals.
   *
   * @param run absent for variables that are only watched beside others
   * @param first the warnings that come before those about the variables
   */
  public static Summary summarize(
      List<ChainTotals> variables,
      Superchains superchains,
      Optional<Facts> run,
      List<String> first) {
    return ACCESSOR.get().summarize(variables, superchains, run, first);
  }

  /** Whether a summary has no sign that the chains have yet to converge. */
  public static boolean isSettled(Summary summary) {
    return ACCESSOR.get().isSettled(summary);
  }
}
