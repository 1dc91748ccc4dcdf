package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Limit;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.lanes.LimitMarks;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts the transitions in which one of a model's {@link Limit}s was reached, and limits the steps
 * of its ODE solvers during warm-up. Early proposals land where a solver needs a million steps, and
 * every lane would wait for them. Sampling has the model's own limits alone.
 */
public final class LimitWatch {
  /** Warm-up fits the allowance to the chains once in this many iterations. */
  public static final int PERIOD = 8;

  /** How many times the steps that its costliest chain needs a group's proposals may take. */
  private static final int MARGIN = 8;

  private static final int FEWEST_STEPS = 128;
  private static final int MOST_PLACES = 3;

  private final Groups groups;

  /** The further argument of the programs that have marks. */
  private final Field limits;

  private final Field counts;
  private final Step count;
  private final IdentityHashMap<Program, Program> watched = new IdentityHashMap<>();

  /** For each group, so many steps were enough for all its chains. */
  private final double[] needed;

  private @Nullable Step probe;

  private LimitWatch(Groups groups) {
    this.groups = groups;
    limits = groups.field(Limit.DEFAULTS.size());
    counts = groups.field(1);
    needed = new double[groups.count()];
    Step.Writer writer = groups.writer("count_limits");
    Buffer reached = writer.writes(limits.row(Limit.REJECTIONS));
    Buffer total = writer.writes(counts);
    count =
        writer.compile(
            code -> {
              code.addTo(total, 0, code.toReal(code.gt(code.load(reached, 0), 0)));
              code.store(reached, 0, Constant.real(0));
            });
    reset();
  }

  /** Nothing for a model that has no such limit. */
  static Optional<LimitWatch> of(Groups groups) {
    return LimitMarks.areIn(groups.code().density())
        ? Optional.of(new LimitWatch(groups))
        : Optional.empty();
  }

  /** The same program for each call, so that its kernel is compiled once. */
  Program watched(Program program) {
    return watched.computeIfAbsent(program, LimitMarks::watched);
  }

  /** The arguments of a program, followed by the one that {@link #watched} adds. */
  Operand[] after(Operand... arguments) {
    return Stream.concat(Stream.of(arguments), Stream.of(limits)).toArray(Operand[]::new);
  }

  /** Clears the counts, and gives the active groups the model's own limits. */
  public void reset() {
    Arrays.fill(needed, FEWEST_STEPS);
    groups.clear(counts);
    boolean[] active = new boolean[groups.count()];
    Arrays.stream(groups.active()).forEach(group -> active[group] = true);
    allow(group -> active[group] ? Double.POSITIVE_INFINITY : FEWEST_STEPS);
  }

  /** Sets the allowance for warm-up, from what the chains need where they are now. */
  public void fit(Chains chains) {
    if (!LimitMarks.uses(chains.target().logDensity(), Limit.ALLOWANCE)) {
      return;
    }
    if (probe == null) {
      Point scratch = Point.allocate(groups.ensemble(), chains.dimension());
      probe =
          chains.evaluation(
              new Point(
                  scratch.all(),
                  chains.current().position(),
                  scratch.logDensity(),
                  scratch.gradient()));
    }
    boolean raised = true;
    while (raised) {
      allow(group -> needed[group]);
      groups.run(probe::run);
      double[][] reached = groups.sums(limits.row(Limit.REJECTIONS));
      raised = false;
      for (int group : groups.active()) {
        if (reached[group][0] > 0 && needed[group] < Integer.MAX_VALUE) {
          needed[group] *= 4;
          raised = true;
        }
      }
    }
    allow(group -> MARGIN * needed[group]);
  }

  /** Also forgets what has been reached since the last count. */
  private void allow(IntToDoubleFunction steps) {
    int size = groups.size();
    double[][] rows = new double[groups.count()][limits.rows() * size];
    for (int group = 0; group < rows.length; group++) {
      int first = Limit.ALLOWANCE * size;
      Arrays.fill(rows[group], first, first + size, steps.applyAsDouble(group));
    }
    groups.write(limits, rows);
  }

  /** Counts the transition that a tile has just made. */
  public void count(Tile tile) {
    count.run(tile);
  }

  /** Reads the counts, and gives the warning about the first {@code kept} chains of any group. */
  public IntFunction<Optional<String>> warnings(int kept, int iterations) {
    double[][] rows = groups.read(counts);
    return group ->
        Optional.of((long) Arrays.stream(rows[group], 0, kept).sum())
            .filter(total -> total > 0)
            .map(total -> warning(total, (long) kept * iterations));
  }

  private String warning(long reached, long transitions) {
    Set<String> places = new LinkedHashSet<>();
    groups
        .code()
        .source()
        .program()
        .walk(
            statement -> {
              if (statement instanceof Require check
                  && check.fault().isOfLimit()
                  && check.fault().effect() != Fault.Effect.UNDEFINED
                  && check.fault().location() != null) {
                places.add(check.fault().location().toString());
              }
            });
    String where = places.stream().limit(MOST_PLACES).collect(Collectors.joining(" or "));
    return "In "
        + reached
        + " of "
        + transitions
        + " transitions a proposal was rejected because a solver, a loop or a function reached its limit"
        + (places.isEmpty() || places.size() > MOST_PLACES ? "" : ", probably at " + where)
        + ", so part of the posterior may be cut off; allow more steps, loosen the tolerances, use"
        + " ode_bdf for a stiff system, or rule out such values with bounds or priors.";
  }

  /** Saves or restores the counts. A checkpoint from before they were kept has none. */
  public void exchange(Archive archive) {
    if (archive.has("tally.limits")) {
      archive.field("tally.limits", groups, counts);
    }
  }
}
