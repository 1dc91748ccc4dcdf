package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tuples as types, values and data. */
class TupleTest {
  private static final String FUNCTIONS =
      """
      functions {
        tuple(vector, vector) swapped(tuple(vector, vector) t) { return (t.2, t.1); }
        tuple(int, int) fibonacci(int n) {
          if (n == 0) return (0, 1);
          tuple(int, int) before = fibonacci(n - 1);
          return (before.2, before.1 + before.2);
        }
        int kind(tuple(int, real) t) { return 1; }
        int kind(tuple(real, real) t) { return 2; }
        int count(array[] tuple(int, real) a) { vector[a[2].1] v; return size(v); }
        tuple(real, real) twice_lp(real x) { target += x; return (x, 2 * x); }
        real pair_lpdf(tuple(real, real) y, tuple(real,) m) { return -y.1 * y.2 * m.1; }
        vector decay(real t, vector y, tuple(real, int) p, real q) { return -p.1 * p.2 * q * y; }
        real part(array[] real y, int from, int to, tuple(real, real) p) { return sum(y) * p.1 + p.2; }
      }
      """;

  private static List<String> printed(String blocks, String json) {
    List<String> lines = new ArrayList<>();
    StanProgram.parse("m.stan", FUNCTIONS + blocks)
        .printingTo(lines::add)
        .withData(DataSet.parseJson("d.json", json.replace('\'', '"')));
    return lines;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          tuple(int, tuple(real, vector[2])) t = (1, (2, [3, 4]')); t.2.2[1] += t.1; print(t, t.2.1); @ (1,(2,[4,4]))2
          tuple(real,) t = (3,); print(t, t.1 / 2);                                     @ (3)1.5
          tuple(vector[1], vector[1]) t = ([1]', [2]'); t = swapped(t); print(t);        @ ([2],[1])
          vector[1] a = [1]'; vector[1] b = [2]'; for (i in 1:3) (a, b) = (b, a); print(a, b); @ [2][1]
          int i; array[2] real x; tuple(real, real) t; (i, (x[2], x[1]), t) = (1, (2, 3), (4, 5)); print(i, x, t); @ 1[3,2](4,5)
          array[3] tuple(int, real) a = {(3, 1), (1, 2.5), (2, 3)}; a[{a[1].1, a[2].1}] = a[:2]; print(a); @ [(1,2.5),(1,2.5),(3,1)]
          array[2, 1] tuple(array[2] int, real) a = rep_array(({1, 2}, 0), 2, 1); a[2][1].1[2:] = {7}; print(a); @ [[([1,2],0)],[([1,7],0)]]
          real s = 0; for (e in {(1, [2, 3]), (4, [5, 6])}) s += e.1 * e.2[2]; print(s); @ 27
          array[2] tuple(int, real) a = {(1, 1), (2, 2)}; for (e in a) a[2].2 += e.2; print(a); @ [(1,1),(2,6)]
          print(fibonacci(10), kind((1, 2)), kind((1.0, 2)));                           @ (55,89)12
          array[2] tuple(int, real) a = {(1, 1), (4, 2)}; vector[a[2].1] v; print(size(v), count(a), size(a)); @ 442
          print((0 ? (1.5, 2) : (1, 3)).1 / 2);                                         @ 0.5
          print(tail(append_array({(1, 2)}, reverse({(3, 4.5), (5, 6)})), 2), segment({(1,), (2,)}, 2, 1)); @ [(5,6),(3,4.5)][(2)]
          print(csr_extract([[0, 5], [6, 7]]));                                         @ ([5,6,7],[2,1,2],[1,2,4])
          """)
  void valuesAreAsInStan(String statements, String line) {
    assertThat(printed("transformed data { " + statements + " }", "{}")).containsExactly(line);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          real a; real b; (a, b) = twice_lp(x); target += a * b;  @ x + 2 * x^2
          target += twice_lp(x).2;                                @ 3 * x
          (x, 3) ~ pair((x,));                                    @ -3 * x^2
          tuple(real, real) t = (x, 1); for (i in 1:3) t = (t.1 * x, t.1 + t.2); target += t.2; @ 1 + x + x^2 + x^3
          array[2] tuple(real, real) a = {(1, x), (x, 5)}; target += a[1 + (x > 0)].1^2; @ x^2
          target += reduce_sum(part, {1.0, 2.0}, 1, (x, x^2));    @ 3 * x + x^2
          target += ode_rk45_tol(decay, [1]', 0, {1.0}, 1e-12, 1e-12, 1000, (x, 2), 0.5)[1, 1]; @ exp(-x)
          """)
  void theyCarrySlopes(String statements, String logDensity) {
    String start = FUNCTIONS + "parameters { real x; } model { ";
    HostModel model = new HostModel(Programs.compile(start + statements + " }", "{}"));
    HostModel expected =
        new HostModel(Programs.compile(start + "target += " + logDensity + "; }", "{}"));
    double[] x = {0.7};
    assertThat(model.logDensity(x)).isCloseTo(expected.logDensity(x), within(1e-10));
    assertThat(model.gradient(x)).containsExactly(expected.gradient(x), within(1e-10));
  }

  @Test
  void decompositionsMultiplyBack() {
    RealMatrix a = MatrixProgram.random(4, 3);
    MatrixProgram.agrees("qr(A).1 * qr(A).2", a, a);
    MatrixProgram.agrees("qr_thin(A).1 * qr_thin(A).2[1:3]", a, a);
    MatrixProgram.agrees("diag_post_multiply(svd(A).1, svd(A).2) * svd(A).3'", a, a);
    MatrixProgram.agrees(
        "quad_form(diag_matrix(eigendecompose_sym(A' * A).2), eigendecompose_sym(A' * A).1')",
        a,
        a.transpose().multiply(a));
  }

  @Test
  void membersHaveTheirConstraintsAndTheirIndicesInPlace() {
    CompiledModel model =
        Programs.compile(
            "parameters { array[2] tuple(real<lower=1>, tuple(simplex[2],)) t; }", "{}");
    assertThat(model.source().columns())
        .containsExactly(
            "t[1].1", "t[2].1", "t[1].2.1[1]", "t[2].2.1[1]", "t[1].2.1[2]", "t[2].2.1[2]");
    assertThat(Programs.report(model, 0, Math.log(2), 0, 0))
        .containsExactly(new double[] {2, 3, 0.5, 0.5, 0.5, 0.5}, within(1e-15));
  }

  @Test
  void jsonWritesThemAsObjects() {
    assertThat(
            printed(
                "data { tuple(int, real) n; array[n.1] tuple(vector[2], array[1] tuple(int,)) a; array[0] tuple(int, int) none; }"
                    + " transformed data { print(n, a, none); }",
                "{'n': {'2': 0.5, '1': 2}, 'none': [], 'a': [{'1': [1, 2], '2': [{'1': 3}]}, {'2': [{'1': 6}], '1': [4, 5]}]}"))
        .containsExactly("(2,0.5)[([1,2],[(3)]),([4,5],[(6)])][]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          [{'1': 1, '2': [1, 2]}, {'1': 1}]                @ t[2] has other members than the tuples before it
          [{'1': 1}, {'1': 1, '2': [1, 2]}]                @ t[2] has other members than the tuples before it
          [{'1': 1, '2': [1, 2]}, {'1': 1, '2': [1]}]      @ t[2].2 has length 1, but the rows before it have length 2
          [{'1': 1, '2': [1, 2]}, {'1': 1, '2': [1, null]}] @ t[2].2[2] is
          [{'1': 1, '2': [1, 2]}, 3]                       @ t[2] is a number, but the elements before it are tuples
          [3, {'1': 1, '2': [1, 2]}]                       @ t[2] is a tuple, but the elements before it are not
          [{'1': 1, '1': 2}]                               @ t[1] has the member 1 twice
          [{'1': 1}, {'1': 1}]                             @ the data has no variable t.2
          [[1, 2], [3, 4]]                                 @ t is declared with tuples, which JSON writes as
          [{'1': {'1': 1}}, {'1': {'1': 1}}]               @ t.1 is not declared as a tuple, but the data has its member t.1.1
          [{'1': 1, '2': [1, 2]}, {'1': -1, '2': [1, 2]}]  @ t.1[2] is -1, but must be at least 0
          [{'1': 1, '2': [1, 2]}]                          @ t.1 is declared as 2 values, but the data has 1 value
          """)
  void badDataIsNamed(String value, String message) {
    assertThatThrownBy(
            () ->
                printed(
                    "data { array[2] tuple(int<lower=0>, vector[2]) t; }", "{'t': " + value + "}"))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("d.json")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          model { tuple(int) t; }                          @ expected ',' after a tuple's first member
          model { print((1, 2).3); }                       @ tuple(int, int) has no member .3
          model { print((1, 2).0); }                       @ a tuple has no member .0; they count from .1
          model { print((1, 2)[1]); }                      @ a tuple's members are .1, .2 and so on
          model { print({(1, 2)}.1); }                     @ but this is array[] tuple(int, int); pick an element first
          model { print((1, 2) + (1, 2)); }                @ the operator + cannot take tuple(int, int) and
          model { print(exp((1, 2))); }                    @ exp cannot take (tuple(int, int))
          model { (1, 2) ~ normal(0, 1); }                 @ but this is tuple(int, int)
          model { target += (1, 2); }                      @ cannot add tuple(int, int) to the log density
          model { if ((1,)) {} }                           @ a condition must be an int
          model { for (x in (1, 2)) {} }                   @ a loop needs a range
          model { tuple(int, int) t = (1, 2.5); }          @ cannot assign tuple(int, real) to t, which is tuple(int, int)
          model { int a; int b; (a, b) = (1, 2, 3); }      @ to the left side, which is tuple(int, int)
          model { int a; (a, 2) = (1, 2); }                @ only a variable, or part of one, can be assigned
          model { tuple(int, int) t; (t, t.1) = ((1, 2), 3); } @ t.1 is assigned twice
          model { int i; vector[2] v; (i, v[i]) = (1, 2); } @ i cannot be both assigned and used in an index
          model { tuple(real<lower=0>, int) t; }           @ a local variable cannot have a constraint
          parameters { tuple(real, int) t; }               @ an int parameter needs both
          transformed data { reject("no ", {(1, [2, 3])}); } @ no [(1,[2,3])]
          transformed data { tuple(int, vector[2]) t = (1, [1]'); } @ t.2 has size 2, but its value has size 1
          transformed data { tuple(int<upper=0>,) t = (1,); } @ t.1 is 1, but must be at most 0
          """)
  void mistakesAreNamed(String program, String message) {
    assertThatThrownBy(() -> Programs.compile(program, "{}"))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("m.stan:1:")
        .hasMessageContaining(message);
  }
}
