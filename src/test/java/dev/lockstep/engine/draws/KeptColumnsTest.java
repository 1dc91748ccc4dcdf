package dev.lockstep.engine.draws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.Problems;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.model.access.Models;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeptColumnsTest {
  private static final CompiledModel MODEL =
      Compiler.compile(
          Models.traced(
              Problems.stan(
                  """
                  parameters { real a; real ab; } model { a ~ std_normal(); ab ~ std_normal(); }
                  generated quantities {
                    vector[50] costly;
                    for (i in 1:50) costly[i] = exp(a * i);
                    real cheap = 2 * a;
                  }
                  """)));

  private static List<Object> operations(String kept) {
    List<Object> found = new ArrayList<>();
    new KeptColumns(MODEL.source(), List.of(kept))
        .prune(MODEL.report())
        .walk(
            statement -> {
              if (statement instanceof Compute compute) {
                found.add(compute.operation());
              }
            });
    return found;
  }

  @Test
  void aNameSelectsNoLongerOne() {
    KeptColumns selection = new KeptColumns(MODEL.source(), List.of("costly[1]", "a"));
    assertThat(selection.keptNames()).containsExactly("a", "costly[1]");
    assertThat(selection.watched().stream().mapToObj(selection::name)).containsExactly("ab");
  }

  @Test
  void whatIsNotKeptIsNotWorkedOut() {
    assertThat(operations("costly[7]")).contains(Op.EXP);
    assertThat(operations("cheap")).doesNotContain(Op.EXP);
  }
}
