package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.text.Printable;
import dev.lockstep.model.trace.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * What the print statements of one run on the host write. The run logs numbers, which then become
 * text.
 */
final class Transcript {
  private static final int MOST_NUMBERS = 1 << 20;

  private record Print(Wording wording, List<Integer> ranks) {}

  /** The elements that lie in the log from a place on. */
  private final class Logged implements Wording.Leaf {
    private final List<Integer> sizes;
    private final int start;

    Logged(List<Integer> sizes, int start) {
      this.sizes = sizes;
      this.start = start;
    }

    int count() {
      return sizes.stream().reduce(1, (a, b) -> a * b);
    }

    @Override
    public OptionalInt length() {
      return OptionalInt.of(sizes.get(0));
    }

    @Override
    public Logged row(int index) {
      return new Logged(sizes.subList(1, sizes.size()), start + index * (count() / sizes.get(0)));
    }

    @Override
    public String number() {
      double number = log[start];
      return number == (int) number ? Integer.toString((int) number) : Double.toString(number);
    }
  }

  /** The name of the buffer that every print changes, which no variable can have. */
  static final String COUNTS = "print";

  private final Builder code;
  private final List<Print> prints = new ArrayList<>();

  /** For each statement that ran: its number, and then each value's sizes and elements. */
  private final double[] log = new double[MOST_NUMBERS];

  /** How much of the log is used, and how many statements found it full. */
  private final double[] counts = new double[2];

  private final Buffer logBuffer;
  private final Buffer countsBuffer;
  private int position;

  Transcript(Frame frame) {
    code = frame.code;
    logBuffer = frame.output("a log", new HostData.Entry(Type.REAL, new int[] {log.length}, log));
    countsBuffer =
        frame.output(COUNTS, new HostData.Entry(Type.INT, new int[] {counts.length}, counts));
  }

  void print(Wording wording, List<Tensor> values) {
    Constant number = Constant.integer(prints.size());
    prints.add(new Print(wording, values.stream().map(Tensor::rank).toList()));
    Value end = code.add(code.load(countsBuffer, 0), 1);
    for (Tensor value : values) {
      end = code.add(end, code.add(value.shape().count(code), value.rank()));
    }
    code.branch(
        code.and(code.le(end, MOST_NUMBERS), code.eq(code.load(countsBuffer, 1), 0)),
        () -> {
          append(number);
          for (Tensor value : values) {
            value.shape().dimensions().forEach(this::append);
            value.shape().forEach(code, index -> append(value.at(index)));
          }
        },
        () -> code.addTo(countsBuffer, 1, Constant.integer(1)));
  }

  private void append(Value number) {
    Value used = code.load(countsBuffer, 0);
    code.store(logBuffer, used, code.toReal(number));
    code.store(countsBuffer, 0, code.add(used, 1));
  }

  /** Writes the lines, once the run has ended or failed. */
  void replay(Consumer<String> output) {
    while (position < counts[0]) {
      Print print = prints.get((int) log[position++]);
      List<Logged> leaves = new ArrayList<>();
      for (int rank : print.ranks()) {
        List<Integer> sizes =
            Arrays.stream(log, position, position + rank).mapToObj(size -> (int) size).toList();
        Logged leaf = new Logged(sizes, position + rank);
        leaves.add(leaf);
        position += rank + leaf.count();
      }
      output.accept(Printable.of(print.wording().write(leaves, UnaryOperator.identity())));
    }
    if (counts[1] > 0) {
      output.accept("(" + (int) counts[1] + " more lines are left out)");
    }
  }
}
