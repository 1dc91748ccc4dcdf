package dev.lockstep.compiler;

import dev.lockstep.compiler.data.LoopBounds;
import dev.lockstep.compiler.data.Tabulation;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.lanes.Framing;
import dev.lockstep.compiler.lanes.Masking;
import dev.lockstep.compiler.lanes.OwnData;
import dev.lockstep.compiler.optimize.LogProducts;
import dev.lockstep.compiler.optimize.ProductLoops;
import dev.lockstep.compiler.optimize.Simplifier;
import dev.lockstep.error.InputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A model compiled for every data set of one shape. No value of any data reaches its code, so it
 * does not matter which data set it was made from. Threads may share it.
 */
public final class Template {
  /** With more data than this, a copy for each chain is slower than a run for each data set. */
  private static final int MOST_DATA = 1 << 17;

  private final TracedModel source;
  private final boolean dense;
  private final List<Buffer> given;
  private final Tabulation.Split split;
  private final Program density;
  private final Program report;
  private final LoopBounds.Gauge gauge;
  private final List<Buffer> used;
  private final boolean tooLarge;
  private final Map<LoopBounds, LaneModel> variants = new ConcurrentHashMap<>();

  /** A data set's code, and what that code takes as its data. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Bound(LaneModel model, double[] data) {}

  /**
   * Compiles a model, for frames with a dense or a diagonal matrix.
   *
   * @throws dev.lockstep.error.InputException if the model is not supported
   */
  public Template(TracedModel source, boolean dense) {
    this.source = source;
    this.dense = dense;
    given = source.program().buffers(Buffer.Kind.DATA);
    Program masked = Simplifier.simplify(Masking.of(Simplifier.simplify(source.program())));
    split = Tabulation.split(ProductLoops.whereNoDataMatrix(masked));
    Program prepared = ProductLoops.whereNoBackendProduct(split.rest());
    // Written out before differentiating, a product and its reverse make one pass over the matrix.
    Program terms = Compiler.density(source, prepared);
    density = Compiler.tune(ProductLoops.upToWidth(Framing.SHORT_ROW, terms));
    report = Compiler.report(source, prepared);
    gauge = new LoopBounds.Gauge(density, Variability.of(density));
    used =
        Stream.of(density, report)
            .flatMap(program -> program.buffers(Buffer.Kind.DATA).stream())
            .distinct()
            .toList();
    tooLarge = used.stream().mapToLong(Buffer::size).sum() > MOST_DATA;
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
          model.firstGenerated() + "\n" + model.program(),
          model.program().buffers(Buffer.Kind.DATA));
    }
  }

  /**
   * Checks and tabulates the data of a model of this shape. It gives nothing for data that is too
   * large, or that fails a check, even one in an arm that {@link Compiler} would excuse.
   */
  public Optional<Bound> bind(Shape shape, Data values) {
    if (tooLarge) {
      return Optional.empty();
    }
    Data data = new Data();
    List<Buffer> own = shape.buffers();
    for (int i = 0; i < own.size(); i++) {
      data.put(given.get(i), values.get(own.get(i)));
    }
    try {
      split.fill(data);
      LaneModel code = variants.computeIfAbsent(gauge.measure(data, Template::room), this::lower);
      return Optional.of(new Bound(code, pack(data, code.dataRows())));
    } catch (InputException unsuitable) {
      return Optional.empty();
    }
  }

  /** Rounds a loop's length up to a power of two, so that ragged data needs few variants. */
  private static int room(int length) {
    return length < 2 ? 1 : Math.max(length, Integer.highestOneBit(length - 1) << 1);
  }

  private double[] pack(Data data, int rows) {
    double[] packed = new double[rows];
    int next = 0;
    for (Buffer buffer : used) {
      System.arraycopy(data.get(buffer), 0, packed, next, buffer.size());
      next += buffer.size();
    }
    return packed;
  }

  private LaneModel lower(LoopBounds bounds) {
    BlockDensity whole = Compiler.entryPoints(source, density, bounds);
    return new LaneModel(
        forLanes(whole.logDensity(), false),
        forLanes(whole.gradient(), true),
        forLanes(whole.logDensityAndGradient(), true),
        forLanes(report, false),
        dense);
  }

  private Program forLanes(Program lowered, boolean hasGradient) {
    Program framed = Framing.of(lowered, hasGradient, dense);
    return LogProducts.of(Compiler.finish(Compiler.optimize(OwnData.of(framed, used))));
  }
}
