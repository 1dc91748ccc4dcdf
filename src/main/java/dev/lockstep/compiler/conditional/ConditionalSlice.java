package dev.lockstep.compiler.conditional;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.EntryPoints;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Inlining;
import dev.lockstep.compiler.optimize.Iteration;
import dev.lockstep.compiler.optimize.NanPropagation;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The conditional densities of the coordinates of one parameter, from the terms that touch it.
 *
 * <p>Coordinates that never meet in a term are conditionally independent, and form a group. One
 * pass over the terms scatters each into the total of the member that it depends on, so a whole
 * group is updated for the price of one evaluation. Where all meet, each coordinate is a group of
 * its own.
 */
public final class ConditionalSlice {
  /** Emits the work for one member of a group. */
  public interface Member {
    /**
     * Takes the member's rank in its group, below {@link #width}, and its index in the parameter.
     */
    void emit(Value slot, Value element);
  }

  private final Program density;
  private final Data data;
  private final int elements;
  private final Survey survey;
  private final @Nullable Colouring colouring;
  private final Map<IntBuffer, Buffer> tables = new HashMap<>();

  /** Analyses a parameter. The tables that its code needs are added to the model's data. */
  public ConditionalSlice(CompiledModel model, Parameter parameter) {
    // The term that stands in for a check has the check's inputs, so it is in the same slices.
    Program whole = model.density();
    density = Terms.split(NanPropagation.withoutImpliedChecks(whole, whole.arguments().get(1)));
    data = model.data();
    elements = parameter.coordinates();
    survey = new Survey(density, data, parameter);
    colouring = survey.colouring().orElse(null);
  }

  /** The number of groups, each of which takes its own passes over the terms. */
  public int groups() {
    return colouring == null ? elements : colouring.count();
  }

  /** The size of the largest group. */
  public int width() {
    return colouring == null ? 1 : colouring.width();
  }

  /** Emits a loop over the members of a group. */
  public void forEachMember(Builder code, Value group, Member body) {
    if (colouring == null) {
      body.emit(Constant.integer(0), group);
    } else if (groups() == 1) {
      code.loop(elements, element -> body.emit(element, element));
    } else {
      Buffer starts = table(colouring.starts());
      Buffer members = table(colouring.members());
      Value start = code.load(starts, group);
      code.loop(
          code.sub(code.load(starts, code.add(group, 1)), start),
          slot -> body.emit(slot, code.load(members, code.add(start, slot))));
    }
  }

  /**
   * Emits one pass over the terms. The function that it gives reads a slot's log density, up to
   * what does not depend on that member. It is infinite in the cases that a {@link CompiledModel}'s
   * is.
   */
  public UnaryOperator<Value> evaluate(Builder code, Buffer position, Value group) {
    Scatter scatter = new Scatter(code, position, group);
    scatter.copy(density);
    return slot -> {
      Value sum = code.load(scatter.totals, slot);
      return EntryPoints.total(
          code, sum, scatter.mayFault ? code.load(scatter.faults, slot) : Constant.integer(0));
    };
  }

  private Buffer table(int[] entries) {
    return tables.computeIfAbsent(
        IntBuffer.wrap(entries),
        unused -> data.add("table", Type.INT, Arrays.stream(entries).asDoubleStream().toArray()));
  }

  private final class Scatter extends Inlining {
    private final Value group;
    private final Buffer totals;
    private final Buffer faults;
    private Iteration iteration = Iteration.ONCE;
    private boolean mayFault;

    Scatter(Builder code, Buffer position, Value group) {
      super(code, density.arguments().subList(0, 1), List.of(position));
      this.group = group;
      // The spare slot takes the executions that belong to no member.
      int slots = colouring == null ? 1 : width() + 1;
      totals = code.declare("totals", Type.REAL, slots, Constant.real(0));
      faults = code.declare("faults", Type.INT, slots, Constant.integer(0));
    }

    @Override
    protected void store(Store store) {
      if (store.buffer().kind() == Buffer.Kind.LOCAL) {
        super.store(store);
      } else if (survey.touches(store)) {
        boolean fault = store.buffer().equals(EntryPoints.FAULTS);
        mayFault |= fault;
        code.addTo(fault ? faults : totals, owner(store), copyOf(store.value()));
      }
    }

    private Value owner(Store term) {
      if (colouring == null) {
        return Constant.integer(0);
      }
      int[] owners = colouring.owners(survey.sources(term));
      Value entry = code.add(code.mul(group, survey.sources(term).length), iteration.number());
      boolean inStep = IntStream.range(0, owners.length).allMatch(i -> owners[i] == owners[0] + i);
      return inStep ? code.add(entry, owners[0]) : code.load(table(owners), entry);
    }

    @Override
    protected void loop(Loop loop) {
      Iteration outer = iteration;
      code.loop(
          copyOf(loop.count()),
          counter -> {
            bind(loop.counter(), counter);
            iteration = outer.inside(code, counter, survey.bound(loop));
            block(loop.body());
          });
      iteration = outer;
    }
  }
}
