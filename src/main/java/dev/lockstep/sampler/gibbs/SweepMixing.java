package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.Vectors;
import dev.lockstep.backend.Field;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntFunction;

/**
 * Tells when the sweeps have forgotten their starts. Over windows that double, it sums one less the
 * lag-1 autocorrelation of each coordinate, and waits for the slowest.
 */
final class SweepMixing implements Stage {
  private static final int FIRST_WINDOW = 50;
  private static final int LONGEST_WINDOW = 800;

  /** Far more than HMC is held to, since one lag understates the memory of a sweep. */
  private static final double ENOUGH = 30;

  private final Chains chains;
  private final Field previous;

  /** The sums of the deviations from the centres, of their squares, and of the squared jumps. */
  private final Field totals;

  private final HostValues centres;
  private final Step observe;
  private int done;
  private int windowStart;
  private final BitSet settled = new BitSet();
  private boolean judges;

  SweepMixing(Chains chains) {
    this.chains = chains;
    int dimension = chains.dimension();
    previous = chains.groups().field(dimension);
    totals = chains.groups().field(3 * dimension);
    centres = chains.groups().values(dimension);
    Step.Writer writer = chains.groups().writer("count_renewals");
    Buffer now = writer.reads(chains.current().position());
    Buffer centre = writer.reads(centres);
    Buffer before = writer.writes(previous);
    Buffer sums = writer.writes(totals);
    observe =
        writer.compile(
            code ->
                code.loop(
                    dimension,
                    i -> {
                      Value x = code.load(now, i);
                      Value deviation = code.sub(x, code.load(centre, i));
                      code.addTo(sums, i, deviation);
                      code.addTo(sums, code.add(i, dimension), code.square(deviation));
                      code.addTo(
                          sums,
                          code.add(i, 2 * dimension),
                          code.square(code.sub(x, code.load(before, i))));
                      code.store(before, i, x);
                    }));
  }

  @Override
  public void begin(IntFunction<Given> given) {
    done = 0;
    windowStart = 0;
    settled.clear();
    judges =
        Arrays.stream(chains.groups().active()).anyMatch(g -> given.apply(g).length().isEmpty());
  }

  @Override
  public boolean isOver(int group) {
    return settled.get(group);
  }

  /** Takes in a sweep. The first window only lets the chains and their scales settle. */
  @Override
  public void iterate(long iteration) {
    Groups groups = chains.groups();
    if (!judges) {
      return;
    }
    groups.run(observe::run);
    int length = ++done - windowStart;
    if (length == Math.max(FIRST_WINDOW, windowStart)) {
      double[][] sums = groups.sums(totals);
      double[][] latest = groups.sums(previous);
      for (int group : groups.active()) {
        if (windowStart > 0
            && (length >= LONGEST_WINDOW || fewest(sums[group], length) >= ENOUGH)) {
          settled.set(group);
        }
        centres.set(group, Vectors.times(1.0 / groups.size(), latest[group]));
      }
      windowStart = done;
      groups.clear(totals);
    }
  }

  private double fewest(double[] sums, int length) {
    int dimension = chains.dimension();
    double samples = (double) length * chains.groups().size();
    double fewest = length;
    for (int i = 0; i < dimension; i++) {
      double scatter = sums[dimension + i] - sums[i] * sums[i] / samples;
      // An integer that never varies has nothing to forget.
      if (scatter > 0) {
        fewest = Math.min(fewest, length * sums[2 * dimension + i] / (2 * scatter));
      }
    }
    return fewest;
  }
}
