package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.constraint.Correlation;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.Norms;
import dev.lockstep.model.function.Rearrangements;
import dev.lockstep.model.function.Tangent;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.Consumer;

/** Lewandowski, Kurowicka and Joe's distribution of a correlation matrix or its Cholesky factor. */
final class Lkj extends Multivariate implements SizedGenerator {
  private final MatrixForm spread;

  Lkj(MatrixForm spread) {
    super(
        "lkj_corr" + spread.suffix,
        Argument.matrix("variate", Domain.FINITE),
        Argument.real("shape", Domain.POSITIVE));
    this.spread = spread;
  }

  @Override
  void emit(Trace trace, List<Tensor> given, Consumer<Value> sum) {
    Builder code = trace.code();
    List<Tensor> operands = checked(trace, 0, given);
    Tensor factor = spread.factor(trace, label(0), operands.get(0));
    if (spread != MatrixForm.FACTOR) {
      MatrixChecks.unitDiagonal(trace, label(0), operands.get(0));
    }
    Value shape = operands.get(1).at();
    Value size = factor.size(0);
    Matrices.between(
        code,
        Constant.integer(1),
        size,
        row -> {
          Value half = code.mul(code.toReal(row), 0.5);
          Value later = code.toReal(code.add(code.sub(size, row), -1));
          Value gammas =
              code.apply(GammaFamily.LOG_RISING, code.add(shape, code.mul(later, 0.5)), half);
          sum.accept(code.sub(gammas, code.mul(half, Math.log(Math.PI))));
          Value power = code.mul(code.add(shape, -1), 2);
          sum.accept(
              code.mul(
                  spread == MatrixForm.FACTOR ? code.add(power, later) : power,
                  logDiagonal(factor, row)));
        });
  }

  /** The correlations of a Wishart matrix have this distribution. */
  @Override
  public Tensor draw(Trace trace, List<Tensor> parameters, Value size) {
    Builder code = trace.code();
    Value shape = checkedParameters(trace, parameters).get(1).at();
    Tensor root =
        Wishart.bartlett(code, size, code.add(code.mul(shape, 2), code.toReal(code.add(size, -1))));
    Tensor factor = Rearrangements.byRows(root, Norms::direction);
    return spread == MatrixForm.FACTOR ? factor : Correlation.fromFactor(factor);
  }

  /**
   * A large shape leaves correlations so small that the diagonal rounds to 1. Where a row has unit
   * length, the rest of it then gives the value.
   */
  private static Value logDiagonal(Tensor factor, Value row) {
    Builder code = factor.code();
    Tensor held = Matrices.held(factor);
    Value rest = code.sum(row, j -> code.square(held.at(row, j)));
    Value gap = code.add(code.add(code.square(held.at(row, row)), rest), -1);
    Value isSmall = code.and(code.lt(rest, 1e-3), code.lt(code.abs(gap), 1e-14));
    Value log = code.log(factor.at(row, row));
    Value value = code.select(isSmall, code.mul(code.log1p(code.neg(rest)), 0.5), log);
    return code.apply(Tangent.WITH_SLOPES, value, log, Constant.real(1));
  }
}
