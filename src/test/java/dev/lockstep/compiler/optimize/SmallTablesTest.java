package dev.lockstep.compiler.optimize;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.Programs;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmallTablesTest {
  private static final int ROWS = 40;

  private final Buffer labels = Buffer.input("labels", ROWS);
  private final Buffer out = Buffer.state("out", ROWS);

  private Value label(Builder code, Value row) {
    return code.apply(Op.TO_INT, code.load(labels, row));
  }

  /** Lowers a loop over the rows, and checks that it computes the same bits as before. */
  private Program lowered(Buffer table, BiConsumer<Builder, Value> body) {
    Program program =
        Program.of(
            "rows",
            List.of(labels, table, out),
            code -> code.loop(ROWS, i -> body.accept(code, i)));
    Program lowered = Compiler.lower(program);
    assertThat(run(lowered, table.size())).isEqualTo(run(program, table.size()));
    return lowered;
  }

  /** The table's first element is negative, so that a function of it can be NaN. */
  private static double[][] run(Program program, int size) {
    SplittableRandom random = new SplittableRandom(size);
    double[][] arguments = {
      random.ints(ROWS, 0, size).asDoubleStream().toArray(),
      random.doubles(size, 0.5, 2).toArray(),
      new double[ROWS]
    };
    arguments[1][0] = -1;
    new Interpreter(program, new Data()).run(arguments);
    return arguments;
  }

  private static List<Statement> inLoops(Program program) {
    List<Statement> found = new ArrayList<>();
    program.body().stream().filter(Loop.class::isInstance).forEach(loop -> loop.walk(found::add));
    return found;
  }

  private static boolean gathers(Program program) {
    Variability variability = Variability.of(program);
    return inLoops(program).stream().anyMatch(each -> Programs.hasVaryingIndex(each, variability));
  }

  private static long logarithmsInLoops(Program program) {
    return inLoops(program).stream().filter(s -> s instanceof Compute c && c.is(Op.LOG)).count();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 8, 9})
  void aFunctionOfAFewElementsIsTakenBeforeTheLoop(int size) {
    Buffer table = Buffer.state("table", size);
    Program program =
        lowered(
            table,
            (code, i) -> {
              Value chosen = code.load(table, label(code, i));
              code.store(out, i, code.log(code.mul(chosen, code.add(chosen, 3))));
            });
    assertThat(gathers(program)).isEqualTo(size > 8);
    assertThat(logarithmsInLoops(program)).isEqualTo(size > 8 ? 1 : 0);
  }

  @Test
  void elementsAtTwoIndicesAreNotTabulatedTogether() {
    Buffer table = Buffer.state("table", 3);
    Program program =
        lowered(
            table,
            (code, i) -> {
              Value other = label(code, code.sub(Constant.integer(ROWS - 1), i));
              Value ratio = code.div(code.load(table, label(code, i)), code.load(table, other));
              code.store(out, i, code.log(ratio));
            });
    assertThat(logarithmsInLoops(program)).isOne();
  }

  @Test
  void aFunctionInsideABranchIsTakenOfTheChosenElementAlone() {
    Buffer table = Buffer.state("table", 4);
    Program program =
        lowered(
            table,
            (code, i) -> {
              Value chosen = code.load(table, label(code, i));
              code.branch(
                  code.eq(i, 7),
                  () -> code.store(out, i, code.log(chosen)),
                  () -> code.store(out, i, chosen));
            });
    assertThat(logarithmsInLoops(program)).isOne();
  }

  @Test
  void aTableThatTheLoopChangesIsReadInEachTurn() {
    Buffer table = Buffer.state("table", 4);
    Program program =
        lowered(
            table,
            (code, i) -> {
              Value at = label(code, i);
              code.store(out, i, code.log(code.load(table, at)));
              code.addTo(table, at, code.toReal(i));
              code.store(table, label(code, Constant.integer(0)), code.load(table, 1));
            });
    assertThat(gathers(program)).isFalse();
    assertThat(logarithmsInLoops(program)).isOne();
  }
}
