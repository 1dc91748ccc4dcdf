package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Norms;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.Consumer;

/** Independent normal rows with mean zero, whose covariances are one kernel over their weights. */
final class MultiGp extends Multivariate {
  private final MatrixForm spread;

  MultiGp(MatrixForm spread) {
    super(
        "multi_gp" + spread.suffix,
        Argument.matrix("variate", Domain.FINITE),
        spread.argument(),
        Argument.vector("weights", Domain.POSITIVE));
    this.spread = spread;
  }

  @Override
  void emit(Trace trace, List<Tensor> given, Consumer<Value> sum) {
    Builder code = trace.code();
    List<Tensor> operands = checked(trace, 0, given);
    Tensor y = operands.get(0);
    Tensor weights = operands.get(2);
    String mismatch = "sizes do not match: " + label(0) + " has {} ";
    trace.requireSameSize(
        y.size(1), operands.get(1).size(0), mismatch + "columns, but its matrix has {} rows");
    trace.requireSameSize(y.size(0), weights.size(0), mismatch + "rows, but there are {} weights");
    Tensor factor = spread.factor(trace, label(1), operands.get(1));
    Value logScale = spread.logScale(factor);
    code.loop(
        y.size(0),
        row -> {
          Value weight = weights.at(row);
          Value logPeak = code.add(code.mul(code.log(weight), 0.5), Normal.LOG_PEAK);
          sum.accept(code.sub(code.mul(logPeak, code.toReal(y.size(1))), logScale));
          sum.accept(
              code.mul(Norms.squared(spread.whiten(factor, y.row(row))), code.mul(weight, -0.5)));
        });
  }
}
