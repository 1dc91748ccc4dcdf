package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Tail;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/** A distribution of scalars that has a distribution function. */
public interface Cumulative {
  /**
   * The log of a tail, summed over the vectorised operands, of which the point is the first. A
   * discrete distribution takes any integer as the point.
   */
  Value logTail(Trace trace, Tail tail, List<Tensor> operands);

  /**
   * The log of the chance of more than {@code low} and at most {@code high}. All the operands are
   * scalars.
   */
  Value logBetween(Trace trace, Value low, Value high, List<Tensor> parameters);
}
