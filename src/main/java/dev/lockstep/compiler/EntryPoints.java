package dev.lockstep.compiler;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Expansion;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.lanes.LimitMarks;
import dev.lockstep.compiler.lanes.LoopLimits;
import dev.lockstep.compiler.lanes.Meter;
import dev.lockstep.compiler.optimize.DeadCode;
import dev.lockstep.compiler.optimize.NanPropagation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Cuts the programs that samplers call out of the one program that a model traces. */
public final class EntryPoints {
  private static final Constant IMPOSSIBLE = Constant.real(Double.NEGATIVE_INFINITY);
  private static final Constant BROKEN = Constant.real(Double.POSITIVE_INFINITY);

  private final TracedModel model;

  /** Counts the fatal checks that fail. Like the log density, it is only added to. */
  public static final Buffer FAULTS = new Buffer("faults", Buffer.Kind.STATE, Type.INT, 1);

  EntryPoints(TracedModel model) {
    this.model = model;
  }

  /** The part that adds to the log density, with each domain check as one more term. */
  Program density(Program program) {
    Rewriter slice =
        new Rewriter() {
          @Override
          protected void require(Require check) {
            Value holds = copyOf(check.condition());
            if (check.fault().effect() == Fault.Effect.REJECT) {
              code.addTo(model.logDensity(), 0, code.select(holds, Constant.real(0), IMPOSSIBLE));
            } else if (check.fault().effect() == Fault.Effect.FATAL) {
              code.addTo(FAULTS, 0, code.select(holds, Constant.integer(0), 1));
            }
          }
        };
    Program metered =
        Meter.of(program.withBody(upToLastTerm(program.body())), LoopLimits.IN_DENSITY);
    // A mark would keep alive what is only reported.
    Program needed = DeadCode.remove(new Omitting(model.reported()).rewrite(metered));
    Program sliced = slice.rewrite(LimitMarks.of(needed, model.logDensity()));
    return LoopLimits.of(
        new Program("density", List.of(model.position(), model.logDensity()), sliced.body()),
        LoopLimits.IN_DENSITY);
  }

  /** Leaves out the generated quantities, whose fatal checks would keep them alive. */
  private List<Statement> upToLastTerm(List<Statement> body) {
    int end = body.size();
    while (end > 0 && !shapesDensity(body.get(end - 1))) {
      end--;
    }
    if (end > 0 && body.get(end - 1) instanceof Loop loop && loop.exit().isPresent()) {
      // The check on a loop's length comes just after the loop. Later checks are not the density's.
      while (end < body.size()
          && body.get(end).allWrites().isEmpty()
          && !(body.get(end - 1) instanceof Require)) {
        end++;
      }
    }
    return body.subList(0, end);
  }

  private boolean shapesDensity(Statement statement) {
    return model.logDensity().equals(statement.written())
        || (statement instanceof Require check && check.fault().effect() == Fault.Effect.REJECT)
        || statement.blocks().stream().flatMap(List::stream).anyMatch(this::shapesDensity);
  }

  /** Makes a program overwrite the log density, with a value that {@link CompiledModel} allows. */
  Program withLogDensity(String name, Program program) {
    // Only once they are expanded can special functions be seen to pass NaN on.
    Program checked =
        NanPropagation.withoutImpliedChecks(
            Expansion.of(DeadCode.remove(program)), model.logDensity());
    return new Program(name, program.arguments(), new Totalling().rewrite(checked).body());
  }

  /** The log density, from the sum of its terms and the number of fatal checks that failed. */
  public static Value total(Builder code, Value sum, Value failures) {
    Value checked = code.select(code.eq(failures, 0), sum, BROKEN);
    return code.select(code.isFinite(sum), checked, IMPOSSIBLE);
  }

  Program withoutLogDensity(String name, Program program) {
    List<Buffer> arguments = new ArrayList<>(program.arguments());
    arguments.remove(model.logDensity());
    Buffer gradient = arguments.get(1);
    Rewriter omitting =
        new Omitting(model.logDensity(), FAULTS) {
          /** A limit that is reached within a trajectory spoils it too, so its marks stay. */
          @Override
          protected void statement(Statement statement) {
            super.statement(statement);
            if (statement instanceof Compute mark
                && LimitMarks.isTerm(mark)
                && gradient.size() > 0) {
              code.addTo(gradient, 0, copyOf(mark));
            }
          }
        };
    return new Program(name, arguments, omitting.rewrite(program).body());
  }

  /** The part that stores the reported values. */
  Program report(Program program) {
    List<Buffer> arguments = List.of(model.position(), model.reported());
    Program metered = Meter.of(program, LoopLimits.IN_REPORT);
    return LoopLimits.of(
        new Program("report", arguments, new Reporting().rewrite(metered).body()),
        LoopLimits.IN_REPORT);
  }

  private static class Omitting extends Rewriter {
    private final Set<Buffer> omitted;

    Omitting(Buffer... omitted) {
      this.omitted = Set.of(omitted);
    }

    @Override
    protected void store(Store store) {
      if (!omitted.contains(store.buffer())) {
        super.store(store);
      }
    }
  }

  private final class Totalling extends Rewriter {
    private final Buffer total = code.accumulator("total");
    private final Buffer failed = code.declare("failed", Type.INT, 1, Constant.integer(0));

    @Override
    protected void store(Store store) {
      if (store.buffer().equals(model.logDensity())) {
        code.addTo(total, 0, copyOf(store.value()));
      } else if (store.buffer().equals(FAULTS)) {
        code.addTo(failed, 0, copyOf(store.value()));
      } else {
        super.store(store);
      }
    }

    @Override
    protected void finish() {
      code.store(model.logDensity(), 0, total(code, code.load(total, 0), code.load(failed, 0)));
    }
  }

  private final class Reporting extends Omitting {
    private final Map<Fault.Effect, Buffer> failures =
        Map.of(
            Fault.Effect.UNDEFINED,
            code.accumulator("undefined"),
            Fault.Effect.FATAL,
            code.accumulator("fatal"));

    Reporting() {
      super(model.logDensity());
    }

    @Override
    protected void require(Require check) {
      Buffer count = failures.get(check.fault().effect());
      if (count != null) {
        code.addTo(count, 0, code.toReal(code.not(copyOf(check.condition()))));
      }
    }

    @Override
    protected void finish() {
      spoil(Fault.Effect.UNDEFINED, model.firstGenerated());
      spoil(Fault.Effect.FATAL, 0);
    }

    /** Makes the columns from {@code first} on NaN where a check with this effect failed. */
    private void spoil(Fault.Effect effect, int first) {
      Buffer reported = model.reported();
      Value sound = code.eq(code.load(requireNonNull(failures.get(effect)), 0), 0);
      if (!Constant.is(sound, 1)) {
        code.loop(
            reported.size() - first,
            offset -> {
              Value column = code.add(offset, first);
              code.store(
                  reported, column, code.select(sound, code.load(reported, column), Double.NaN));
            });
      }
    }
  }
}
