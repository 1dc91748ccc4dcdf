package dev.lockstep.compiler.parallel;

import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Value;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.commons.math3.util.ArithmeticUtils;

/**
 * The elements that an index can name within a loop. At iteration {@code i} they are {@code
 * invariant + step * i + r}, for {@code r} from {@code low} to {@code high} in strides of {@code
 * grain}, which the inner loops supply.
 *
 * @param known false when the index may be anything, such as one that is loaded from data
 * @param invariant the values from outside the loop, each with its multiplier
 */
record Reach(
    boolean known,
    Map<Value, Long> invariant,
    long step,
    long low,
    long high,
    long grain,
    int count) {

  private static final Reach ANYWHERE = new Reach(false, Map.of(), 0, 0, 0, 0, 0);

  /** Two indices within this of zero are equal as wrapped integers only if they are equal. */
  private static final long FARTHEST = 1L << 30;

  /** The key of a sum's constant term. */
  private static final Value ONE = Constant.integer(1);

  private static final int DEEPEST = 12;

  /**
   * Works out the reach of an index in a loop with a literal count.
   *
   * @param inside the values that the loop defines, its inner counters among them
   */
  static Reach of(Value index, Counter counter, Set<Value> inside) {
    Map<Value, Long> terms = new HashMap<>();
    collect(index, 1, DEEPEST, terms);
    terms.values().removeIf(multiplier -> multiplier == 0);
    Map<Value, Long> invariant = new HashMap<>();
    long step = 0;
    long low = 0;
    long high = 0;
    long grain = 0;
    for (Map.Entry<Value, Long> term : terms.entrySet()) {
      long multiplier = term.getValue();
      if (Math.abs(multiplier) > FARTHEST) {
        return ANYWHERE;
      } else if (term.getKey().equals(ONE)) {
        low += multiplier;
        high += multiplier;
      } else if (term.getKey().equals(counter)) {
        step = multiplier;
      } else if (!inside.contains(term.getKey())) {
        invariant.put(term.getKey(), multiplier);
      } else if (term.getKey() instanceof Counter inner) {
        long span = multiplier * Range.of(inner).high();
        if (Math.abs(span) > FARTHEST) {
          return ANYWHERE;
        }
        low += Math.min(0, span);
        high += Math.max(0, span);
        grain = ArithmeticUtils.gcd(grain, multiplier);
      } else {
        return ANYWHERE;
      }
    }
    int count = ((Constant) counter.count()).intValue();
    Reach reach = new Reach(true, invariant, step, low, high, grain, count);
    return reach.first() < -FARTHEST || reach.last() > FARTHEST ? ANYWHERE : reach;
  }

  /** Adds {@code multiplier * value} to a sum of terms that cannot be taken further apart. */
  private static void collect(Value value, int multiplier, int depth, Map<Value, Long> terms) {
    // Products wrap as the index does, which keeps the sums far from overflow.
    if (value instanceof Constant constant) {
      int wrapped = multiplier * constant.intValue();
      terms.merge(ONE, (long) wrapped, Long::sum);
      return;
    }
    if (depth > 0 && value instanceof Compute compute) {
      Value a = compute.operand(0);
      Value b = compute.operand(compute.operands().size() - 1);
      if (compute.operation() == Op.ADD || compute.operation() == Op.SUB) {
        collect(a, multiplier, depth - 1, terms);
        collect(b, compute.operation() == Op.ADD ? multiplier : -multiplier, depth - 1, terms);
        return;
      }
      if (compute.operation() == Op.NEG) {
        collect(a, -multiplier, depth - 1, terms);
        return;
      }
      if (compute.operation() == Op.MUL && b instanceof Constant factor) {
        collect(a, multiplier * factor.intValue(), depth - 1, terms);
        return;
      }
    }
    terms.merge(value, (long) multiplier, Long::sum);
  }

  /** Whether {@link #first} and {@link #last} are elements, with no unknown offset. */
  boolean isAbsolute() {
    return known && invariant.isEmpty();
  }

  long first() {
    return low + Math.min(0, step * (count - 1));
  }

  long last() {
    return high + Math.max(0, step * (count - 1));
  }

  /** Whether the two may name the same element, in any iterations. */
  boolean mayMeet(Reach other) {
    return !isComparableWith(other) || (first() <= other.last() && other.first() <= last());
  }

  /** Whether the two may name the same element in different iterations. */
  boolean mayMeetAcrossIterations(Reach other) {
    if (!mayMeet(other)) {
      return false;
    }
    if (!isComparableWith(other) || step != other.step || step == 0) {
      return true;
    }
    // Iterations k apart meet if step * k is a difference of the two inner parts.
    long stride = Math.abs(step);
    long common = ArithmeticUtils.gcd(grain, other.grain);
    long fewest = Math.max(1L - count, -Math.floorDiv(high - other.low, stride));
    long most = Math.min(count - 1L, Math.floorDiv(other.high - low, stride));
    for (long k = fewest; k <= most; k++) {
      if (k != 0 && (common == 0 || (stride * k - (other.low - low)) % common == 0)) {
        return true;
      }
    }
    return false;
  }

  private boolean isComparableWith(Reach other) {
    return known && other.known && invariant.equals(other.invariant);
  }
}
