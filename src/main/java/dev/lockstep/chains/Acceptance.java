package dev.lockstep.chains;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;

/** The probability that a Metropolis test accepts, given its log ratio. NaN gives 0. */
public final class Acceptance {
  private Acceptance() {}

  public static double probability(double logRatio) {
    return Double.isNaN(logRatio) ? 0 : StrictMath.exp(Math.min(0, logRatio));
  }

  public static Value probability(Builder code, Value logRatio) {
    Value capped = code.exp(code.min(logRatio, Constant.real(0)));
    return code.select(code.isNan(logRatio), Constant.real(0), capped);
  }
}
