package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Stage;
import dev.lockstep.backend.Field;
import dev.lockstep.chains.Archive;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/**
 * An update with a scale for each coordinate. In warm-up every chain adapts scales of its own, by
 * stochastic approximation on the backend; they are then pooled and fixed.
 */
abstract class ScaledUpdate implements Update {
  // Bold at first, since a scale may be off by many orders of magnitude.
  private static final double FIRST_GAIN = 1.5;
  private static final double GAIN_DECAY = 40;
  private static final double LAST_GAIN = 0.1;

  /** Keeps the scales of a flat or a degenerate density finite and positive. */
  private static final double LARGEST_LOG_SCALE = 200;

  private final Groups groups;
  private final Field logScales;
  private final HostValues gain;
  private final OptionalDouble fixed;

  /** The scales and the gain as a program sees them. */
  record Scales(Buffer logarithms, Buffer gainCell) {
    Value get(Builder code, Value element) {
      return code.exp(code.load(logarithms, element));
    }

    /** Zero once the scales are fixed. */
    Value gain(Builder code) {
      return code.load(gainCell, 0);
    }

    void grow(Builder code, Value element, Value logFactor) {
      Value sum = code.add(code.load(logarithms, element), logFactor);
      Value old = code.load(logarithms, element);
      code.store(
          logarithms, element, code.select(code.lt(code.abs(sum), LARGEST_LOG_SCALE), sum, old));
    }
  }

  ScaledUpdate(Groups groups, Request request, int coordinates) {
    this.groups = groups;
    logScales = groups.preserve(groups.field(coordinates));
    gain = groups.values(1);
    fixed = request.stepSize();
  }

  final Scales bindScales(Step.Writer writer) {
    return new Scales(writer.writes(logScales), writer.reads(gain));
  }

  @Override
  public final Stage approach(Chains chains) {
    return Stage.NONE;
  }

  @Override
  public final Stage tuning(Chains chains) {
    return new Stage() {
      private int done;

      @Override
      public void begin(IntFunction<Given> given) {
        done = 0;
        setScales((group, row) -> StrictMath.log(fixed.orElse(1)));
      }

      @Override
      public void iterate(long iteration) {
        done++;
        setGain(
            fixed.isPresent() ? 0 : Math.max(LAST_GAIN, Math.min(FIRST_GAIN, GAIN_DECAY / done)));
        chains.iterate(ScaledUpdate.this, iteration);
      }

      @Override
      public IntFunction<Outcome> end() {
        setGain(0);
        double[][] sums = groups.sums(logScales);
        setScales((group, row) -> sums[group][row] / groups.size());
        return group -> Outcome.NONE;
      }
    };
  }

  @Override
  public final void exchange(Archive archive) {
    archive.field("log_scales", groups, logScales);
  }

  private void setGain(double value) {
    for (int group = 0; group < groups.count(); group++) {
      gain.set(group, value);
    }
  }

  private void setScales(BiFunction<Integer, Integer, Double> logScale) {
    double[][] all = new double[groups.count()][logScales.rows() * groups.size()];
    for (int group : groups.active()) {
      Arrays.setAll(all[group], i -> logScale.apply(group, i / groups.size()));
    }
    groups.write(logScales, all);
  }
}
