package dev.lockstep.compiler.conditional;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.data.LoopBounds;
import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.Iteration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds which elements of a parameter each term of a density depends on. It runs the masked density
 * once on the host, with the real data but with {@link Fact}s in place of numbers, so it sees
 * through any index and any intermediate array, and its answer holds at every position. Data that
 * it is not given may have any value.
 */
final class Influence {
  /** The statements that it will run before it gives up. */
  private static final long BUDGET = 200_000_000;

  /**
   * A solver's loop carries only reals, and its test of convergence ties each of them to all the
   * others. So once that test is undecided, this many turns show all that it depends on.
   */
  private static final int SOLVER_TURNS = 4;

  /** Hears of each execution of a term, numbered as by {@link Iteration}. */
  interface Listener {
    void term(Store term, int execution, int executions, Sources sources);
  }

  private final Buffer position;
  private final Data data;
  private final LoopBounds bounds;
  private final int first;
  private final int count;
  private final Listener listener;
  private final Map<Value, Fact> facts = new HashMap<>();
  private final Map<Buffer, Contents> locals = new HashMap<>();
  private final Map<Load, Range> reach = new HashMap<>();
  private long budget = BUDGET;

  /** Follows the {@code count} coordinates from {@code first}, which it numbers from 0. */
  Influence(Program density, Data data, int first, int count, Listener listener) {
    this.position = density.arguments().get(0);
    this.data = data;
    this.bounds = LoopBounds.measure(density, Variability.of(density), data);
    this.first = first;
    this.count = count;
    this.listener = listener;
    run(density.body(), 0, 1);
  }

  /** Whether it followed the whole program. If not, what the listener heard means nothing. */
  boolean isComplete() {
    return budget >= 0;
  }

  LoopBounds bounds() {
    return bounds;
  }

  /** The coordinates that a load from the position may read. One that never runs reads none. */
  Range reach(Load load) {
    return isComplete()
        ? reach.getOrDefault(load, new Range(0, -1))
        : new Range(0, position.size() - 1);
  }

  private void run(List<Statement> block, int execution, int executions) {
    budget -= block.size() + 1;
    for (int i = 0; i < block.size() && isComplete(); i++) {
      Statement statement = block.get(i);
      if (statement instanceof Compute compute) {
        List<Value> in = compute.operands();
        Fact second = fact(in.get(Math.min(1, in.size() - 1)));
        for (int extra = 2; extra < in.size() - 1; extra++) {
          second = second.alsoFrom(fact(in.get(extra)).sources());
        }
        facts.put(compute, Fact.of(compute, fact(in.get(0)), second, fact(in.get(in.size() - 1))));
      } else if (statement instanceof Load load) {
        facts.put(load, load(load, fact(load.index())));
      } else if (statement instanceof Store store && store.buffer().kind() == Buffer.Kind.LOCAL) {
        contents(store.buffer()).store(fact(store.index()), fact(store.value()), store.adds());
      } else if (statement instanceof Store term) {
        listener.term(term, execution, executions, fact(term.value()).sources());
      } else if (statement instanceof Declare declaration) {
        budget -= declaration.buffer().size();
        locals.put(declaration.buffer(), new Contents(declaration));
      } else if (statement instanceof Product product) {
        budget -= product.result().size();
        contents(product.result()).blur(sources(product.matrix()).union(sources(product.vector())));
      } else if (statement instanceof Loop loop) {
        loop(loop, execution, executions);
      } else if (statement instanceof Branch branch) {
        run(
            known(branch.condition()) != 0 ? branch.then() : branch.otherwise(),
            execution,
            executions);
      }
    }
  }

  /** A loop that chains leave at different times is masked, so it is safe to run it to its end. */
  private void loop(Loop loop, int execution, int executions) {
    int bound = bounds.of(loop);
    int inner = Iteration.times(executions, bound);
    double iterations = Math.min(bound, known(loop.count()));
    List<Statement> work = loop.work();
    Value exit = loop.exit().map(Exit::condition).orElse(Constant.FALSE);
    int undecided = 0;
    for (int i = 0; i < iterations && undecided < SOLVER_TURNS && isComplete(); i++) {
      facts.put(loop.counter(), Fact.exactly(i));
      run(work, execution * bound + i, inner);
      if (isComplete() && fact(exit).isKnown() && fact(exit).low() != 0) {
        break;
      }
      undecided += loop.isSolver() && isComplete() && !fact(exit).isKnown() ? 1 : 0;
    }
  }

  private Fact load(Load load, Fact index) {
    Buffer buffer = load.buffer();
    if (buffer.kind() == Buffer.Kind.LOCAL) {
      return contents(buffer).load(index);
    }
    int low = (int) Math.max(0, index.low());
    int high = (int) Math.min(buffer.size() - 1, index.high());
    if (!buffer.equals(position)) {
      return low == high && data.has(buffer)
          ? Fact.exactly(data.get(buffer)[low])
          : Fact.unknown(index.sources());
    }
    reach.merge(
        load,
        new Range(low, high),
        (a, b) -> new Range(Math.min(a.low(), b.low()), Math.max(a.high(), b.high())));
    Sources read = Sources.between(Math.max(0, low - first), Math.min(count - 1, high - first));
    return Fact.unknown(read.union(index.sources()));
  }

  private Sources sources(Buffer buffer) {
    if (buffer.kind() == Buffer.Kind.LOCAL) {
      return contents(buffer).sources();
    }
    return buffer.equals(position) ? Sources.between(0, count - 1) : Sources.NONE;
  }

  /** A value that steers the program. Where it cannot be worked out, the analysis gives up. */
  private double known(Value value) {
    if (!fact(value).isKnown()) {
      budget = -1;
    }
    return fact(value).low();
  }

  private Fact fact(Value value) {
    return value instanceof Constant constant
        ? Fact.exactly(constant.value())
        : requireNonNull(facts.get(value));
  }

  private Contents contents(Buffer buffer) {
    return requireNonNull(locals.get(buffer));
  }
}
