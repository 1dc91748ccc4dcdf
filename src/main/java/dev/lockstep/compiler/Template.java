package dev.lockstep.compiler;

import dev.lockstep.compiler.data.LoopBounds;
import dev.lockstep.compiler.data.SteeringData;
import dev.lockstep.compiler.data.Tabulation;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.lanes.Masking;
import dev.lockstep.compiler.lanes.OwnData;
import dev.lockstep.compiler.lanes.WrittenProducts;
import dev.lockstep.compiler.optimize.LogProducts;
import dev.lockstep.compiler.optimize.ProductLoops;
import dev.lockstep.compiler.optimize.Simplifier;
import dev.lockstep.error.InputException;
import java.nio.DoubleBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A model compiled for every data set of one shape. No value of any data reaches its code, but for
 * that which is common to a {@link Variant}. So it does not matter which data set it was made from.
 * Threads may share it.
 */
public final class Template {
  /** With more data than this, a copy for each chain is slower than a run for each data set. */
  private static final int MOST_DATA = 1 << 17;

  private final TracedModel source;

  private final List<Buffer> given;
  private final Tabulation.Split split;
  private final Program terms;
  private final Program density;
  private final Program report;
  private final LoopBounds.Gauge gauge;
  private final List<Buffer> common;
  private final List<Buffer> own;
  private final boolean tooLarge;
  private final Map<LoopBounds, Variant> lowered = new ConcurrentHashMap<>();

  /**
   * The code that some data sets share. They may run side by side if their variants are equal.
   *
   * @param code has no data
   * @param common the values of the data that they all have, which are those of these buffers
   */
  public record Variant(CompiledModel code, OwnData ownData, Map<Buffer, DoubleBuffer> common) {
    /** The code with the common data, to which a sampler may add tables of its own. */
    public CompiledModel instantiate() {
      Data data = new Data();
      common.forEach((buffer, values) -> data.put(buffer, values.array()));
      return code.withData(code.source(), data);
    }
  }

  /** A data set's model, and the code for running it beside others. */
  public record Bound(CompiledModel model, Variant variant) {}

  /**
   * Compiles a model.
   *
   * @param forSweeps whether conditional densities will be cut from it. Those follow from the data
   *     that steers its indices and loops, or bounds its parameters, so that has to be common
   * @throws dev.lockstep.error.InputException if the model is not supported
   */
  public Template(TracedModel source, boolean forSweeps) {
    this.source = source;
    given = source.program().buffers(Buffer.Kind.DATA);
    Program masked = Simplifier.simplify(Masking.of(Simplifier.simplify(source.program())));
    split = Tabulation.split(ProductLoops.whereNoDataMatrix(masked));
    Program prepared = ProductLoops.whereNoBackendProduct(split.rest());
    // Written out before differentiating, a product and its reverse make one pass over the matrix.
    terms = Compiler.density(source, prepared);
    density = Compiler.tune(ProductLoops.upToWidth(WrittenProducts.SHORT_ROW, terms));
    report = Compiler.report(source, prepared);
    gauge = new LoopBounds.Gauge(density, Variability.of(density));
    common = forSweeps ? structure() : List.of();
    own = dataOf(terms, density, report).filter(buffer -> !common.contains(buffer)).toList();
    tooLarge = own.stream().mapToLong(Buffer::size).sum() > MOST_DATA;
  }

  private static Stream<Buffer> dataOf(Program... programs) {
    return Stream.of(programs).flatMap(each -> each.buffers(Buffer.Kind.DATA).stream()).distinct();
  }

  private List<Buffer> structure() {
    Program constraints = Simplifier.simplify(Constraining.of(source, any -> true, any -> true));
    return Stream.concat(SteeringData.of(terms).stream(), dataOf(constraints)).distinct().toList();
  }

  /**
   * What a template needs to know of a model's program.
   *
   * @param text is equal for two models only if they differ in nothing but their data's values
   * @param buffers the data, in an order that is the same for equal texts
   */
  public record Shape(String text, List<Buffer> buffers) {
    public static Shape of(TracedModel model) {
      return new Shape(
          List.of(
                  model.firstGenerated(),
                  model.columns(),
                  model.annotations().parameters(),
                  model.annotations().integerVariables())
              + "\n"
              + model.program(),
          model.program().buffers(Buffer.Kind.DATA));
    }
  }

  /**
   * Checks and tabulates the data of a model of this shape. It gives nothing for data that is too
   * large, or that fails a check, even one in an arm that {@link Compiler} would excuse.
   */
  public Optional<Bound> bind(Shape shape, TracedModel model) {
    if (tooLarge) {
      return Optional.empty();
    }
    Data data = new Data();
    for (int i = 0; i < given.size(); i++) {
      data.put(given.get(i), model.data().get(shape.buffers().get(i)));
    }
    try {
      split.fill(data);
      Variant any = lowered.computeIfAbsent(gauge.measure(data, Template::room), this::lower);
      Map<Buffer, DoubleBuffer> values = new LinkedHashMap<>();
      common.forEach(buffer -> values.put(buffer, DoubleBuffer.wrap(data.get(buffer))));
      return Optional.of(
          new Bound(any.code.withData(model, data), new Variant(any.code, any.ownData, values)));
    } catch (InputException unsuitable) {
      return Optional.empty();
    }
  }

  /** Rounds a loop's length up to a power of two, so that ragged data needs few variants. */
  private static int room(int length) {
    return length < 2 ? 1 : Math.max(length, Integer.highestOneBit(length - 1) << 1);
  }

  private Variant lower(LoopBounds bounds) {
    BlockDensity whole = Compiler.entryPoints(source, density, bounds);
    CompiledModel code =
        new CompiledModel(
            source,
            whole.logDensity(),
            whole.gradient(),
            whole.logDensityAndGradient(),
            report,
            terms,
            new Data());
    UnaryOperator<Program> lowering =
        program -> LogProducts.of(Compiler.finish(Compiler.optimize(program)));
    return new Variant(code, new OwnData(own, code.programs(), lowering), Map.of());
  }
}
