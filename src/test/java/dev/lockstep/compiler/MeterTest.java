package dev.lockstep.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.lanes.LoopLimits;
import dev.lockstep.compiler.lanes.Masking;
import dev.lockstep.compiler.lanes.Meter;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import org.junit.jupiter.api.Test;

class MeterTest {
  private static TracedModel trace(String body) {
    return Models.traced(
        StanProgram.parse("m.stan", "parameters { real x; } model { " + body + " }")
            .withData(DataSet.empty()));
  }

  private static double run(Program program, TracedModel model, double x) {
    double[] total = new double[1];
    new Interpreter(program, model.data()).run(new double[] {x}, total, new double[1]);
    return total[0];
  }

  @Test
  void loopsWithABreakShareOneBudget() {
    TracedModel model =
        trace(
            "for (i in 1:100000) { for (j in 1:100000) { target += 1; if (j >= x) break; }"
                + " if (i >= x) break; }");
    Program metered = Meter.of(Masking.of(model.program()), LoopLimits.IN_DENSITY, 5);
    assertThat(run(metered, model, 20)).isEqualTo(400);
    assertThatThrownBy(() -> run(metered, model, 1e9))
        .hasMessageMatching("m\\.stan:1:\\d+: .* more than 10\\^5 operations in all.*");
  }

  @Test
  void anOrdinaryLoopIsLeftAlone() {
    Program masked = Masking.of(trace("real s = x; while (s < 10) s += 1; target += s;").program());
    assertThat(Meter.of(masked, LoopLimits.IN_REPORT)).isSameAs(masked);
  }

  @Test
  void aMeteredDensityKeepsItsValueAndGradient() {
    TracedModel model =
        trace("for (n in 1:3) { real s = n * x; while (s < 5) s *= 2; target += s; }");
    Program masked = Masking.of(model.program());
    Program metered = Meter.of(masked, LoopLimits.IN_DENSITY, 4);
    assertThat(metered).isNotSameAs(masked);
    BlockDensity density =
        Compiler.entryPoints(model, Compiler.density(model, metered), model.data());
    double[] gradient = new double[1];
    double[] total = new double[1];
    new Interpreter(density.logDensityAndGradient(), model.data())
        .run(new double[] {1.125}, gradient, total);
    assertThat(gradient).containsExactly(8 + 8 + 6);
    assertThat(total).containsExactly(22 * 1.125);
  }
}
