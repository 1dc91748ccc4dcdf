package dev.lockstep.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.engine.spec.Length;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The decisions of a run to a target ESS, on variables whose ESS is a known function of length. */
class StoppingRuleTest {
  private static final int VARIABLES = 100;

  private final List<Integer> lengths = new ArrayList<>();
  private long measuredDraws;

  /** Gives the warning with which the run ends, or nothing. Later variables are ever better. */
  private String run(int target, OptionalInt cap, IntToDoubleFunction worstEss) {
    StoppingRule goal =
        new StoppingRule(
            new Length(1, OptionalInt.of(target), cap, true),
            new StoppingRule.Scale(128, VARIABLES, 1, 1));
    for (int length = goal.plannedLength(0, 0); ; ) {
      lengths.add(length);
      double ess = worstEss.applyAsDouble(length);
      StoppingRule.Check check = goal.check(length);
      if (check.screen(chosen -> measure(chosen, ess))) {
        return "";
      }
      if (check.reasonToStop().isPresent()) {
        return check.reasonToStop().get();
      }
      length = check.extend();
    }
  }

  private double[] measure(BitSet chosen, double worst) {
    measuredDraws += (long) chosen.cardinality() * last();
    return IntStream.range(0, VARIABLES)
        .mapToDouble(i -> chosen.get(i) ? worst * (1 + i / 50.0) : Double.NaN)
        .toArray();
  }

  private int last() {
    return lengths.get(lengths.size() - 1);
  }

  @Test
  void aSteadyRunStopsJustPastItsTargetAfterFewCheapChecks() {
    assertThat(run(20_000, OptionalInt.empty(), length -> 20.0 * length)).isEmpty();
    assertThat(last()).isBetween(1000, 1025);
    assertThat(lengths).hasSizeLessThanOrEqualTo(4).allMatch(length -> length % 2 == 0);
    assertThat(measuredDraws).isLessThan(VARIABLES * last() / 2);
  }

  @Test
  void aTargetTooLowToJudgeConvergenceByIsRaised() {
    run(10, OptionalInt.empty(), length -> length);
    assertThat(last()).isBetween(400, 410);
  }

  @Test
  void aSlowRunGoesOnToItsCapButAStalledOneDoesNot() {
    assertThat(run(20_000, OptionalInt.empty(), length -> 0.1 * length)).contains("cap");
    assertThat(last()).isEqualTo(15_700);
    assertThat(run(20_000, OptionalInt.empty(), length -> 200)).contains("not helping");
    assertThat(last()).isBetween(2000, 8000);
  }

  @Test
  void theLargestNumbersDoNotOverflow() {
    assertThat(run(Integer.MAX_VALUE, OptionalInt.empty(), length -> 0.5 * length)).contains("cap");
    assertThat(lengths).isSorted().doesNotHaveDuplicates();
  }
}
