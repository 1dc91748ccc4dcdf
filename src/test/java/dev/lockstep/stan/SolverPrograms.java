package dev.lockstep.stan;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;

/** Programs whose chains give the solvers different amounts of work, for the backends' suites. */
public final class SolverPrograms {
  private SolverPrograms() {}

  public static TracedModel rootAndIntegral() {
    return traced(
        """
        functions {
          vector balance(vector y, vector p) { return [y[1]^3 + y[2] - p[1], exp(y[2]) - y[1] - 3 - p[2]]'; }
          real tail(real x, real xc, real rate) { return exp(-rate * x * x); }
        }
        parameters { vector[2] p; real limit; }
        transformed parameters {
          vector[2] root = solve_newton(balance, [-1, 1]', p);
          real area = integrate_1d_double_exponential(tail, limit, positive_infinity(), exp(p[1]));
        }
        model { target += dot_self(root) + log(area); }
        """);
  }

  public static TracedModel stiff() {
    return traced(
        """
        functions {
          vector binding(real t, vector y, real on) {
            return [500 * y[2] - on * y[1]^2 - y[1], on * y[1]^2 - 500 * y[2]]';
          }
        }
        parameters { real on; real dose; }
        transformed parameters {
          array[2] vector[2] y = ode_bdf(binding, [exp(dose), 0]', 0, {0.5, 2.0}, 300 * exp(on));
        }
        model { target += y[1, 1] + y[2, 2]; }
        """);
  }

  private static TracedModel traced(String text) {
    return Models.traced(StanProgram.parse("m.stan", text).withData(DataSet.parseJson("d", "{}")));
  }
}
