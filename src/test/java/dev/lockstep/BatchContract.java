package dev.lockstep;

import static dev.lockstep.model.Distributions.lognormal;
import static dev.lockstep.model.Distributions.normal;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.lockstep.BatchProblems.Case;
import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.RunFacts;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.engine.batch.Fitter;
import dev.lockstep.engine.batch.Outcome;
import dev.lockstep.engine.batch.Outcome.Failed;
import dev.lockstep.engine.batch.Outcome.Fitted;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.io.DataSet;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Many data sets fitted at once get their own posteriors, whatever their neighbours. */
public abstract class BatchContract {
  static final Settings SETTINGS = Settings.defaults().seed(7).threads(2);

  private static final Settings ONE_THREAD = SETTINGS.threads(1);

  /** The lanes of the widest ensemble that was opened. */
  private final AtomicInteger widest = new AtomicInteger();

  /** A backend for a fitter to take over. */
  protected abstract Backend open();

  <T> List<T> fit(Settings settings, List<Task> tasks, Function<Outcome, T> reader) {
    try (Fitter fitter = new Fitter(watched(open()), settings.options)) {
      return fitter.fit(tasks, reader);
    }
  }

  private Backend watched(Backend backend) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (method.getName().equals("ensemble")) {
            widest.accumulateAndGet((int) arguments[0], Math::max);
          }
          try {
            return method.invoke(backend, arguments);
          } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
          }
        };
    return (Backend)
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {Backend.class}, handler);
  }

  static Summary summary(Outcome outcome) {
    assertThat(outcome).isInstanceOf(Fitted.class);
    return ((Fitted) outcome).summary();
  }

  /**
   * Checks the errors of means and standard deviations, in units of their own Monte Carlo errors.
   * Over the data sets, each kind averages 0 within 4.5 standard errors, and no error passes 6.
   */
  List<Summary> fitExactly(Settings settings, int count, LongFunction<Case> problem) {
    List<Case> cases = LongStream.range(0, count).mapToObj(problem).toList();
    List<Summary> summaries =
        fit(settings, cases.stream().map(Case::task).toList(), BatchContract::summary);
    for (String name : cases.get(0).exact().keySet()) {
      double[][] errors = new double[2][count];
      for (int i = 0; i < count; i++) {
        VariableSummary found = summaries.get(i).variable(name);
        BatchProblems.Exact exact = requireNonNull(cases.get(i).exact().get(name));
        errors[0][i] = (found.mean() - exact.mean()) / found.mcseMean();
        errors[1][i] = (found.sd() - exact.sd()) / found.mcseSd();
      }
      for (double[] z : errors) {
        assertThat(Arrays.stream(z).sum() / Math.sqrt(count)).as(name).isCloseTo(0, within(4.5));
        assertThat(Arrays.stream(z).map(Math::abs).max().orElseThrow()).as(name).isLessThan(6);
      }
    }
    return summaries;
  }

  @Test
  void dataThatSteersTheProgramGivesEachItsOwnPosterior() {
    List<Summary> summaries = fitExactly(SETTINGS, 24, BatchProblems::steered);
    assertThat(summaries).allMatch(s -> s.run().orElseThrow().sampler().equals("chees"));
    // The posterior is normal, so most fits stride, which is accepted more often than tuning aims
    // for.
    assertThat(summaries)
        .filteredOn(s -> s.run().orElseThrow().acceptance() > 0.93)
        .hasSizeGreaterThan(12);
  }

  /** At a false-alarm rate of 2%, more than 10 in 100 are flagged once in 180,000 seeds. */
  @Test
  @Tag("long")
  void rawRegressionsNeedNoTuning() {
    List<Summary> summaries = fitExactly(SETTINGS, 100, BatchProblems::rawRegression);
    assertThat(summaries).filteredOn(s -> !s.warnings().isEmpty()).hasSizeLessThanOrEqualTo(10);
    assertThat(
            summaries.stream().mapToDouble(s -> s.variable("b[1]").essBulk()).average().orElse(0))
        .isGreaterThan(1000);
  }

  /** The data sets of each check that they share lanes. */
  protected abstract int crowd();

  /** Checks that the data sets run side by side, and that one gets the same bits on its own. */
  private List<Summary> fitSideBySide(Settings settings, LongFunction<Case> problem) {
    widest.set(0);
    List<Summary> summaries = fitExactly(settings, crowd(), problem);
    // A CPU fills one tile at a time, which a few samplers do with one data set.
    int lanes = RunSpec.studyChains(settings.options) * settings.options.sampler.replicas();
    assertThat(widest.get()).isGreaterThanOrEqualTo(Math.min(32, 2 * lanes));
    int last = crowd() - 1;
    Summary alone =
        fit(settings, List.of(problem.apply(last).task()), BatchContract::summary).get(0);
    assertThat(essence(alone)).isEqualTo(essence(summaries.get(last)));
    return summaries;
  }

  @ParameterizedTest
  @MethodSource("dev.lockstep.Sampler#names")
  @Tag("long")
  void eachSamplerSharesLanes(String name) {
    assertThat(fitSideBySide(ONE_THREAD.sampler(Sampler.named(name)), BatchProblems::counts))
        .allMatch(s -> s.run().orElseThrow().sampler().equals(name.replace("auto", "chees")));
  }

  static Stream<Arguments> options() {
    DataSet start = DataSet.empty().with("rate", 2);
    Sampler blocks =
        Sampler.gibbs(
            Block.of(Proposal.of("rate", s -> lognormal(s.real("rate").log(), 0.5))),
            Block.of(Sampler.nuts(), "shift"));
    return Stream.of(
        arguments("a target ESS", ONE_THREAD.untilEss(1500)),
        arguments(
            "given starts",
            ONE_THREAD.start(
                Start.at(List.of(start, start.overriddenBy(DataSet.empty().with("rate", 5)))))),
        arguments("Laplace's", ONE_THREAD.start(Start.fromLaplace()).metric(Metric.laplace())),
        arguments(
            "given tuning",
            ONE_THREAD.stepSize(0.3).metric(Metric.of(new double[] {0.1, 4})).chains(5)),
        arguments("dense", ONE_THREAD.metric(Metric.dense()).warmup(150).thin(2).draws(400)),
        arguments("low rank", ONE_THREAD.metric(Metric.lowRank()).warmup(200)),
        arguments("blocks", ONE_THREAD.sampler(blocks)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("options")
  @Tag("long")
  void eachOptionSharesLanes(String name, Settings settings) {
    double target = settings.options.untilEss.orElse(400);
    assertThat(fitSideBySide(settings, BatchProblems::counts))
        .allMatch(s -> s.variable("shift").essBulk() >= target);
  }

  /** A Java model is traced anew for each data set, and a rule must move each one's parameter. */
  @Test
  @Tag("long")
  void aJavaModelSharesLanesUnderTheUsersRules() {
    Proposal walk =
        Proposal.of("mu", s -> normal(s.real("mu"), 0.7))
            .and("copy", s -> normal(s.real("copy"), 1));
    fitSideBySide(ONE_THREAD.sampler(Sampler.metropolisHastings(walk)), BatchProblems::inJava);
    Block conditional = Block.conditional("copy", s -> normal(s.real("mu"), 1));
    fitSideBySide(
        ONE_THREAD.sampler(Sampler.gibbs(Block.of(Sampler.mala(), "mu"), conditional)),
        BatchProblems::inJava);
  }

  @Test
  @Tag("long")
  void integerParametersShareLanes() {
    fitSideBySide(ONE_THREAD, BatchProblems::switched);
  }

  @Test
  void aFitDependsOnItsSeedIdAndDataAlone() {
    Task own = BatchProblems.steered(41).task();
    List<Task> crowd =
        List.of(
            broken(1, "precision", -1),
            BatchProblems.steered(2, DataSet.empty().with("group", new int[] {1, 3, 1, 1, 1, 1}))
                .task(),
            broken(3, "wall", Double.POSITIVE_INFINITY),
            broken(4, "reach", 2.5),
            broken(5, "precision", 0),
            own,
            BatchProblems.steered(6).task(),
            new Task(42, own.model()),
            own);
    List<Object> alone = fit(SETTINGS.threads(1), List.of(own), BatchContract::bits).get(0);
    for (int threads : new int[] {1, 3}) {
      List<List<Object>> found = fit(SETTINGS.threads(threads), crowd, BatchContract::bits);
      assertThat(found.get(5)).isEqualTo(alone);
      assertThat(found.get(8)).isEqualTo(alone);
      assertThat(found.get(7).get(0)).isNotEqualTo(alone.get(0));
      assertThat(found.get(0).toString()).contains("steered.stan:5", "precision");
      assertThat(found.get(1).toString()).contains("steered.stan:16", "index 3");
      assertThat(found.get(2).toString()).contains("found no starting point", "below the wall");
      assertThat(found.get(3).toString()).contains("steered.stan:20", "index 7");
      assertThat(found.get(4).get(1).toString()).contains("looks improper", "spare");
    }
    assertThat(fit(SETTINGS.seed(8), List.of(own), BatchContract::bits).get(0).get(0))
        .isNotEqualTo(alone.get(0));
  }

  @Test
  void givenLengthsAreKeptExactly() {
    for (int warmup : new int[] {0, 9, 150}) {
      Settings settings = SETTINGS.warmup(warmup).draws(35).thin(3);
      fit(
          settings,
          List.of(BatchProblems.steered(1).task()),
          outcome -> {
            RunFacts facts = summary(outcome).run().orElseThrow();
            assertThat(List.of(facts.warmup(), facts.draws(), facts.thin()))
                .containsExactly(warmup, 35, 3);
            assertThat(((Fitted) outcome).draws("spare")).hasDimensions(8, 12);
            return assertThat(summary(outcome).warnings()).isNotEmpty();
          });
    }
  }

  private static Task broken(long id, String name, double value) {
    return BatchProblems.steered(id, DataSet.empty().with(name, value)).task();
  }

  /** The draws of a generated quantity and all else that must repeat, or the cause of a failure. */
  private static List<Object> bits(Outcome outcome) {
    return outcome instanceof Fitted fitted
        ? List.of(Arrays.deepToString(fitted.draws("next")), essence(fitted.summary()))
        : List.of(((Failed) outcome).cause());
  }

  private static List<Object> essence(Summary summary) {
    RunFacts facts = summary.run().orElseThrow();
    return List.of(
        summary.variables().values().stream().map(VariableSummary::mean).toList(),
        summary.warnings(),
        facts.stepSize(),
        facts.acceptance(),
        facts.warmupGradients(),
        facts.gradients());
  }
}
