package dev.lockstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.BackendContract;
import dev.lockstep.engine.Approximation;
import dev.lockstep.io.DataSet;
import dev.lockstep.laplace.Laplace;
import dev.lockstep.laplace.Marginal;
import dev.lockstep.model.Model;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Laplace approximations with known answers, which every backend must reproduce. */
public abstract class LaplaceContract extends BackendContract {
  private static final Settings SETTINGS = Settings.defaults().seed(1);

  /** Without the Jacobian the mode would be logit(19/47), or -0.387766. */
  @Test
  void deerSurvival() {
    Laplace laplace = laplace(backend, Problems.deer(), SETTINGS);
    assertThat(laplace.mode()[0]).isCloseTo(-0.371564, within(1e-6));
    assertThat(Math.sqrt(laplace.covariance()[0][0])).isCloseTo(0.290659, within(1e-6));
    assertThat(laplace.variable("p").mode()).isCloseTo(20.0 / 49, within(1e-9));
    assertThat(laplace.warnings()).isEmpty();
  }

  /** Here the approximation is exact, and so is its evidence. */
  @Test
  void aNormalPosteriorOnTheUnconstrainedScale() {
    Model model =
        Problems.stan(
            """
            parameters { real a; real<lower=0> b; }
            model { a ~ normal(1, 2); b ~ lognormal(0.1 * a, 0.2); target += 5; }
            generated quantities { real residual = log(b) - 0.1 * a; real noisy = normal_rng(a, 1); }
            """);
    Laplace laplace = laplace(backend, model, SETTINGS);
    assertThat(laplace.covariance()[1]).containsExactly(new double[] {0.4, 0.08}, within(1e-8));
    assertThat(laplace.logEvidence()).isCloseTo(5, within(1e-8));
    Marginal b = laplace.variable("b");
    assertThat(b.mode()).isCloseTo(Math.exp(0.1), within(1e-9));
    assertThat(b.mean()).isCloseTo(Math.exp(0.14), within(Problems.STANDARD_ERRORS * b.mcseMean()));
    Marginal residual = laplace.variable("residual");
    assertThat(residual.sd())
        .isCloseTo(0.2, within(Problems.STANDARD_ERRORS * residual.mcseMean() / Math.sqrt(2)));
    assertThat(laplace.variable("noisy").mode()).isNaN();
    assertThat(laplace.warnings()).isEmpty();
  }

  @Test
  void theCentredFunnelHasAModeButWarns() {
    Model funnel =
        StanProgram.read(Path.of("examples/funnel_centred.stan")).withData(DataSet.empty());
    Laplace laplace = laplace(backend, funnel, SETTINGS);
    assertThat(laplace.mode()[0]).isCloseTo(-40.5, within(1e-6));
    assertThat(laplace.warnings()).anyMatch(warning -> warning.contains("far from normal"));
  }

  @Test
  void aGivenStartChoosesThePeak() {
    Model model =
        Problems.stan(
            "parameters { real x; } model { target += log_sum_exp(-square(x - 9), -1 - square(x + 9)); }");
    assertThat(laplace(backend, model, SETTINGS).warnings())
        .anyMatch(warning -> warning.contains("several modes"));
    Settings left = SETTINGS.start(Start.at(DataSet.empty().with("x", -8)));
    assertThat(laplace(backend, model, left).mode()[0]).isCloseTo(-9, within(1e-8));
  }

  private static Laplace laplace(Backend backend, Model model, Settings settings) {
    return Approximation.on(backend, Models.traced(model), settings.options);
  }
}
