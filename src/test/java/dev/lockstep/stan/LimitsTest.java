package dev.lockstep.stan;

import static dev.lockstep.stan.Programs.compile;
import static dev.lockstep.stan.Programs.report;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Programs just inside each limit work on this thread's stack, and those past it are refused. */
class LimitsTest {
  private static final String X = "parameters { real x; } ";
  private static final String NEST = "for (i in 1:N) for (j in 1:N) for (k in 1:N) ";

  private static String times(int count, IntFunction<String> part) {
    return IntStream.rangeClosed(1, count).mapToObj(part).collect(Collectors.joining());
  }

  /** A model that calls the last of so many functions, in whose bodies F is the one before. */
  private static String calling(int functions, String body) {
    return "functions { real f1(real x) { return x; } "
        + times(
            functions - 1,
            i -> "real f" + (i + 1) + "(real x) { return " + body.replace("F", "f" + i) + "; } ")
        + ("} " + X + "model { target += f" + functions + "(x); }");
  }

  private static double logDensity(String program, double x) {
    return new HostModel(compile(program, "{}")).logDensity(new double[] {x});
  }

  private static void assertRefused(String program, String problem) {
    assertThatThrownBy(() -> compile(program, "{'N': 100000}"))
        .isInstanceOf(InputException.class)
        .hasMessageMatching("m\\.stan:1:\\d+: .*")
        .hasMessageContaining(problem);
  }

  @Test
  void aSumHasUpTo2000Operations() {
    assertThat(logDensity(X + "model { target += x" + " + x".repeat(2000) + "; }", 1))
        .isEqualTo(2001);
    assertRefused(X + "model { target += x" + " + x".repeat(2001) + "; }", "chains more than 2000");
  }

  @ParameterizedTest
  @CsvSource({
    "while (y < 3) while (y < 2) while (y < 1)",
    "while (y < 4) while (y < 3) while (y < 2) while (y < 1)",
    "for (i in 1:20000) for (j in 1:20000)",
    "for (i in 1:60000) for (j in 1:60000)"
  })
  void loopsWhoseGradientKeepsTooMuchAreRefusedAtTheOutermost(String loops) {
    String program =
        X + "model { real y = x; x ~ normal(0, 1);\n" + loops + "\ny = sin(y) * x;\ntarget += y; }";
    assertThatThrownBy(() -> compile(program, "{}"))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("m.stan:2:1: the loop here keeps more than 2^28 values");
  }

  @Test
  void callsNest200Deep() {
    assertThat(logDensity(calling(200, "F(x) + 1"), 1)).isEqualTo(200);
    assertRefused(calling(201, "F(x) + 1"), "calls nest more than 200 deep");
  }

  @Test
  void aRecursionWithoutEndIsStoppedAtItsCall() {
    assertRefused(
        "functions { real f(real x) { return f(x) + 1; } } " + X + "model { target += f(x); }",
        "the recursion of f goes more than 200 calls deep");
  }

  @Test
  void blocksNest300DeepThroughCalls() {
    assertThat(logDensity(nestedInCalls(3, 99), 1)).isEqualTo(2);
    assertRefused(nestedInCalls(4, 99), "nest more than 300 deep");
  }

  private static String nestedInCalls(int functions, int loops) {
    String nest = times(loops, i -> "for (i" + i + " in 1:1) ");
    return "functions { real f0(real x) { return 2 * x; } "
        + times(
            functions,
            i ->
                "real f"
                    + i
                    + "(real x) { real s = 0; "
                    + nest
                    + "s += f"
                    + (i - 1)
                    + "(x); return s; } ")
        + ("} " + X + "model { target += f" + functions + "(x); }");
  }

  @Test
  @Tag("long")
  void exponentialGrowthIsRefused() {
    assertRefused(calling(60, "F(x + 1) * F(x * 2)"), "grows past 200,000 operations");
    assertRefused(
        "functions { void f0() {} "
            + times(60, i -> "void f" + i + "() { f" + (i - 1) + "(); f" + (i - 1) + "(); } ")
            + "} model { f60(); }",
        "more than 100000 calls");
    assertRefused("model { " + ";".repeat(1_000_000) + " }", "more than a million words");
  }

  @Test
  void includesNest50Deep(@TempDir Path directory) throws IOException {
    for (int i = 0; i < 51; i++) {
      Files.writeString(directory.resolve(i + ".stan"), "#include " + (i + 1) + ".stan");
    }
    Files.writeString(directory.resolve("51.stan"), "data { int N; }");
    assertThat(StanProgram.read(directory.resolve("1.stan")).dataNames()).containsExactly("N");
    assertThatThrownBy(() -> StanProgram.read(directory.resolve("0.stan")))
        .hasMessageContaining("50.stan:1:1: includes nest more than 50 deep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          parameters { vector[5000000] v; }                                @ the most is 4,194,304
          parameters { cov_matrix[N] v; }                                  @ v is too large
          model { target += num_elements(rep_matrix(0, 65536, 65536)); }   @ this expression is too large
          """)
  void sizesNeverWrapAround(String program, String problem) {
    assertRefused("data { int N; } " + program, problem);
  }

  @Test
  void aSizeThatChangesIsCheckedWithoutWrappingAround() {
    assertRefused(
        X + "model { for (i in {1, 65536}) { matrix[i, i] a; a[i, i] = x; target += a[i, i]; } }",
        "more than 33554432 elements");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          transformed data { real s = 0; NEST s += i + j * k; }                     @ 12
          transformed data { real s = 0; while (s >= 0) NEST s += i + j * k; }      @ 12
          parameters { real x; } model { NEST target += sin(x * i + j * k); }       @ 11
          generated quantities { real s = 0; NEST s += normal_rng(0, 1); }          @ 11
          parameters { real x; } model { for (n in 1:N) for (i in 1:n) for (j in 1:N) target += sin(x * i + j); } @ 11
          """)
  void loopsThatWouldRunForHoursAreRefused(String program, int exponent) {
    assertRefused(
        "data { int N; } " + program.replace("NEST", NEST),
        "more than 10^" + exponent + " operations");
  }

  @Test
  void loopsThatTheDataSkipsOrLeavesCostNothing() {
    CompiledModel model =
        compile(
            "data { int N; array[2] int n; } "
                + X
                + "model { for (g in 1:2) { if (n[g] > 5) "
                + NEST
                + "target += sin(x * i + j * k); for (i in 1:n[g]) target += x; } for (i in 1:N) {"
                + " for (j in 1:N) { target += x; if (j == n[1]) break; } if (i == n[2]) break; }"
                + " }",
            "{'N': 100000, 'n': [2, 3]}");
    assertThat(new HostModel(model).logDensity(new double[] {1})).isEqualTo(5 + 6);
  }

  @Test
  void nestedLoopsWithoutEndFailAfterOneOfThemHasReachedItsLimit() {
    String loops =
        "int s = x > 0; while (s >= 0) while (s >= 0) while (s >= 0) while (s >= 0) s = 1 - s;";
    assertThat(report(compile(X + "generated quantities { " + loops + " }", "{}"), 1))
        .containsExactly(1, Double.NaN);
    assertThat(logDensity(X + "model { " + loops + " target += s; }", 1))
        .isEqualTo(Double.POSITIVE_INFINITY);
  }

  @Test
  @Tag("long")
  void aSolutionWithoutEndIsExplained() {
    CompiledModel model =
        compile(
            "functions { vector f(real t, vector y, real x) { return 1e3 * [y[2], -x * y[1]]'; } } "
                + X
                + "model { target += ode_rk45_tol(f, [1, 0]', 0, {1e9}, 1e-6, 1e-6, 50000, x)[1, 1]; }",
            "{}");
    assertThat(new HostModel(model).explainBadStart(new double[] {1}))
        .hasMessageMatching("m\\.stan:1:\\d+: found no starting point: .*steps.*");
  }

  @Test
  void printsReachTheCallersThreadInertAndInOrder() {
    List<String> lines = new ArrayList<>();
    Thread caller = Thread.currentThread();
    StanProgram.parse(
            "m.stan",
            "functions { void f(int i) { print(\"\u001B[2J\", i); } } transformed data { f(1);"
                + " f(2); }")
        .printingTo(line -> lines.add(Thread.currentThread().equals(caller) ? line : "elsewhere"))
        .withData(DataSet.empty());
    assertThat(lines).containsExactly("<U+001B>[2J1", "<U+001B>[2J2");
  }
}
