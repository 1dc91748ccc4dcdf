package dev.lockstep.compiler.ir;

import dev.lockstep.error.Location;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntBiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Emits a program statement by statement. On the way it folds constants, shares equal values,
 * forwards stores to loads, and places each value outside the loops that it does not depend on.
 */
public final class Builder implements Arithmetic {
  private final Map<Object, Scope> homes = new HashMap<>();
  private final Scope root = new Scope(null, Scope.Kind.BARRIER, buffer -> false);
  private final Growth growth = new Growth();
  private Scope current = root;
  private @Nullable Location location;
  private @Nullable Buffer draws;
  private @Nullable ToIntBiFunction<List<Value>, String> rooms;

  /** Holds this program to the limits on a user's model. The passes may make it larger. */
  public void limitSize() {
    growth.limit();
  }

  /** Sets the place in the user's file that later loops and checks are blamed on. */
  public void at(@Nullable Location place) {
    location = place;
  }

  public @Nullable Location location() {
    return location;
  }

  /** Sets what finds room for a named array, given sizes that are not all literals. */
  public void setRooms(ToIntBiFunction<List<Value>, String> finder) {
    rooms = finder;
  }

  public @Nullable ToIntBiFunction<List<Value>, String> rooms() {
    return rooms;
  }

  /** Whether a value can be used here: one made in a block that has ended cannot. */
  public boolean isVisible(Value value) {
    return value instanceof Constant || isOpen(value);
  }

  /** Whether a buffer can be used here: one declared in a block that has ended cannot. */
  public boolean isVisible(Buffer buffer) {
    return buffer.kind() != Buffer.Kind.LOCAL || isOpen(buffer);
  }

  @Override
  public Value apply(Operation operation, Value... operands) {
    growth.tick();
    List<Value> arguments = List.of(operands);
    Scope scope = outermostFor(arguments, true);
    Value simpler = operation instanceof Op op ? Algebra.simplify(this, op, arguments) : null;
    if (simpler != null) {
      return simpler;
    }
    List<Object> key = List.of(operation, arguments);
    Value known = scope.result(key);
    if (known != null) {
      return known;
    }
    Compute compute = new Compute(operation, arguments);
    scope.computed.put(key, compute);
    emit(scope, compute);
    homes.put(compute, scope);
    return compute;
  }

  /** Whether an operation has been emitted already, so that its result costs nothing here. */
  public boolean has(Operation operation, Value... operands) {
    return current.result(List.of(operation, List.of(operands))) != null;
  }

  /** Declares working memory, whose elements start as {@code fill} when that is given. */
  public Buffer declare(String name, Type type, int size, @Nullable Constant fill) {
    Buffer buffer = new Buffer(name, Buffer.Kind.LOCAL, type, size);
    declare(new Declare(buffer, fill));
    return buffer;
  }

  /** A block that is being emitted. */
  public static final class Place {
    private final Scope scope;

    private Place(Scope scope) {
      this.scope = scope;
    }
  }

  public Place here() {
    return new Place(current);
  }

  /** Whether no loop or branch that began after a place was taken is still open. */
  public boolean isAt(Place place) {
    return current.equals(place.scope);
  }

  /** Declares memory at a place around this one, ahead of the blocks that have opened since. */
  public Buffer declare(Place place, String name, Type type, int size, @Nullable Constant fill) {
    check(place.scope.open, "its block has ended", "a place");
    Scope inner = current;
    current = place.scope;
    Buffer buffer = declare(name, type, size, fill);
    current = inner;
    return buffer;
  }

  public void declare(Declare declaration) {
    Buffer buffer = declaration.buffer();
    Constant fill = declaration.fill();
    check(fill == null || fill.type() == buffer.type(), "the fill has another type", buffer);
    homes.put(buffer, current);
    current.forget(buffer, null);
    emit(current, declaration);
    if (fill != null && buffer.size() == 1) {
      current.remember(buffer, Constant.integer(0), fill);
    }
  }

  /** Declares a single real that starts at zero. */
  public Buffer accumulator(String name) {
    return declare(name, Type.REAL, 1, Constant.real(0));
  }

  public Value load(Buffer buffer, int index) {
    return load(buffer, Constant.integer(index));
  }

  /** Reads an element. The index counts from 0, and the caller has checked its range. */
  public Value load(Buffer buffer, Value index) {
    checkAccess(buffer, index);
    Scope limit = outermostFor(List.of(index), false);
    Scope place = current;
    for (Scope scope = current; scope != null; scope = scope.parent) {
      Value known = scope.known(buffer, index);
      if (known != null) {
        return known;
      }
      place = scope.depth >= limit.depth ? scope : place;
      if (scope.mayChange(buffer)) {
        break;
      }
    }
    Load load = new Load(buffer, index);
    place.remember(buffer, index, load);
    emit(place, load);
    homes.put(load, place);
    return load;
  }

  /** What this block itself is known to have left in an element, if anything. */
  public @Nullable Value held(Buffer buffer, Value index) {
    return current.known(buffer, index);
  }

  public void store(Buffer buffer, int index, Value value) {
    store(buffer, Constant.integer(index), value);
  }

  public void store(Buffer buffer, Value index, Value value) {
    write(new Store(buffer, index, value, false));
    current.remember(buffer, index, value);
  }

  public void addTo(Buffer buffer, int index, Value value) {
    addTo(buffer, Constant.integer(index), value);
  }

  /** Adds to an element. Unlike a load and a store, this is known not to depend on order. */
  public void addTo(Buffer buffer, Value index, Value value) {
    if (!Constant.is(value, 0)) {
      write(new Store(buffer, index, value, true));
    }
  }

  private void write(Store store) {
    Buffer buffer = store.buffer();
    checkAccess(buffer, store.index());
    check(!buffer.isReadOnly(), "it is read-only", buffer);
    check(store.value().type() == buffer.type(), "the value has another type", buffer);
    check(isVisible(store.value()), "the value's block has ended", buffer);
    current.forget(buffer, store.index());
    emit(current, store);
  }

  /** Multiplies a row-major real matrix, or its transpose, by a vector into a new buffer. */
  public Buffer product(Buffer matrix, boolean transposed, Buffer vector, int resultSize) {
    Buffer result = declare("product", Type.REAL, resultSize, null);
    product(new Product(result, matrix, vector, transposed, false));
    return result;
  }

  public void product(Product product) {
    for (Buffer buffer : List.of(product.result(), product.matrix(), product.vector())) {
      check(isVisible(buffer) && buffer.type() == Type.REAL, "it is no visible real", buffer);
    }
    current.forget(product.result(), null);
    emit(current, product);
  }

  /** Emits a check. Each {@code {}} of the message shows one of the details. */
  public void require(Value condition, Fault.Effect effect, String message, Value... details) {
    require(new Require(condition, new Fault(effect, message, location), List.of(details)));
  }

  /** Emits a check that a method did not give up, which a run counts the failures of. */
  public void requireWithinLimit(
      Value condition, Fault.Effect effect, String message, Value... details) {
    require(new Require(condition, new Fault(effect, message, location, true), List.of(details)));
  }

  public void require(Require check) {
    check(check.condition().type() == Type.BOOL, "it needs a truth value", "a check");
    if (!Constant.is(check.condition(), 1)) {
      // A check travels as far as the load that it guards.
      emit(outermostFor(check.operands(), false), check);
    }
  }

  public void loop(int count, Consumer<Value> body) {
    loop(Constant.integer(count), body);
  }

  /** Emits a loop whose body is given its counter, from 0 to {@code count - 1}. */
  public void loop(Value count, Consumer<Value> body) {
    loop(count, buffer -> true, body);
  }

  /** Emits a loop that changes no buffer but those it {@code writes}, so loads can move out. */
  public void loop(Value count, Predicate<Buffer> writes, Consumer<Value> body) {
    check(count.type() == Type.INT && isVisible(count), "it needs a visible integer", "a loop");
    Counter counter = new Counter(count, location);
    Scope.Kind kind = Range.of(count).low() > 0 ? Scope.Kind.SURE_LOOP : Scope.Kind.LOOP;
    Scope scope = new Scope(current, kind, buffer -> buffer.equals(draws) || writes.test(buffer));
    homes.put(counter, scope);
    List<Statement> statements = block(scope, () -> body.accept(counter));
    if (!statements.isEmpty()) {
      emit(current, new Loop(counter, statements));
    }
  }

  /**
   * Emits a loop of at most {@code count} iterations, each of which says whether it is the last.
   */
  public void loopUntil(Value count, UnaryOperator<Value> body) {
    loopUntil(count, buffer -> true, body);
  }

  /** The same, for a loop that changes no buffer but those it {@code writes}. */
  public void loopUntil(Value count, Predicate<Buffer> writes, UnaryOperator<Value> body) {
    loop(count, writes, counter -> exit(body.apply(counter)));
  }

  /**
   * Emits a loop that runs while a condition holds. If that depends on parameters, the compiler
   * limits the iterations, and a chain that reaches the limit fails with the given effect. Both
   * parts see its counter, and the body says whether to leave.
   */
  public void loopWhile(
      Predicate<Buffer> writes,
      UnaryOperator<Value> condition,
      Fault.Effect effect,
      UnaryOperator<Value> body) {
    Location start = location;
    Buffer ended = declare("ended", Type.INT, 1, Constant.integer(0));
    Constant yes = Constant.integer(1);
    loopUntil(
        Constant.integer(Loop.OPEN_ENDED),
        writes,
        counter -> {
          branch(
              condition.apply(counter),
              () -> store(ended, 0, select(body.apply(counter), yes, 0)),
              () -> store(ended, 0, yes));
          return eq(load(ended, 0), 1);
        });
    at(start);
    requireWithinLimit(
        eq(load(ended, 0), 1),
        effect,
        "the loop did not end within the limit on iterations; check its condition");
  }

  /** Ends a loop's body. */
  void exit(Value condition) {
    check(condition.type() == Type.BOOL && isVisible(condition), "bad condition", "an exit");
    if (!Constant.is(condition, 0)) {
      emit(current, new Exit(condition));
    }
  }

  /** The chain's next random number, uniform on (0, 1). */
  public Value uniform() {
    if (draws == null) {
      // The count runs through the whole program.
      draws = declare(new Place(root), "draws", Type.INT, 1, Constant.integer(0));
    }
    Value number = load(draws, 0);
    store(draws, 0, add(number, 1));
    return apply(Uniform.DRAW, number);
  }

  /** The sum of a real term over a loop. */
  public Value sum(Value count, UnaryOperator<Value> term) {
    Buffer total = accumulator("sum");
    loop(count, index -> addTo(total, 0, term.apply(index)));
    return load(total, 0);
  }

  public Value sum(int count, UnaryOperator<Value> term) {
    return sum(Constant.integer(count), term);
  }

  /** Emits a branch. The condition may differ between chains. */
  public void branch(Value condition, Runnable then, Runnable otherwise) {
    check(condition.type() == Type.BOOL && isVisible(condition), "bad condition", "a branch");
    List<Statement> first = block(new Scope(current, Scope.Kind.BARRIER, buffer -> false), then);
    List<Statement> second =
        block(new Scope(current, Scope.Kind.BARRIER, buffer -> false), otherwise);
    if (!first.isEmpty() || !second.isEmpty()) {
      emit(current, new Branch(condition, first, second));
    }
  }

  /** Records a block that sees this one's values and buffers, and leaves it out of the program. */
  public List<Statement> detached(Runnable body) {
    return block(new Scope(current, Scope.Kind.BARRIER, buffer -> false), body);
  }

  /** What the blocks that are still open hold so far, in order. */
  public List<Statement> soFar() {
    List<Statement> statements = new ArrayList<>();
    for (Scope scope = current; scope != null; scope = scope.parent) {
      statements.addAll(0, scope.statements);
    }
    return statements;
  }

  /** Whether a loop that is still open may yet write working memory for its next iteration. */
  public boolean mayCarry(Buffer buffer) {
    Scope home = homes.get(buffer);
    if (home != null && home.open) {
      for (Scope scope = current; scope != null && !scope.equals(home); scope = scope.parent) {
        if (scope.mayChange(buffer)) {
          return true;
        }
      }
    }
    return false;
  }

  public Program build(String name, List<Buffer> arguments) {
    return new Program(name, List.copyOf(arguments), List.copyOf(root.statements));
  }

  private void emit(Scope scope, Statement statement) {
    growth.addStatement(location);
    scope.statements.add(statement);
  }

  private List<Statement> block(Scope scope, Runnable body) {
    growth.enterBlock(scope.depth, location);
    Scope outer = current;
    current = scope;
    try {
      body.run();
    } finally {
      scope.open = false;
      current = outer;
    }
    return List.copyOf(scope.statements);
  }

  /** The outermost block that sees all the operands and that a statement may move to. */
  private Scope outermostFor(List<Value> operands, boolean harmless) {
    int needed = 0;
    for (Value operand : operands) {
      check(isVisible(operand), "its block has ended", "a value");
      needed = Math.max(needed, homes.getOrDefault(operand, root).depth);
    }
    Scope scope = current;
    while (scope.parent != null
        && scope.depth > needed
        && (scope.kind == Scope.Kind.SURE_LOOP || (harmless && scope.kind == Scope.Kind.LOOP))) {
      scope = scope.parent;
    }
    return scope;
  }

  private boolean isOpen(Object valueOrBuffer) {
    Scope home = homes.get(valueOrBuffer);
    return home != null && home.open;
  }

  private void checkAccess(Buffer buffer, Value index) {
    check(isVisible(buffer), "its block has ended", buffer);
    check(index.type() == Type.INT && isVisible(index), "the index is no visible integer", buffer);
  }

  private static void check(boolean holds, String problem, Object subject) {
    if (!holds) {
      throw new IllegalArgumentException("cannot use " + subject + ": " + problem);
    }
  }
}
