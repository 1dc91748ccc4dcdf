package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Printing, failing and drawing, in each kind of block. */
class EffectsTest {
  private final List<String> lines = new ArrayList<>();

  private CompiledModel compile(String text, long seed) {
    StanProgram program = StanProgram.parse("m.stan", text).printingTo(lines::add);
    return Compiler.compile(Models.traced(program.withData(DataSet.empty(), seed)));
  }

  @Test
  void transformedDataPrintsOnceAndInOrder() {
    compile(
        """
        functions { int loud(int n) { print("loud ", n); return n; } }
        transformed data {
          vector[loud(2)] v = [1.5, 2]';
          for (n in 1:3) if (n != 2) print(n, ": ", v[1:n %/% 2], " {} ", [[n, 0], [0.25, 1]]);
          for (n in 1:2) { array[3000 * n] int big = rep_array(1, 3000 * n); print(sum(big)); }
        }
        """,
        0);
    assertThat(lines)
        .containsExactly(
            "loud 2", "1: [] {} [[1,0],[0.25,1]]", "3: [1.5] {} [[3,0],[0.25,1]]", "3000", "6000");
  }

  @Test
  void aFloodOfLinesIsCutShortAndCounted() {
    compile("transformed data { for (n in 1:1500) print(rep_vector(0, 1022)); }", 0);
    assertThat(lines).hasSize(1025).endsWith("(476 more lines are left out)");
  }

  @Test
  void whatWasPrintedSurvivesARejection() {
    assertThatThrownBy(
            () ->
                compile(
                    "transformed data { for (n in 1:3) { print(n); if (n == 2) reject(\"bad \", {n, 7}, \"!\"); } }",
                    0))
        .isInstanceOf(InputException.class)
        .hasMessage("m.stan:1:59: bad [2,7]!");
    assertThat(lines).containsExactly("1", "2");
  }

  @Test
  void aLaterPrintSaysThatItIsSilent() {
    compile("parameters { real a; } model { for (n in 1:2) print(a); }", 0);
    assertThat(lines)
        .containsExactly(
            "m.stan:1:47: print writes nothing after transformed data, where all chains run at once");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
      if (a < 0) reject("a is ", a);                    # -Infinity # a is -1.5
      if (a < 0) fatal_error("a is ", a);               # Infinity  # a is -1.5
      if (sum(cumulative_sum([a, a])) < 0) fatal_error("a is ", a); # Infinity # a is -1.5
      vector[2] v = [a, a]'; if (a < 0) target += v[3]; # Infinity  # index 3 is out of range for v: it must be from 1 to 2
      """)
  void onlyTheChainsThatReachAFailureHaveIt(String statements, double marker, String problem) {
    HostModel model =
        new HostModel(
            compile("parameters { real a; } model { target += a; " + statements + " }", 0));
    assertThat(model.logDensity(new double[] {2})).isEqualTo(2);
    assertThat(model.logDensity(new double[] {-1.5})).isEqualTo(marker);
    assertThat(model.explainFault(new double[] {-1.5}).problem()).isEqualTo(problem);
  }

  @Test
  void aRejectionAmongTheGeneratedQuantitiesKeepsTheDraw() {
    CompiledModel model =
        compile(
            "parameters { real a; } model { target += a; } generated quantities { real b = a; if (a < 0) reject(\"no\"); }",
            0);
    assertThat(Programs.report(model, 1)).containsExactly(1, 1);
    assertThat(Programs.report(model, -1)).containsExactly(-1, Double.NaN);
  }

  @Test
  void transformedDataDrawsFromOneSeededStream() {
    String text =
        """
        transformed data {
          vector[6] u;
          u[1] = uniform_rng(0, 1);
          if (uniform_rng(0, 1) < 2) u[2] = uniform_rng(0, 1);
          for (n in 3:6) u[n] = uniform_rng(0, 1);
        }
        generated quantities { vector[6] v = u; }
        """;
    double[] expected = IntStream.of(0, 2, 3, 4, 5, 6).mapToDouble(Interpreter.stream(5)).toArray();
    assertThat(Programs.report(compile(text, 5)))
        .containsExactly(expected, within(1e-15))
        .doesNotHaveDuplicates();
    assertThat(Programs.report(compile(text, 6))).doesNotContain(expected);
  }

  @Test
  void aRandomCountIsDrawnAfreshForEachDraw() {
    CompiledModel model =
        compile(
            "generated quantities { int n = 0; { int k = poisson_rng(3); for (i in 1:k) n += 1; } }",
            0);
    Interpreter report = new Interpreter(model.report(), model.data());
    int draws = 2000;
    double total = 0;
    for (int seed = 0; seed < draws; seed++) {
      double[] n = new double[1];
      report.setUniforms(Interpreter.stream(seed));
      report.run(new double[0], n);
      total += n[0];
    }
    assertThat(total / draws).isCloseTo(3, within(4 * Math.sqrt(3.0 / draws)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "while (x < a) { x += 1; target += x; }",
        "for (i in 1:to_int(a)) target += x + a;"
      })
  void aLoopPastItsLimitIsNamed(String loop) {
    HostModel model =
        new HostModel(compile("parameters { real a; } model { real x = 0;\n" + loop + " }", 0));
    assertThat(model.logDensity(new double[] {1000})).isFinite();
    assertThat(model.logDensity(new double[] {2000})).isEqualTo(Double.POSITIVE_INFINITY);
    assertThat(model.explainFault(new double[] {2000}))
        .hasMessage(
            "m.stan:2:1: a loop whose length depends on parameters needs more than 1024 iterations");
  }

  @Test
  void aFaultAmongTheGeneratedQuantitiesIsNoPartOfTheDensity() {
    CompiledModel model =
        compile(
            "parameters { real a; } model { target += a; } generated quantities { real b = a; if (a < 0) fatal_error(\"no\"); }",
            0);
    assertThat(new HostModel(model).logDensity(new double[] {-1})).isEqualTo(-1);
    assertThat(Programs.report(model, -1)).containsExactly(Double.NaN, Double.NaN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          for (i in 1:count_lp(a, 2)) {}                 # 3
          for (i in count_lp(a, 1):5) {}                 # 1
          for (i in 4:count_lp(a, 2)) {}                 # 1
          for (i in 1:1 + count_lp(a, 8)) if (i == 2) break; # 2
          for (j in 1:2) for (i in 1:count_lp(a, j)) {}  # 5
          for (x in rep_vector(0, count_lp(a, 2))) {}    # 5
          for (x in rep_matrix(0, count_lp(a, 2), 1)) {} # 9
          for (i in 1:(target() < 4.5 * a ? 99 : 0)) target += a; # 5
          """)
  void aLoopsEndRunsBeforeEveryPass(String loop, double calls) {
    HostModel model =
        new HostModel(
            compile(
                "functions { int count_lp(real a, int n) { target += a; return n; } } parameters { real a; } model { "
                    + loop
                    + " }",
                0));
    assertThat(model.logDensity(new double[] {0.5})).isEqualTo(0.5 * calls);
    assertThat(model.gradient(new double[] {0.5})).containsExactly(calls);
  }

  @Test
  void aLoopsEndDrawsAndPrintsForEveryPass() {
    compile(
        """
        functions {
          int loud(int n) { print("end"); return n; }
          int relay(int n) { return loud(n); }
        }
        transformed data {
          int second = 0;
          for (i in 1:relay(2)) print(i);
          for (n in 1:4000) for (i in 1:2 * bernoulli_rng(0.5)) second += i == 2;
          print(second);
        }
        """,
        0);
    assertThat(lines).startsWith("end", "1", "end", "2", "end");
    // The second pass needs two successes.
    assertThat(Double.parseDouble(lines.get(5)))
        .isCloseTo(1000, within(4 * Math.sqrt(4000 * 0.25 * 0.75)));
  }
}
