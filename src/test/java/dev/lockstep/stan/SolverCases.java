package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Limit;
import dev.lockstep.compiler.lanes.LimitMarks;

/** Models whose log density is one expression in a parameter x, for the tests of the solvers. */
record SolverCases(String functions) {
  CompiledModel compile(String term) {
    return Programs.compile(
        "functions { " + functions + " } parameters { real x; } model { target += " + term + "; }",
        "{}");
  }

  /** Compares a value and its slope with those of a formula that calls no solver. */
  void assertEqual(String term, String formula, double x, double tolerance) {
    HostModel exact = new HostModel(compile(formula));
    double[] at = {x};
    assertEqual(term, x, exact.logDensity(at), exact.gradient(at)[0], tolerance);
  }

  /** The tolerance is relative, for numbers above 1. */
  void assertEqual(String term, double x, double value, double slope, double tolerance) {
    HostModel host = new HostModel(compile(term));
    double[] at = {x};
    assertThat(host.logDensity(at))
        .isCloseTo(value, within(tolerance * Math.max(1, Math.abs(value))));
    assertThat(host.gradient(at)[0])
        .isCloseTo(slope, within(tolerance * Math.max(1, Math.abs(slope))));
  }

  /** Checks that x = 1 is rejected, for which cause, and whether a run would blame a limit. */
  void assertRejects(String term, String message, boolean byLimit) {
    CompiledModel model = compile(term);
    HostModel host = new HostModel(model);
    assertThat(host.logDensity(new double[] {1})).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(host.explainFault(new double[] {1})).hasMessageContaining(message);
    assertThat(reachesLimit(model, 1, Double.POSITIVE_INFINITY)).isEqualTo(byLimit);
  }

  static boolean reachesLimit(CompiledModel model, double x, double allowance) {
    double[] limits = new Data().get(Limit.DEFAULTS);
    limits[Limit.ALLOWANCE] = allowance;
    new Interpreter(LimitMarks.watched(model.logDensity()), model.data())
        .run(new double[] {x}, new double[1], limits);
    return limits[Limit.REJECTIONS] > 0;
  }
}
