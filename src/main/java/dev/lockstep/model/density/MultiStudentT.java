package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.GammaFamily;
import dev.lockstep.model.function.Norms;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.function.Consumer;

/** The multivariate Student's t distribution. */
final class MultiStudentT extends Elliptical {
  MultiStudentT(MatrixForm spread) {
    super("multi_student_t", spread, Argument.real("degrees of freedom", Domain.POSITIVE));
  }

  @Override
  Value logPeak(Builder code, List<Tensor> operands, Value dimension) {
    Value freedom = operands.get(1).at();
    Value half = code.mul(dimension, 0.5);
    Value gammas = code.apply(GammaFamily.LOG_RISING, code.mul(freedom, 0.5), half);
    return code.sub(gammas, code.mul(half, code.log(code.mul(freedom, Math.PI))));
  }

  @Override
  void falloff(List<Tensor> operands, Tensor z, Consumer<Value> sum) {
    Builder code = z.code();
    Value freedom = operands.get(1).at();
    Value power = code.mul(code.add(freedom, code.toReal(z.size(0))), -0.5);
    sum.accept(code.mul(power, code.log1p(code.div(Norms.squared(z), freedom))));
  }

  @Override
  Value stretch(Builder code, List<Tensor> operands) {
    Value freedom = operands.get(1).at();
    return code.sqrt(code.div(freedom, Variates.chiSquare(code, freedom)));
  }
}
