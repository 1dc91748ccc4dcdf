package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.GradientCheck;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.error.InputException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a user's functions do, both on the host in transformed data and in the compiled model. */
class FunctionTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      real f(real x) { return 2 * x; }                                          # x[1] = f(x[3]) + f(N);  # 12 2 3
      vector f(vector x) { return reverse(x); }                                 # x = f(x);               # 3 2 1
      vector f(vector g) { vector[size(g)] x = g; x[1] = 7; return x; }         # x = f(x) + x;           # 8 4 6
      real f(real N) { return N / 2; } int f(int N) { return N %/% 2; }         # x[1] = f(N); x[2] = f(x[3]); # 1 1.5 3
      real f(array[] real a) { return a[1] / 2; } real f(vector v) { return v[2]; } # x[1] = f(g); x[3] = f(x); # 1.5 2 2
      real h(real a); real f(real a) { return h(a); } real h(real a) { return -a; } # x[1] = f(x[2]);     # -2 2 3
      real max(real a, real b) { return a; }                                    # x[1] = max(x[2], 9); x[2] = max(1, N); # 2 3 3
      real f(real a) { if (a < 1.5) return -a; if (a < 2.5) return 0; return sqrt(a - 2); } # for (n in 1:N) x[n] = f(x[n]); # -1 0 1
      real f(real a) { if (a > 1.5) { if (a > 2.5) return 9; } return a * a; }  # for (n in 1:N) x[n] = f(x[n]); # 1 4 9
      int f(vector v, real c) { for (i in 1:size(v)) if (v[i] > c) return i; return 0; } # x[1] = x[f(x, 1.5)]; x[3] = f(x, 9); # 2 2 0
      real f(matrix M) { for (i in 1:3) for (j in 1:3) if (M[i, j] > 1.5) return i * M[i, j]; return 0; } # x[1] = f(diag_matrix(x)); # 4 2 3
      real f(real a) { real b = a; while (1) { if (b > 10) return b; b *= 2; } } # x[1] = f(x[3]);        # 12 2 3
      vector f(vector v) { if (v[1] > 0) return 2 * v; else return v; }         # x = f(x) + f(-x);       # 1 2 3
      vector f(vector v, int n) { if (n > 2) return v[1:2]; return v; }         # x[1] = sum(f(x, N)); x[2] = size(f(x, Z)); # 3 3 3
      vector f(vector v) { if (v[1] > 0) return v[2:]; return v; }              # x[1] = sum(f(x)) + 10 * sum(f(-x)); # -55 2 3
      real f(array[] int n, real a) { vector[sum(n)] w = rep_vector(a, sum(n)); return sum(w); } # x[1] = f(g, x[2]); # 14 2 3
      void f(real a) { if (a > 0) return; reject("no"); }                       # f(x[1]);                # 1 2 3
      real f(real a, int n) { if (n == 0) return 1; return a * f(a, n - 1); }   # x[1] = f(x[2], N); x[2] = f(2, 40) / 2^39; # 8 2 3
      real f(real a, int n) { return n == 0 ? 1 : a * f(a, n - 1); }            # for (n in 1:N) x[n] = f(x[n], g[n]); # 1 2 27
      int f(int n) { if (n < 2) return n; return f(n - 1) + f(n - 2); }         # x[1] *= f(N + 7);       # 55 2 3
      real f(vector v) { if (size(v) == 1) return v[1]; return v[1] + 10 * f(v[2:]); } # x[1] = f(x);     # 321 2 3
      real f(real a) { if (a > 10) return a; return f(2 * a); }                 # x[1] = f(x[3]);         # 12 2 3
      real f(real a, vector v, int k) { if (a < 0) return 0; if (a > 9) { if (k > 3) return 1; } return v[k]; } # x[1] = f(x[1], x, N) + f(-x[1], x, N + 1); # 3 2 3
      array[] int f(array[] int a, int c) { int n = 0; for (e in a) n += e == c; array[n] int w; n = 0; for (i in 1:size(a)) if (a[i] == c) { n += 1; w[n] = i; } return w; } # x[f(g, 3)] = x[2:]; for (c in 1:N) x[2] += sum(x[f(g, c)]); # 2 9 3
      vector f(vector v, int n) { if (n == 0) return v[1:0]; return append_row(v[n], f(v, n - 1)); } # for (n in 2:N) x[1:n] = f(x, n); # 3 1 2
      vector f(vector a, vector b, data array[] real r, data array[] int i) { return b[1] * a[1:i[1]]; } # x = map_rect(f, x, {x, -x}, {{0.5}, {1.5}}, {{2}, {1}}); # 1 2 -1
      int even(int n) { return n == 0 || odd(n - 1); } int odd(int n) { return n != 0 && even(n - 1); } # x[1] = odd(N) + 4; # 5 2 3
      real f_lpdf(real y, data real m) { return y - m; }                        # x[1] = f_lpdf(x[3] | N) + f_log(x[2], 7); # -5 2 3
      real f(array[] int s, int a, int b, vector v) { return sum(v[s]) + b - a; } # x[1] = reduce_sum(f, g, 1, x); x[2] = reduce_sum_static(f, g[1:Z], 1, x); # 9 0 3
      vector f(vector a, vector b, data array[] real r, data array[] int i) { return [a[3] * b[2] + r[1] + i[1]]'; } # x[1:2] = map_rect(f, x, {x, -x}, {{0.5}, {1.5}}, {{10}, {20}}); # 16.5 15.5 3
      """)
  void functionsChangeAVectorThatStartsAsOneTwoThree(
      String functions, String statements, String expected) {
    StatementTest.assertEffect("functions { " + functions + " }", statements, expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      real d_lpdf(real y, real m) { return -square(y - m); }       # model { a ~ d(5); target += d_lupdf(a | 0); } # -13
      real d_lpmf(int y, real m) { return y * m; }                 # model { 3 ~ d(a); }                        # 6
      real d_log(real y, real m) { return y * m; }                 # model { a ~ d(a); increment_log_prob(d_log(1, a)); } # 6
      void d_lp(real y) { if (y > 5) return; target += y * y; }    # model { d_lp(a); d_lp(3 * a); }            # 4
      real d_lp(real y) { target += y; return 3 * y; }             # transformed parameters { real b = d_lp(a); } model { target += b; } # 8
      real d_jacobian(real y) { jacobian += y; return y * y; }     # transformed parameters { real b = d_jacobian(a); jacobian += b; } # 6
      real d_lp() { return target(); }                             # model { target += a; for (i in 1:2) target += d_lp() + get_lp(); } # 18
      """)
  void functionsAddToTheLogDensity(String functions, String blocks, double expected) {
    CompiledModel model =
        Programs.compile("functions { " + functions + " } parameters { real a; } " + blocks, "{}");
    double[] position = {2};
    assertThat(new HostModel(model).logDensity(position)).isEqualTo(expected);
    assertThat(GradientCheck.at(model, position).passed()).isTrue();
  }

  @Test
  void aSeriesSummedToConvergenceIsThePoissonDistribution() {
    CompiledModel series = Compiler.compile(LanguagePrograms.traced("series"));
    HostModel poisson =
        new HostModel(
            Programs.compile(
                """
      parameters { real r; real<lower=0.5> d; }
      model { r ~ normal(0, 1) T[-3, 3]; d ~ exponential(1) T[0.5, ]; {0, 2, 1, 4, 1, 3} ~ poisson_log(r); }
      """,
                "{}"));
    double[] position = {0.8, Math.log(0.5)};
    assertThat(new HostModel(series).logDensity(position))
        .isCloseTo(poisson.logDensity(position), within(1e-12));
    assertThat(GradientCheck.at(series, position).passed()).isTrue();
  }

  @Test
  void raggedGroupsHaveTheirGradient() {
    assertThat(GradientCheck.of(Compiler.compile(LanguagePrograms.traced("groups")), 1).passed())
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
    real f(real x) { if (x > 0) return 1; }             @                       @ f can reach its end without returning a value
    real f(real x) { while (1) { break; } }             @                       @ f can reach its end without returning a value
    int f(real x) { return x; }                         @                       @ f must return int, but this returns real
    void f(real x) { return x; }                        @                       @ f must return nothing, but this returns real
    real f(real x) { x = 1; return x; }                 @                       @ x is a function's argument, and cannot be assigned
    real f(real x) { return a; }                        @                       @ a is not declared
    real f(real x);                                     @                       @ f(real) is declared but never defined
    real f(real x); int f(real x) { return 1; }         @                       @ f(real) is defined with another type of result
    void f(real x) { } void f(real y) { }               @                       @ f(real) is already defined, on line 1
    void f(real<lower=0> x) { }                         @                       @ a function's types cannot have constraints
    void f() { break; }                                 @                       @ break can be used only in a loop
    real f_lpdf(int y) { return 1; }                    @                       @ the variate of f_lpdf is int, so its name must end with _lpmf
    real f_lupdf(real y) { return 1; }                  @                       @ define f_lpdf, and f_lupdf comes with it
    void f() { target += 1; }                           @                       @ target += can be used only in the model block, and in functions whose names end with _lp
    real f() { return normal_rng(0, 1); }               @                       @ normal_rng can be used only in the transformed data and generated quantities blocks, and in functions whose names end with _rng
    real f_rng() { return 1; }                          @ target += f_rng();    @ f_rng can be used only in the transformed data and generated quantities blocks
    void f_jacobian() { jacobian += 1; }                @ f_jacobian();         @ f_jacobian can be used only in the transformed parameters block
    void f() { }                                        @ target += f();        @ f is void, so it has no value to use
    real f(vector v) { return 1; }                      @ target += f(a);       @ f cannot take (real); it is defined as f(vector)
    real spline(real x) { return 1; }                   @ target += splin(a);   @ there is no function splin; did you mean spline?
    void f(int i, real x) { } void f(real x, int i) { } @ f(1, 1);              @ this call is ambiguous: f(int, real) and f(real, int) fit it equally well
    void f(data real x) { }                             @ f(2 * a);             @ f's argument x must be data, but a is declared in parameters
    real f_lpdf(real y, real m) { return 1; }           @ target += f_lpdf(a, 1); @ f_lpdf needs | after its first argument, not a comma
    real f_lpdf(real y) { return 1; }                   @ a ~ f() T[0, ];       @ this truncation needs a function f_lccdf, but there is none
    real f(real x) { return x; }                        @ target += reduce_sum(f, {a}, 1); @ reduce_sum needs a function real f(array[] real, int, int), but there is only real f(real)
    real f(real x) { return x; }                        @ target += dae(f, 0, 1); @ the function dae is not supported yet
    real f(real x) { return f(x); }                     @ target += f(a);       @ the recursion of f goes more than 200 calls deep; write it as a loop
    int f(int n) { return n == 0 ? 0 : f(n - 1); }      @ for (n in 1:40) target += f(n); @ the recursion of f goes more than 32 calls deep; write it as a loop
    real f(real x) { return x < 1 ? x : f(x - 1) + f(x - 2); } @ target += f(a); @ unrolling the recursion of f takes more than 2000 calls; write it as a loop
    real f(int n) { vector[n] v; return v[1]; }         @ target += f(to_int(a)); @ the size of v depends on parameters or random numbers, and has no known limit; give it one, as in min(n, 100)
    """)
  void mistakesAreNamed(String functions, @Nullable String model, String problem) {
    String program =
        "functions { %s } parameters { real a; } model { %s }"
            .formatted(functions, Objects.toString(model, ""));
    assertThatThrownBy(() -> Programs.compile(program, "{}"))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("m.stan:1:")
        .hasMessageEndingWith(": " + problem);
  }
}
