package dev.lockstep.engine.spec;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Request;
import dev.lockstep.backend.Superchains;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.engine.draws.KeptColumns;
import dev.lockstep.engine.draws.Retention;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import dev.lockstep.sampler.Auto;
import dev.lockstep.sampler.gibbs.SweepPlan;
import dev.lockstep.start.GivenValues;
import java.util.Map;
import java.util.OptionalInt;

/**
 * Settings with every default filled in, for the models of one shape. It is all that the engine
 * reads of them, and a checkpoint stores it.
 *
 * @param sampler a sweep, if the model needs one
 * @param slowness about how many of its iterations do what one of HMC does
 * @param entries the settings as text, with the choices that another version might make otherwise
 */
public record RunSpec(
    long seed,
    Algorithm sampler,
    int slowness,
    Superchains superchains,
    StartOption start,
    OptionalInt warmup,
    Request request,
    MetricRoom room,
    Length length,
    int thin,
    Retention retention,
    Map<String, String> entries) {

  private static final int LARGEST_DENSE = 2048;

  /** The draws of all chains together that a default fit aims for. */
  private static final int FIT_DRAWS = 32_000;

  // The same for each fit of a study, where they give an effective sample size of about 1,000.
  private static final int STUDY_DRAWS = 1600;
  private static final int STUDY_CHAINS = 8;

  /** A study's fit goes on if its ESS is under this, for at most so many times its length. */
  private static final int STUDY_ESS = 600;

  private static final int STUDY_LENGTHENING = 16;

  /** For one fit, on a device that so many chains fill. */
  public static RunSpec ofFit(Options given, TracedModel model, int deviceChains) {
    int chains =
        given.chains.orElse(
            Math.max(Superchains.MANY_CHAINS, deviceChains / given.sampler.replicas()));
    Algorithm sampler = bind(given.sampler.forChains(chains), model, chains);
    int usual =
        Math.max(100, Math.min(1000, FIT_DRAWS / chains))
            * sampler.slowness(model.position().size());
    return of(given, model, sampler, chains, askedLength(given, usual), given.thin.orElse(1));
  }

  /** For each fit of a study. Its chains advance together with those of other data sets. */
  public static RunSpec ofStudy(Options given, TracedModel model) {
    int chains = studyChains(given);
    Algorithm sampler = bind(given.sampler.forChains(Auto.FEWEST_FOR_CHEES), model, chains);
    int thin = given.thin.orElse(1);
    if (given.draws.isPresent() || given.untilEss.isPresent()) {
      return of(given, model, sampler, chains, askedLength(given, 1), thin);
    }
    // The draws are even, since the halves of chains are compared.
    int draws = Math.max(100, STUDY_DRAWS / chains / 2 * 2);
    long slow = (long) thin * sampler.slowness(model.position().size());
    int period = (int) Math.min(slow, Integer.MAX_VALUE / STUDY_LENGTHENING / draws);
    OptionalInt most = OptionalInt.of(STUDY_LENGTHENING * draws * period);
    Length length = new Length(draws * period, OptionalInt.of(STUDY_ESS), most, false);
    return of(given, model, sampler, chains, length, period);
  }

  public static int studyChains(Options given) {
    return given.chains.orElse(Math.max(STUDY_CHAINS, given.sampler.fewestUsualChains()));
  }

  private static Algorithm bind(Algorithm sampler, TracedModel model, int chains) {
    if (model.position().size() == 0) {
      throw new InputException("the model has no parameters, so there is nothing to sample");
    }
    return SweepPlan.bind(sampler, model, chains);
  }

  private static Length askedLength(Options given, int usual) {
    int least = given.draws.orElse(given.untilEss.isPresent() ? 1 : usual);
    return new Length(least, given.untilEss, given.maxDraws, true);
  }

  private static RunSpec of(
      Options given, TracedModel model, Algorithm sampler, int chains, Length length, int thin) {
    Request request =
        new Request(given.metric, given.stepSize, given.targetAcceptance, given.policy);
    refuseContradictions(given);
    sampler.refuseIgnored(request);
    Options pinned =
        given.with(
            copy -> {
              copy.sampler = sampler;
              copy.chains = OptionalInt.of(chains);
              copy.thin = OptionalInt.of(thin);
              copy.draws = length.ess().isPresent() ? given.draws : OptionalInt.of(length.least());
            });
    int savedWarmup = given.saveWarmup ? Retention.thinned(given.warmup.orElseThrow(), thin) : 0;
    return new RunSpec(
        given.seed.orElseThrow(),
        sampler,
        sampler.slowness(model.position().size()),
        superchains(given, model, chains),
        given.start,
        given.warmup,
        request,
        room(sampler, given.metric, model.position().size()),
        length,
        thin,
        new Retention(new KeptColumns(model, given.keep), given.streaming, savedWarmup),
        StoredSettings.entries(pinned));
  }

  private static void refuseContradictions(Options given) {
    given.requireConsistent();
    if (given.saveWarmup && given.warmup.isEmpty()) {
      throw new InputException("to save the warm-up, give its length");
    }
    if (given.targetAcceptance.isPresent() && given.stepSize.isPresent()) {
      throw new InputException(
          "a step size is used as it is, so it cannot be tuned toward a target acceptance;"
              + " give only one of the two");
    }
  }

  private static Superchains superchains(Options given, TracedModel model, int chains) {
    if (given.superchains.isPresent()) {
      return new Superchains(chains, given.superchains.getAsInt());
    }
    return given.start.kind() == StartOption.Kind.GIVEN
        ? new GivenValues(model, given.start.values(), chains).superchains()
        : Superchains.standard(chains);
  }

  private static MetricRoom room(Algorithm sampler, MetricOption metric, int dimension) {
    MetricRoom room = sampler.room(metric, dimension);
    boolean dense = room == MetricRoom.DENSE || metric.room(dimension) == MetricRoom.DENSE;
    if (dense && dimension > LARGEST_DENSE) {
      throw new InputException(
          "a dense metric takes at most "
              + LARGEST_DENSE
              + " dimensions, but the model has "
              + dimension
              + (sampler.needsMode()
                  ? "; use another sampler"
                  : "; use a diagonal or low-rank one"));
    }
    metric.fixed(dimension);
    return room;
  }

  public int chains() {
    return superchains.chains();
  }

  /** The lanes of one group, among them those that only serve the kept chains. */
  public int lanes() {
    return chains() * sampler.replicas();
  }

  /** A bound on the rows of all the sampler's fields. */
  public long stateRows(TracedModel model) {
    return (6L + sampler.rowsPerDimension()) * model.position().size()
        + model.columns().size()
        + 64;
  }
}
