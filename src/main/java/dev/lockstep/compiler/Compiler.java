package dev.lockstep.compiler;

import dev.lockstep.compiler.autodiff.Differentiation;
import dev.lockstep.compiler.autodiff.GradientFill;
import dev.lockstep.compiler.autodiff.SlopeError;
import dev.lockstep.compiler.data.DataRewrites;
import dev.lockstep.compiler.data.LoopBounds;
import dev.lockstep.compiler.data.Tabulation;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Expansion;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.lanes.LoopMemory;
import dev.lockstep.compiler.lanes.Masking;
import dev.lockstep.compiler.optimize.DeadCode;
import dev.lockstep.compiler.optimize.Fills;
import dev.lockstep.compiler.optimize.LogProducts;
import dev.lockstep.compiler.optimize.LoopFusion;
import dev.lockstep.compiler.optimize.NanPropagation;
import dev.lockstep.compiler.optimize.PartialSums;
import dev.lockstep.compiler.optimize.ProductLoops;
import dev.lockstep.compiler.optimize.Scales;
import dev.lockstep.compiler.optimize.Simplifier;
import dev.lockstep.compiler.optimize.SmallTables;
import dev.lockstep.error.InputException;

/** The pipeline from a traced model to its entry points. */
public final class Compiler {
  private Compiler() {}

  /**
   * Compiles a model, and runs the checks that depend on its data alone.
   *
   * @throws dev.lockstep.error.InputException if one fails, or the model is not supported
   */
  public static CompiledModel compile(TracedModel model) {
    return compile(model, DataRewrites.areWanted());
  }

  /** The same, with or without the rewrites that make code depend on the data's values. */
  public static CompiledModel compile(TracedModel model, boolean dataRewrites) {
    Data data = model.data().copy();
    Program program = prepare(model.program(), data);
    Program density = density(model, program);
    Program tuned = tune(density);
    Program shortened =
        dataRewrites ? DataRewrites.of(tuned, data).map(Compiler::optimize).orElse(tuned) : tuned;
    BlockDensity whole = lowerWith(model, shortened, data);
    return new CompiledModel(
        model,
        whole.logDensity(),
        whole.gradient(),
        whole.logDensityAndGradient(),
        report(model, program),
        density,
        data);
  }

  /** The terms of the log density in a prepared program. */
  static Program density(TracedModel model, Program prepared) {
    Program density = optimize(new EntryPoints(model).density(prepared));
    return optimize(PartialSums.intoLogDensity(density, model.logDensity()));
  }

  static Program report(TracedModel model, Program prepared) {
    return finish(optimize(new EntryPoints(model).report(SlopeError.ignoredIn(prepared))));
  }

  /** Masks a traced program, and moves the work that depends on data alone into {@code data}. */
  static Program prepare(Program traced, Data data) {
    Program simple = Simplifier.simplify(traced);
    try {
      return tabulate(Masking.of(simple), data);
    } catch (InputException e) {
      // Unless it is thrown again, the check that failed lies in an arm that chains may not take.
      return tabulate(Masking.guarded(simple), data);
    }
  }

  private static Program tabulate(Program raw, Data data) {
    Program masked = Simplifier.simplify(raw);
    Program prepared = Tabulation.of(ProductLoops.whereNoDataMatrix(masked), data);
    return ProductLoops.whereNoBackendProduct(prepared);
  }

  /** Lowers a density and its gradient by its first argument. */
  public static BlockDensity entryPoints(TracedModel model, Program density, Data data) {
    return lowerWith(model, tune(density), data);
  }

  private static BlockDensity lowerWith(TracedModel model, Program tuned, Data data) {
    BlockDensity lowered =
        entryPoints(model, tuned, LoopBounds.measure(tuned, Variability.of(tuned), data));
    return new BlockDensity(
        LogProducts.of(lowered.logDensity()),
        lowered.gradient(),
        LogProducts.of(lowered.logDensityAndGradient()));
  }

  /** A cheaper density with the same total. Its terms no longer stand alone, as slices need. */
  static Program tune(Program density) {
    Program scaled = Scales.simplify(density);
    return optimize(
        ProductLoops.whereNarrow(
            NanPropagation.withoutImpliedChecks(scaled, density.arguments().get(1))));
  }

  /** Lowers a tuned density without the data's values, to serve any data within the bounds. */
  static BlockDensity entryPoints(TracedModel model, Program density, LoopBounds bounds) {
    EntryPoints entries = new EntryPoints(model);
    Program differentiated = LoopFusion.ofSiblings(Differentiation.of(density, bounds));
    return new BlockDensity(
        finish(entries.withLogDensity("log_density", density)),
        GradientFill.trim(finish(entries.withoutLogDensity("gradient", differentiated))),
        GradientFill.trim(
            finish(entries.withLogDensity("log_density_and_gradient", differentiated))));
  }

  /** Readies a sampler's own program for a backend. Its checks are dropped. */
  public static Program lower(Program program) {
    return finish(DeadCode.withoutChecks(Masking.of(program)));
  }

  static Program finish(Program program) {
    Program primitive = Simplifier.simplify(Expansion.of(DeadCode.remove(program)));
    Program lowered = Fills.drop(ProductLoops.whereNoBackendProduct(SmallTables.of(primitive)));
    LoopMemory.check(lowered);
    return lowered;
  }

  static Program optimize(Program program) {
    Program simple = Simplifier.simplify(program);
    return LoopFusion.once(simple).map(Compiler::optimize).orElse(simple);
  }
}
