package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.model.trace.Outcome;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.library.StanType;
import java.util.List;

/** An {@link Outcome} of any of Stan's types, with one for each of its leaves. */
final class Outcomes {
  private final List<Outcome> leaves;

  Outcomes(Builder code, String name, StanType type) {
    leaves =
        type.leaves().stream()
            .map(leaf -> new Outcome(code, name, leaf.numbers(), leaf.rank()))
            .toList();
  }

  void give(List<Tensor> values) {
    for (int i = 0; i < leaves.size(); i++) {
      leaves.get(i).give(values.get(i));
    }
  }

  List<Tensor> values() {
    return leaves.stream().map(Outcome::value).toList();
  }
}
