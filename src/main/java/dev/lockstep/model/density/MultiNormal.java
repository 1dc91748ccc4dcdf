package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.function.Consumer;

/** The multivariate normal distribution. */
final class MultiNormal extends Elliptical {
  MultiNormal(MatrixForm spread) {
    super("multi_normal", spread);
  }

  @Override
  Value logPeak(Builder code, List<Tensor> operands, Value dimension) {
    return code.mul(dimension, Normal.LOG_PEAK);
  }

  @Override
  void falloff(List<Tensor> operands, Tensor z, Consumer<Value> sum) {
    Builder code = z.code();
    code.loop(z.size(0), k -> sum.accept(code.mul(code.square(z.at(k)), -0.5)));
  }

  @Override
  Value stretch(Builder code, List<Tensor> operands) {
    return Constant.real(1);
  }
}
