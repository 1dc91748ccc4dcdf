package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A spherical distribution, moved and stretched. Its last two arguments are the location and the
 * matrix, which is factored once for all the vectors.
 */
abstract class Elliptical extends Multivariate implements Generator {
  private final MatrixForm spread;

  Elliptical(String family, MatrixForm spread, Argument... shape) {
    super(family + spread.suffix, withShape(spread, shape));
    this.spread = spread;
  }

  private static Argument[] withShape(MatrixForm spread, Argument... shape) {
    List<Argument> all = new ArrayList<>(List.of(Argument.vectors("variate", Domain.NUMBER)));
    all.addAll(List.of(shape));
    all.addAll(List.of(Argument.vectors("location", Domain.FINITE), spread.argument()));
    return all.toArray(Argument[]::new);
  }

  /** The log density of the spherical distribution at its centre. */
  abstract Value logPeak(Builder code, List<Tensor> operands, Value dimension);

  /** Hands over what the log density at {@code z} adds to {@link #logPeak}. */
  abstract void falloff(List<Tensor> operands, Tensor z, Consumer<Value> sum);

  /** Draws the factor that turns a standard normal vector into a spherical one. */
  abstract Value stretch(Builder code, List<Tensor> operands);

  @Override
  final void emit(Trace trace, List<Tensor> given, Consumer<Value> sum) {
    Builder code = trace.code();
    int last = given.size() - 1;
    Value size = given.get(last).size(0);
    requireDimension(trace, given, 0);
    Shape array = pairUp(trace, given, last - 1);
    List<Tensor> operands = checked(trace, 0, given);
    Tensor factor = spread.factor(trace, label(last), operands.get(last));
    Value constant = code.sub(logPeak(code, operands, code.toReal(size)), spread.logScale(factor));
    sum.accept(code.mul(constant, code.toReal(array.count(code))));
    array.forEach(
        code,
        index -> {
          Tensor x = vectorAt(operands.get(0), index);
          Tensor mean = vectorAt(operands.get(last - 1), index);
          Tensor gap = Tensor.vector(code, size, k -> code.sub(x.at(k), mean.at(k)));
          falloff(operands, spread.whiten(factor, gap), sum);
        });
  }

  @Override
  public final Tensor draw(Trace trace, List<Tensor> parameters) {
    Builder code = trace.code();
    List<Tensor> operands = checkedParameters(trace, parameters);
    int last = operands.size() - 1;
    requireDimension(trace, operands, last - 1);
    Tensor factor = spread.factor(trace, label(last), operands.get(last));
    return drawForEach(
        operands.get(last - 1),
        mean -> {
          Value stretch = stretch(code, operands);
          Tensor z = drawEach(trace, mean.shape(), k -> code.mul(Variates.normal(code), stretch));
          Tensor gap = spread.colour(factor, z);
          return Tensor.vector(code, mean.size(0), k -> code.add(mean.at(k), gap.at(k)));
        });
  }

  private void requireDimension(Trace trace, List<Tensor> operands, int position) {
    trace.requireSameSize(
        operands.get(position).shape().last(),
        operands.get(operands.size() - 1).size(0),
        "sizes do not match: " + label(position) + " has size {}, but its matrix has {} rows");
  }
}
