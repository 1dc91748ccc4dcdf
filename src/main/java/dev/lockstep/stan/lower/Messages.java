package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import dev.lockstep.stan.syntax.Stmt;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** Lowers reject and fatal_error, whose messages quote values as the run finds them. */
final class Messages {
  /** A larger container is shown as dots. */
  private static final int MOST_SHOWN = 20;

  /** A value whose numbers become the details of a check. */
  private record Quoted(Tensor value, List<Value> details) implements Wording.Leaf {
    @Override
    public OptionalInt length() {
      return value.shape().isFixed()
              && value.shape().capacity(value.code(), "a message") <= MOST_SHOWN
          ? OptionalInt.of(((Constant) value.size(0)).intValue())
          : OptionalInt.empty();
    }

    @Override
    public Quoted row(int index) {
      return new Quoted(value.row(Constant.integer(index)), details);
    }

    @Override
    public String number() {
      details.add(value.at());
      return "{}";
    }
  }

  private Messages() {}

  static void fail(Trace trace, Wording wording, List<Tensor> values) {
    List<Value> details = new ArrayList<>();
    // A pair of braces would stand for a value.
    String text =
        wording.write(
            values.stream().map(value -> new Quoted(value, details)).toList(),
            own -> own.replace("{}", "{ }"));
    trace.code().at(wording.statement.at());
    if (wording.statement.kind() == Stmt.Message.Kind.REJECT) {
      trace.requireDomain(Constant.FALSE, text, details.toArray(Value[]::new));
    } else {
      trace.fail(text, details.toArray(Value[]::new));
    }
  }
}
