package dev.lockstep.study;

import static dev.lockstep.model.Distributions.gamma;
import static dev.lockstep.model.Distributions.lognormal;
import static dev.lockstep.model.Distributions.normal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.lockstep.Block;
import dev.lockstep.Device;
import dev.lockstep.Proposal;
import dev.lockstep.Sampler;
import dev.lockstep.Settings;
import dev.lockstep.model.Distribution;
import dev.lockstep.model.Real;
import dev.lockstep.model.State;
import dev.lockstep.study.calibration.Band;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Simulation-based calibration of every sampler. All its checks together fail by chance for one
 * seed in 100. {@code -Dreplications=N} sets the size of each study.
 */
@Tag("long")
class SamplerCalibrationTest {
  private static final int REPLICATIONS = Integer.getInteger("replications", 50);

  /** These are the cheapest, and so can afford ten times as many data sets. */
  private static final List<String> CHEAP = List.of("chees", "nuts", "hmc", "mala", "rwm");

  private static final Settings USUAL = Settings.defaults().seed(1).device(Device.CPU);

  /** A sampler that ignored the data would pass on the parameters, but not on log_lik. */
  private static final Problem COUNTS =
      new Problem(
          """
          data { array[2] int y; }
          parameters { real mu; real<lower=0> tau; vector[2] theta; }
          model {
            mu ~ normal(1, 1);
            tau ~ gamma(6, 6);
            theta ~ normal(mu, inv_sqrt(tau));
            y ~ poisson_log(theta);
          }
          generated quantities { real log_lik = poisson_log_lpmf(y | theta); }
          """,
          """
          generated quantities {
            real mu = normal_rng(1, 1);
            real tau = gamma_rng(6, 6);
            array[2] real theta = normal_rng(rep_vector(mu, 2), inv_sqrt(tau));
            array[2] int y = poisson_log_rng(theta);
            real log_lik = poisson_log_lpmf(y | theta);
          }
          """);

  private static final Problem MIXTURE =
      new Problem(
          """
          data { real y; }
          parameters { real mu; int<lower=1, upper=3> z; }
          model { mu ~ normal(0, 1); z ~ categorical([0.5, 0.3, 0.2]'); y ~ normal(mu + z, 1); }
          generated quantities { real log_lik = normal_lpdf(y | mu + z, 1); }
          """,
          """
          generated quantities {
            real mu = normal_rng(0, 1);
            int z = categorical_rng([0.5, 0.3, 0.2]');
            real y = normal_rng(mu + z, 1);
            real log_lik = normal_lpdf(y | mu + z, 1);
          }
          """);

  private record Problem(String model, String simulator) {}

  static List<Arguments> studies() {
    List<Arguments> all = new ArrayList<>();
    for (String name : Sampler.names()) {
      Settings settings = USUAL.sampler(Sampler.named(name));
      if (CHEAP.contains(name)) {
        all.add(arguments(name, COUNTS, settings, 10 * REPLICATIONS));
        // Many chains warm up in fewer iterations, and take fewer draws each.
        int thin = name.equals("mala") || name.equals("rwm") ? 10 : 1;
        all.add(
            study(name + ", 40 chains", COUNTS, settings.chains(40).draws(100 * thin).thin(thin)));
      } else if (!name.equals("auto")) {
        all.add(study(name, COUNTS, settings));
      }
    }
    Sampler gibbs =
        Sampler.gibbs(
            Block.conditional("mu", SamplerCalibrationTest::muGivenTheRest),
            Block.conditional(
                "tau",
                s ->
                    gamma(
                        7,
                        s.vector("theta").minus(s.real("mu")).square().sum().dividedBy(2).plus(6))),
            Block.of(Sampler.hmc(), "theta"));
    Sampler proposal =
        Sampler.metropolisHastings(
            Proposal.of("mu", s -> normal(s.real("mu"), 0.6))
                .and("tau", s -> lognormal(s.real("tau").log(), 0.4))
                .and("theta", s -> normal(s.vector("theta"), 0.3)));
    all.add(study("gibbs", COUNTS, USUAL.sampler(gibbs)));
    all.add(study("metropolis-hastings", COUNTS, USUAL.sampler(proposal)));
    all.add(study("an integer beside auto", MIXTURE, USUAL));
    return all;
  }

  private static Distribution muGivenTheRest(State state) {
    Real precision = state.real("tau").times(2).plus(1);
    Real mean = state.vector("theta").sum().times(state.real("tau")).plus(1).dividedBy(precision);
    return normal(mean, precision.sqrt().reciprocal());
  }

  private static Arguments study(String name, Problem problem, Settings settings) {
    return arguments(name, problem, settings, REPLICATIONS);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("studies")
  void ranksAreUniform(String name, Problem problem, Settings settings, int size) {
    StudySummary summary =
        Studies.of(problem.model(), settings)
            .run(Studies.simulator(problem.simulator()).replications(size));
    List<RankCheck> checks = summary.calibration().checks;
    System.out.printf(
        Locale.ROOT,
        "%s: %s; coverage %.3f to %.3f; %s%n",
        name,
        summary.heading(),
        summary.performance().stream().mapToDouble(Performance::coverage).min().orElseThrow(),
        summary.performance().stream().mapToDouble(Performance::coverage).max().orElseThrow(),
        summary.calibration().headline());

    Band band = Band.of(size, Calibration.FALSE_ALARM_RATE / studies().size() / checks.size());
    assertThat(summary.count(ReplicateFit.Status.FAILED)).as("%s", summary).isZero();
    assertThat(checks).hasSameSizeAs(summary.performance());
    assertThat(checks).as("%s", summary).allMatch(check -> band.holds(check.tally().ranks));
  }
}
