package dev.lockstep.compiler.data;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.Accesses;
import dev.lockstep.compiler.optimize.Summands;
import dev.lockstep.compiler.optimize.Users;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Shortens a density's outermost loops by what the data's values allow. The data has been checked
 * by now, and only the whole density is rewritten: messages, reports and slices keep every row.
 */
public final class DataRewrites extends Rewriter {
  /** Between this and its reciprocal, sums of squares neither overflow nor lose digits. */
  static final double SMALLEST = 1e-60;

  private final List<Statement> body;
  private final Buffer logDensity;
  private final Data data;
  private final Variability variability;
  private final Map<Value, Integer> uses;
  private final Users users;

  /** The terms of quadratic forms, each with its operands in order. */
  private final Map<Value, List<Value>> quadratic = new HashMap<>();

  /** The matrices of their products, by the results. */
  private final Map<Buffer, Buffer> symmetric = new HashMap<>();

  private final Map<Counter, Runnable> collapses = new HashMap<>();

  private DataRewrites(Program density, Data data) {
    this.data = data;
    body = density.body();
    logDensity = density.arguments().get(1);
    variability = Variability.of(density);
    uses = Summands.uses(density);
    users = new Users(body);
  }

  /** Whether a user has left them on. */
  public static boolean areWanted() {
    return !"false".equals(System.getProperty("lockstep.dataRewrites"));
  }

  /**
   * The density with every rewrite that pays, if any does. Their tables are added to {@code data}.
   */
  public static Optional<Program> of(Program density, Data data) {
    DataRewrites pass = new DataRewrites(density, data);
    for (int place = 0; place < density.body().size(); place++) {
      if (density.body().get(place) instanceof Loop loop) {
        pass.plan(loop, pass.productsFor(place));
      }
    }
    return pass.collapses.isEmpty() && pass.quadratic.isEmpty()
        ? Optional.empty()
        : Optional.of(pass.rewrite(density));
  }

  /** Whether a column is all zeros, or its largest entry is far from the ends of the doubles. */
  static boolean isModerate(double[] column) {
    double largest = Arrays.stream(column).map(Math::abs).max().orElse(0);
    return largest == 0 || (SMALLEST < largest && largest < 1 / SMALLEST);
  }

  /** By their results, the products that only one statement reads, and whose vectors are final. */
  private Map<Buffer, Product> productsFor(int reader) {
    Map<Buffer, Product> products = new LinkedHashMap<>();
    for (Buffer buffer : users.at(reader).buffers()) {
      List<Integer> places = users.of(buffer);
      if (places.size() == 3
          && places.get(2) == reader
          && !users.at(reader).writes(buffer)
          && body.get(places.get(0)) instanceof Declare
          && body.get(places.get(1)) instanceof Product product
          && product.result().equals(buffer)
          && !product.adds()
          && product.matrix().kind() == Buffer.Kind.DATA
          && users.dependents(places.get(1), product.vector()).isEmpty()) {
        products.put(buffer, product);
      }
    }
    return products;
  }

  private void plan(Loop loop, Map<Buffer, Product> products) {
    Optional<Rows> found = Rows.of(loop, logDensity, variability, products, data);
    if (found.isPresent()) {
      Rows rows = found.get();
      Optional<MergedRows> merged = MergedRows.of(rows);
      long budget = rows.width() * merged.map(MergedRows::count).orElse(rows.count) / 2;
      Optional<LeastSquares> squares = LeastSquares.of(rows, budget);
      if (squares.isPresent() || merged.isPresent()) {
        collapses.put(
            loop.counter(),
            () -> {
              squares.ifPresentOrElse(
                  it -> it.emit(code, this::copyOf, logDensity),
                  () -> merged.orElseThrow().emit(code, this::copyOf, logDensity));
              code.addTo(logDensity, 0, rows.rest(code, this::copyOf));
            });
        return;
      }
    }
    if (loop.exit().isEmpty()) {
      products.values().forEach(product -> planQuadratic(loop, product));
    }
  }

  private void planQuadratic(Loop loop, Product product) {
    List<Statement> reads = Accesses.of(loop).to(product.result());
    if (reads.size() != 1
        || !(reads.get(0) instanceof Load element)
        || uses.getOrDefault(element, 0) != 1) {
      return;
    }
    List<Statement> writes =
        users.of(product.vector()).stream()
            .filter(place -> users.at(place).writes(product.vector()))
            .map(body::get)
            .toList();
    Summands terms = new Summands(loop.body(), logDensity, uses);
    for (Value value : terms.values()) {
      if (value instanceof Compute term
          && term.operands().contains(element)
          && terms.isOnlySummed(term)
          && QuadraticForm.isTerm(term, element, loop, product, writes)) {
        Value other = term.operand(term.operand(0).equals(element) ? 1 : 0);
        quadratic.put(term, List.of(other, element));
        double[] part =
            QuadraticForm.symmetric(data.get(product.matrix()), product.vector().size());
        symmetric.put(product.result(), data.add("symmetric", Type.REAL, part));
      }
    }
  }

  @Override
  protected void statement(Statement statement) {
    if (statement instanceof Compute term && quadratic.containsKey(term)) {
      bind(term, compute(QuadraticForm.TERM, copiesOf(quadratic.get(term))));
    } else if (statement instanceof Product old && symmetric.containsKey(old.result())) {
      code.product(
          new Product(old.result(), symmetric.get(old.result()), old.vector(), false, false));
    } else if (statement instanceof Loop loop && collapses.containsKey(loop.counter())) {
      collapses.get(loop.counter()).run();
    } else {
      super.statement(statement);
    }
  }
}
