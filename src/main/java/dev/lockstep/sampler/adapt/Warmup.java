package dev.lockstep.sampler.adapt;

import dev.lockstep.backend.Field;
import dev.lockstep.sampler.Chains;
import dev.lockstep.sampler.Hamiltonian;
import dev.lockstep.sampler.Request;
import dev.lockstep.sampler.Scheme;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.BiFunction;

/** The stages of warm-up, and when each ends. */
final class Warmup implements Scheme {
  /** The limit on pooling in a warm-up that ends by itself, in iterations of HMC. */
  private static final int LONGEST_POOLING = 700;

  // What shows that the metric has settled and the chains have forgotten their starts.
  private static final int FEWEST_WINDOWS = 3;
  private static final int FEWEST_SAMPLES = 300;
  private static final double SETTLED_CHANGE = 1.4;
  private static final double MOST_LAGGARDS = 0.02;

  private static final int FEWEST_FOR_METRIC = 10;

  /**
   * The longest trajectory of the first window, which doubles with each. Under an early metric, a
   * full one costs hundreds of steps and tells little more.
   */
  private static final int FIRST_STEPS = 24;

  private enum Stage {
    APPROACH,
    POOLING,
    CLOSING
  }

  private final Chains chains;
  private final Request request;
  private final Approach approach;
  private final Spread spread;
  private final Tuner tuner;
  private final Tuning tuning;
  private final int slowness;
  private final int closing;
  private Stage stage = Stage.APPROACH;
  private int done;
  private int poolingEnd;
  private int window;
  private int windowEnd;
  private int windows;
  private int mostSteps = FIRST_STEPS;

  Warmup(Chains chains, Request request, BiFunction<Chains, Spread, Tuner> tuners) {
    this.chains = chains;
    this.request = request;
    Pairs pairs = new Pairs(chains);
    MetricChoice choice = new MetricChoice(chains, request.alwaysRich());
    approach = new Approach(chains, pairs, choice, request.warmup());
    spread = new Spread(chains, pairs);
    tuner = tuners.apply(chains, spread);
    tuning = new Tuning(chains, tuner, spread, choice, request);
    slowness = tuner.slowness();
    closing =
        request.warmup().isPresent() ? (request.warmup().getAsInt() + 3) / 4 : span(4000, 30, 150);
  }

  @Override
  public boolean canDiverge() {
    return tuner.transition().canDiverge();
  }

  @Override
  public Map<String, Field> statistics() {
    return tuner.statistics();
  }

  @Override
  public void begin() {
    approach.begin();
    advanceStage();
  }

  @Override
  public boolean isTuned() {
    return stage == Stage.CLOSING && done >= poolingEnd + closing;
  }

  @Override
  public void tune(long iteration) {
    if (stage == Stage.APPROACH) {
      approach.iterate(iteration);
    } else if (stage == Stage.POOLING || done < poolingEnd + closing / 2) {
      tuning.adapt(iteration);
    } else {
      tuning.rehearse(iteration);
    }
    done++;
    if (stage == Stage.POOLING) {
      spread.keepSamples(windowEnd - done);
    }
    advanceStage();
  }

  @Override
  public Tuned freeze() {
    return new Tuned(tuner.transition(), tuning.freeze(), approach.moved());
  }

  @Override
  public List<String> warmupWarnings() {
    return approach.warnings();
  }

  private void advanceStage() {
    if (stage == Stage.APPROACH && approach.isOver()) {
      stage = Stage.POOLING;
      request.metric().ifPresent(chains.preconditioner()::set);
      spread.begin();
      OptionalInt fixed = request.warmup();
      poolingEnd =
          fixed.isPresent() ? fixed.getAsInt() - closing : done + LONGEST_POOLING * slowness;
      window = span(512, 5, 25);
      openWindow();
    } else if (stage == Stage.POOLING && done == windowEnd) {
      poolingEnd = closeWindow() && request.warmup().isEmpty() ? done : poolingEnd;
      window += window / 2;
      openWindow();
    }
  }

  private void openWindow() {
    int left = poolingEnd - done;
    // A remainder too short to be a window of its own joins this one.
    windowEnd = left < 2L * window ? poolingEnd : done + window;
    stage = left > 0 ? Stage.POOLING : Stage.CLOSING;
    if (stage == Stage.CLOSING) {
      spread.endWindows();
    }
    tuner.limitSteps(windowEnd < poolingEnd && left > 0 ? mostSteps : Hamiltonian.MOST_STEPS);
    mostSteps = Math.min(Hamiltonian.MOST_STEPS, 2 * mostSteps);
  }

  /** Updates the metric, and says whether all has settled. */
  private boolean closeWindow() {
    windows++;
    double samples = spread.windowSamples();
    boolean steady = samples >= FEWEST_FOR_METRIC && tuning.updateMetric() < SETTLED_CHANGE;
    boolean moved = approach.leaveEmptyModes();
    return steady
        && !moved
        && windows >= FEWEST_WINDOWS
        && samples >= (double) FEWEST_SAMPLES * slowness
        && tuning.laggards() < MOST_LAGGARDS
        && tuning.renewals() >= Mixing.ENOUGH_RENEWALS;
  }

  /** The iterations in which the chains make about {@code samples} moves, within bounds. */
  private int span(int samples, int shortest, int longest) {
    return Math.max(shortest, Math.min(longest, samples * slowness / chains.count()));
  }
}
