package dev.lockstep.compiler;

import dev.lockstep.compiler.data.UniformSlice;
import dev.lockstep.compiler.data.Workload;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.lanes.LoopLimits;
import dev.lockstep.compiler.lanes.Masking;
import dev.lockstep.compiler.optimize.Simplifier;
import dev.lockstep.error.InputException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds how large sizes get, by running on the host the part of a program that follows from its
 * data. Each size is known by a check whose two details are that size and the room made for it.
 */
public final class SizeSurvey {
  private final IdentityHashMap<Fault, double[]> largest = new IdentityHashMap<>();
  private final Set<Fault> varying = Collections.newSetFromMap(new IdentityHashMap<>());
  private boolean complete = true;

  private SizeSurvey() {}

  /**
   * Surveys the sizes behind some checks, and stops early if one outgrows its room.
   *
   * @throws InputException if any other check on the data fails
   */
  public static SizeSurvey of(TracedModel model, Predicate<Fault> isOfSize) {
    Program masked = Workload.ofModel(Masking.guarded(Simplifier.simplify(model.program())));
    Program program = LoopLimits.of(masked, LoopLimits.IN_DENSITY);
    SizeSurvey survey = new SizeSurvey();
    Slice slice = survey.new Slice(Variability.of(program), isOfSize);
    try {
      slice.run(program, model.data(), slice.results);
    } catch (InputException e) {
      if (slice.outgrown[0] == 0) {
        throw e;
      }
      survey.complete = false;
    }
    return survey;
  }

  /** Whether every size had room, so that the run reached its end. */
  public boolean isComplete() {
    return complete;
  }

  /** Whether a size differs between chains, so that the data cannot tell. */
  public boolean isVarying(Fault check) {
    return varying.contains(check);
  }

  /** The largest value of a size, unless the check was settled without running it. */
  public OptionalInt largest(Fault check) {
    double[] found = largest.get(check);
    return found == null || isVarying(check) ? OptionalInt.empty() : OptionalInt.of((int) found[0]);
  }

  private final class Slice extends UniformSlice {
    private final Variability variability;
    private final Predicate<Fault> isOfSize;
    private final Map<Buffer, double[]> results = new LinkedHashMap<>();
    private final double[] outgrown = new double[1];
    private final Buffer outgrownCell = cell(outgrown);

    Slice(Variability variability, Predicate<Fault> isOfSize) {
      super(variability);
      this.variability = variability;
      this.isOfSize = isOfSize;
    }

    @Override
    protected void statement(Statement statement) {
      if (!(statement instanceof Require check && isOfSize.test(check.fault()))) {
        super.statement(statement);
      } else if (variability.isVarying(check.details().get(0))) {
        varying.add(check.fault());
      } else {
        Value size = copyOf(check.details().get(0));
        Buffer cell = cell(largest.computeIfAbsent(check.fault(), unused -> new double[1]));
        code.store(cell, 0, code.max(code.load(cell, 0), size));
        Value fits = code.le(size, copyOf(check.details().get(1)));
        code.branch(
            fits,
            () -> {},
            () -> {
              code.store(outgrownCell, 0, Constant.integer(1));
              code.require(new Require(Constant.FALSE, check.fault(), List.of()));
            });
      }
    }

    private Buffer cell(double[] contents) {
      Buffer cell = new Buffer("size", Buffer.Kind.STATE, Type.INT, 1);
      results.put(cell, contents);
      return cell;
    }
  }
}
