package dev.lockstep.engine.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.Problems;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.ProgramCase;
import dev.lockstep.backend.cpu.CpuBackend;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.library.Library;
import dev.lockstep.stan.library.StanNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checkpoints know a model partly by its random numbers, so they must learn when those change. If
 * this fails, raise {@link Edition#GENERATORS} and take the new values. Add calls at the end only.
 */
class EditionTest {
  /** Each call, and a weighted sum of 16 of its draws. */
  private static final String PINNED =
      """
      normal_rng(-1, 2) = -127.899242006
      std_normal_rng() = -55.0588269241
      student_t_rng(3, -1, 2) = -170.248979337
      cauchy_rng(-1, 2) = 338.426786188
      lognormal_rng(-1, 0.7) = 63.0252884955
      exponential_rng(2) = 63.6784401012
      gamma_rng(3, 2) = 183.052369741
      gamma_rng(0.3, 2) = 7.50265663621
      inv_gamma_rng(3, 2) = 110.570751663
      beta_rng(2, 3) = 64.6189383031
      uniform_rng(-1, 2) = 127.717670131
      bernoulli_rng(0.3) = 54
      bernoulli_logit_rng(0.3) = 56
      binomial_rng(12, 0.3) = 528
      binomial_rng(1200, 0.3) = 48724
      poisson_rng(2.5) = 306
      poisson_rng(250) = 34435
      poisson_log_rng(2.5) = 2085
      double_exponential_rng(-1, 2) = -106.263936659
      logistic_rng(-1, 2) = -207.360308335
      gumbel_rng(-1, 2) = 11.9432357265
      skew_normal_rng(-1, 2, 3) = 102.018874232
      exp_mod_normal_rng(-1, 2, 0.7) = -47.5932799137
      skew_double_exponential_rng(-1, 2, 0.3) = 137.151679976
      chi_square_rng(4) = 594.089562591
      inv_chi_square_rng(3) = 1356.64438587
      scaled_inv_chi_square_rng(3, 2) = 1047.38492983
      weibull_rng(1.7, 2) = 210.067203155
      frechet_rng(3, 2) = 420.396822219
      rayleigh_rng(2) = 335.298692746
      loglogistic_rng(2, 3) = 311.697184632
      pareto_rng(2, 3) = 379.532820248
      pareto_type_2_rng(-1, 2, 3) = -33.3832780909
      beta_proportion_rng(0.3, 6) = 40.7559842922
      von_mises_rng(1, 2) = 165.831276651
      neg_binomial_rng(3, 0.7) = 632
      neg_binomial_2_rng(2.5, 3) = 231
      neg_binomial_2_log_rng(1.5, 0.6) = 541
      beta_binomial_rng(12, 2, 3) = 715
      hypergeometric_rng(12, 9, 10) = 758
      discrete_range_rng(-2, 9) = 371
      yule_simon_rng(2.5) = 202
      beta_neg_binomial_rng(2.5, 6, 4) = 149
      categorical_rng(p) = 228
      categorical_logit_rng(p) = 216
      ordered_logistic_rng(0.3, p) = 302
      ordered_probit_rng(0.3, p) = 334
      dirichlet_rng(p)[1] = 47.7780161245
      multi_normal_rng(p, S)[1] = 6.01967900737
      multi_normal_cholesky_rng(p, L)[1] = 21.2530143671
      multi_student_t_rng(5, p, S)[1] = 46.5718770076
      multi_student_t_cholesky_rng(5, p, L)[1] = 191.430394143
      multinomial_rng(p, 50)[1] = 2222
      multinomial_logit_rng(p, 50)[1] = 2741
      dirichlet_multinomial_rng(p, 50)[1] = 1191
      hmm_latent_rng(S, [p', p'], p)[1] = 171
      bernoulli_logit_glm_rng(S, p, -p)[1] = 13
      wishart_rng(3, S)[2, 1] = 1100.54062734
      wishart_cholesky_rng(3, L)[2, 1] = 29.3801914765
      inv_wishart_rng(5, S)[2, 1] = 91.2054069848
      inv_wishart_cholesky_rng(5, L)[2, 1] = 65.503530837
      lkj_corr_rng(3, 2)[2, 1] = -11.1749807684
      lkj_corr_cholesky_rng(3, 2)[2, 1] = -27.6068032162
      """;

  @Test
  void theGeneratorsAreThoseOfTheirEdition() {
    List<String[]> pins = PINNED.lines().map(line -> line.split(" = ")).toList();
    String sums =
        IntStream.range(0, pins.size())
            .mapToObj(
                i ->
                    "real x"
                        + i
                        + " = 0; for (n in 1:16) x"
                        + i
                        + " += n * "
                        + pins.get(i)[0]
                        + ";")
            .collect(Collectors.joining("\n"));
    String program =
        """
        transformed data {
          vector[2] p = [0.3, 0.7]';
          matrix[2, 2] S = [[4, 2], [2, 5]];
          matrix[2, 2] L = [[2, 0], [1, 2]];
        }
        generated quantities { %s }
        """
            .formatted(sums);
    CompiledModel model = Compiler.compile(Models.traced(Problems.stan(program)));
    Interpreter report = new Interpreter(model.report(), model.data());
    report.setUniforms(Interpreter.stream(1));
    double[] values = new double[pins.size()];
    report.run(new double[0], values);

    assertThat(Edition.GENERATORS).isEqualTo(2);
    for (int i = 0; i < values.length; i++) {
      double pinned = Double.parseDouble(pins.get(i)[1]);
      assertThat(values[i])
          .as(pins.get(i)[0])
          .isCloseTo(pinned, within(1e-9 * (1 + Math.abs(pinned))));
    }
  }

  /** The contracts hold every backend to this numbering of a chain's stream. */
  @Test
  void aProgramsDrawsAreTheRowsOfItsStreamInOrder() {
    Buffer out = Buffer.state("out", 6);
    Program program =
        Program.of(
            "draws", List.of(out), code -> code.loop(6, i -> code.store(out, i, code.uniform())));
    try (Backend backend = new CpuBackend(1)) {
      double[] draws = ProgramCase.seeded(program, new Data(), 1).runOn(backend).get(0);
      assertThat(Arrays.stream(draws).sum()).isCloseTo(3.05166700539238, within(1e-12));
    }
  }

  @Test
  void twoBuildsOfOneVersionAreToldApartByTheirOwnClasses(@TempDir Path folder) throws IOException {
    assertThat(build(folder.resolve("first.jar"), 1, 1))
        .isEqualTo(build(folder.resolve("same.jar"), 1, 2))
        .isNotEqualTo(build(folder.resolve("other.jar"), 2, 1));
    assertThat(Edition.build(source(folder))).isEmpty();
  }

  private static String build(Path jar, int ours, int theirs) throws IOException {
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new ZipEntry("dev/lockstep/Run.class"));
      out.write(ours);
      out.putNextEntry(new ZipEntry("Application.class"));
      out.write(theirs);
    }
    return Edition.build(source(jar));
  }

  private static CodeSource source(Path path) throws IOException {
    return new CodeSource(path.toUri().toURL(), (CodeSigner[]) null);
  }

  @Test
  void everyGeneratorThatStanHasIsPinned() {
    assertThat(StanNames.functions())
        .filteredOn(name -> name.endsWith("_rng") && !Library.overloads(name).isEmpty())
        .isNotEmpty()
        .filteredOn(name -> PINNED.lines().noneMatch(line -> line.startsWith(name + "(")))
        .isEmpty();
  }
}
