package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Writes out as loops the products that are not a fixed matrix times each chain's vector. */
public final class ProductLoops extends Rewriter {
  /** Up to this many columns, a row costs less to work out than to store and load again. */
  private static final int NARROW = 2;

  private final Predicate<Product> stays;

  private ProductLoops(Builder code, Predicate<Product> stays) {
    super(code);
    this.stays = stays;
  }

  /** Emits a block, which may use the values around it, with every product written out. */
  public static void emit(Builder code, List<Statement> block, Collection<Value> outside) {
    ProductLoops pass = new ProductLoops(code, product -> false);
    outside.forEach(value -> pass.bind(value, value));
    pass.block(block);
  }

  /** Writes out every product but those that a backend would rather keep. */
  public static Program except(Predicate<Product> stays, Program program) {
    return new ProductLoops(new Builder(), stays).rewrite(program);
  }

  /** Keeps a product whose matrix is worked out from data, which may yet become a table. */
  public static Program whereNoDataMatrix(Program program) {
    return except(isDataTimesChains(program, matrix -> true), program);
  }

  /** Writes out the products of very few columns, which can then fuse with their consumers. */
  public static Program whereNarrow(Program program) {
    return upToWidth(NARROW, program);
  }

  public static Program upToWidth(int most, Program program) {
    return new Rewriter() {
      @Override
      protected void product(Product product) {
        int width = product.vector().size();
        if (width > most || product.adds()) {
          super.product(product);
          return;
        }
        List<Value> vector =
            IntStream.range(0, width).mapToObj(k -> code.load(product.vector(), k)).toList();
        code.loop(
            product.result().size(),
            row -> {
              Value sum = Constant.real(0);
              for (int k = 0; k < width; k++) {
                Value at =
                    code.add(code.mul(row, product.resultStride()), k * product.vectorStride());
                sum = code.add(sum, code.mul(code.load(product.matrix(), at), vector.get(k)));
              }
              code.store(product.result(), row, sum);
            });
      }
    }.rewrite(program);
  }

  /** Simplifies too, which can show that another product's vector is the same for all chains. */
  public static Program whereNoBackendProduct(Program program) {
    Program simple =
        Simplifier.simplify(except(isDataTimesChains(program, Buffer::isReadOnly), program));
    Predicate<Product> suits = isDataTimesChains(simple, Buffer::isReadOnly);
    boolean[] more = {false};
    simple.walk(each -> more[0] |= each instanceof Product product && !suits.test(product));
    return more[0] ? whereNoBackendProduct(simple) : simple;
  }

  private static Predicate<Product> isDataTimesChains(Program program, Predicate<Buffer> suits) {
    Variability variability = Variability.of(program);
    return product ->
        suits.test(product.matrix())
            && !variability.isVarying(product.matrix())
            && variability.isVarying(product.vector());
  }

  @Override
  protected void product(Product product) {
    if (stays.test(product)) {
      super.product(product);
      return;
    }
    code.loop(
        product.result().size(),
        row -> {
          Value sum = code.sum(product.vector().size(), column -> term(product, row, column));
          if (product.adds()) {
            code.addTo(product.result(), row, sum);
          } else {
            code.store(product.result(), row, sum);
          }
        });
  }

  private Value term(Product product, Value row, Value column) {
    Value at =
        code.add(code.mul(row, product.resultStride()), code.mul(column, product.vectorStride()));
    return code.mul(code.load(product.matrix(), at), code.load(product.vector(), column));
  }
}
