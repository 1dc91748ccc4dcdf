package dev.lockstep.stan;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.error.InputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each mistake gets its place and its cause. In the programs, a pilcrow stands for a new line. */
class MistakesTest {
  private static void assertRefusedWithoutData(String program, String message) {
    assertThatThrownBy(() -> StanProgram.parse("m.stan", program.replace('¶', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessage("m.stan:" + message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          model { real x = 1¶ x = 2; }                         @ 1:19: expected ';' after the declaration
          model { real x = (1 + 2; }                           @ 1:24: expected ')' to close the '(' on line 1, found ';'
          model { real x = 1 + ; }                             @ 1:22: expected an expression, found ';'
          model {¶ real x;                                     @ 2:9: expected '}' to close the '{' on line 1, found the end of the file
          data { int N;¶model { }                              @ 2:1: expected '}' to close the '{' on line 1, found 'model'
          model { } data { }                                   @ 1:11: the data block must come before the model block
          model { } model { }                                  @ 1:11: there can be only one model block
          paramters { }                                        @ 1:1: expected a block such as data, parameters or model, found 'paramters'; did you mean parameters?
          data { vectr[3] v; }                                 @ 1:8: there is no type vectr; did you mean vector?
          data { Real<lower=0> s; }                            @ 1:8: there is no type Real; did you mean real?
          data { vector v; }                                   @ 1:15: expected '[' and the size after vector, found 'v'
          data { real[3] v; }                                  @ 1:12: real has no size; write array[N] real
          data { matrix[3] m; }                                @ 1:8: matrix takes two sizes
          data { vector[3]<lower=0> v; }                       @ 1:17: bounds come before the size, as in vector<lower=0>[N]
          data { real<lowr=0> s; }                             @ 1:13: expected lower, upper, offset or multiplier, found 'lowr'
          data { real<lower=0, offset=1> s; }                  @ 1:22: bounds cannot be combined with offset or multiplier
          data { int<offset=1> n; }                            @ 1:12: an int cannot have an offset or multiplier
          data { simplex<lower=0>[3] s; }                      @ 1:15: simplex cannot have bounds of its own
          data { real model; }                                 @ 1:13: model is a reserved word, and cannot be a name
          data { real lp__; }                                  @ 1:13: a name cannot end with two underscores
          data { real sigma.y; }                               @ 1:18: unexpected character '.'; names cannot contain a dot
          model { target = 1; }                                @ 1:16: expected '+=' after target, which can only be added to, found '='
          model { real x; x + 1; }                             @ 1:22: expected '=' or '~' to make this a statement, found ';'
          model { real x = 2x; }                               @ 1:18: a number cannot run into a name; is an operator missing?
          model { int n = 3000000000; }                        @ 1:17: 3000000000 is too large for an int; write 3000000000.0 for a real
          model { int n = 007; }                               @ 1:17: an integer cannot start with 0
          model { real x = 1 − 2; }                            @ 1:20: unexpected character U+2212; outside comments a program is plain ASCII
          model { } /* open                                    @ 1:11: this comment is never closed with */
          """)
  void mistakesOfSyntax(String program, String message) {
    assertRefusedWithoutData(program, message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          model { target += sigma; }                           @ 1:19: sigma is not declared
          data { real sigma; } model { target += sgima; }      @ 1:40: sgima is not declared; did you mean sigma?
          model { { real a; } target += a; }                   @ 1:31: a is out of scope here; it is declared on line 1
          model { real a; } generated quantities { real b = a; } @ 1:51: a is out of scope here; it is declared on line 1
          data { int N; }¶model { for (N in 1:2) { } }         @ 2:14: N is already declared, on line 1
          model { int n = 1.5; }                               @ 1:17: cannot assign real to n, which is int
          model { int n = 1; n /= 2.0; }                       @ 1:25: cannot assign real to n, which is int
          model { vector[2] v = [1, 2]; }                      @ 1:23: cannot assign row_vector to v, which is vector
          model { vector[2] v; v[1] = v; }                     @ 1:29: cannot assign vector to this part of v, which is real
          model { vector[2] v; v = v * v; }                    @ 1:28: the operator * cannot take vector and vector; the elementwise operator is .*
          model { array[2] real a; a = a + 1; }                @ 1:32: the operator + cannot take array[] real and int; to_vector turns an array into a vector
          model { real x = 5.5 % 2; }                          @ 1:22: the operator % cannot take real and int
          model { vector[2.0] v; }                             @ 1:16: a size must be an int, but this is real
          model { vector[2] v; real x = v[1.0]; }              @ 1:33: an index must be an int or an array[] int, but this is real
          model { vector[2] v; real x = v[1, 1]; }             @ 1:31: too many indices: vector takes 1, but is given 2
          model { matrix[2, 2] m; m[:][1] = m[1]; }            @ 1:25: on the left of =, only the last [ ] can hold a range or many indices
          model { 1 = 2; }                                     @ 1:9: only a variable, or part of one, can be assigned
          model { for (i in 1:2.5) { } }                       @ 1:21: a loop's bound must be an int, but this is real
          model { for (i in 3) { } }                           @ 1:19: a loop needs a range such as 1:N or a container, but this is int
          model { for (i in 1:2) i = 1; }                      @ 1:24: i is a loop's variable, and cannot be assigned
          model { target += 1 ? 1 : [1]; }                     @ 1:27: the two values of ? must have one type, but are int and row_vector
          model { target += {1, [1]}; }                        @ 1:23: the elements of an array must have one type, but are int and row_vector
          data { real y; } model { y = 1; }                    @ 1:26: y belongs to the data block, and cannot be assigned in the model block
          data { real y = 1; }                                 @ 1:13: a variable cannot be given a value in the data block; use transformed data
          data { real y; y = 1; }                              @ 1:16: the data block can hold only declarations
          model { real<lower=0> s; }                           @ 1:9: a local variable cannot have a constraint
          data { int<lower=0.5> n; }                           @ 1:18: a constraint on int must be int, not real
          transformed parameters { int n; }                    @ 1:26: a transformed parameter cannot be an int
          generated quantities { int n = 1; vector[n] v; }     @ 1:42: this size must follow from the data, but n is declared in generated quantities
          generated quantities { 1 ~ normal(0, 1); }           @ 1:24: ~ can be used only in the model block
          transformed parameters { target += 1; }              @ 1:26: target += can be used only in the model block
          generated quantities { real a = normal_lupdf(1 | 0, 1); } @ 1:33: normal_lupdf can be used only in the model block
          model { return; }                                    @ 1:9: return can be used only in a function
          model { 1 ~ nromal(0, 1); }                          @ 1:13: there is no distribution nromal; did you mean normal?
          model { 1 ~ normal_lpdf(0, 1); }                     @ 1:13: after ~ a distribution has no suffix; write normal
          model { 1 ~ normal(0); }                             @ 1:13: normal takes (location, scale), but is given 1
          model { 0.5 ~ bernoulli(0.5); }                      @ 1:9: bernoulli's variate must be int or array[] int, but this is real
          model { target += normal_lpdf(1, 0, 1); }            @ 1:19: normal_lpdf needs | after its first argument, not a comma
          model { target += normal(1, 0, 1); }                 @ 1:19: there is no function normal; did you mean normal_lpdf?
          model { target += poisson_lpdf(1 | 1); }             @ 1:19: there is no function poisson_lpdf; did you mean poisson_lpmf?
          model { target += sqr(2); }                          @ 1:19: there is no function sqr; did you mean sqrt?
          model { target += mean(2); }                         @ 1:19: mean cannot take (int); its supported forms are mean(array[] real or vector or row_vector or matrix)
          model { vector[2] v; target += v(1); }               @ 1:32: v is a variable, not a function; indices go between [ and ]
          model { exp(1); }                                    @ 1:9: the result of exp is not used
          """)
  void mistakesOfTypeAndScope(String program, String message) {
    assertRefusedWithoutData(program, message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          data { complex z; }                                  @ 1:8: the type complex
          model { target += 2i; }                              @ 1:19: a complex number
          """)
  void whatIsNotSupportedIsRefusedByName(String program, String feature) {
    assertRefusedWithoutData(program, feature + " is not supported yet");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          data { array[2] int<upper=1> g; }                    @ d.json:2: g[2] is 3, but must be at most 1 (declared at m.stan:1:30)
          data { vector<lower=[0, 9, 0]'>[3] y; }              @ d.json:3: y[2] is 2, but must be at least 9 (declared at m.stan:1:36)
          data { simplex[3] y; }                               @ d.json:4: the sum of y is 6, but must be 1 (declared at m.stan:1:19)
          data { vector[2] y; }                                @ d.json:2: y is declared as 2 values, but the data has 3 values
          data { int M; }                                      @ d.json: the data has no variable M; the nearest name there is "N"
          data { int N; vector[N - 4] y; }                     @ m.stan:1:29: y has the negative size -1
          data { int N; } transformed data { real<upper=0> t = N; } @ m.stan:1:50: t is 3, but must be at most 0
          data { int N; } transformed data { vector[2] t; t[N] = 1; } @ m.stan:1:49: index 3 is out of range for t: it must be from 1 to 2
          data { int N; } transformed data { int t = 1 / (N - 3); } @ m.stan:1:46: integer division by zero
          data { vector[3] y; } parameters { vector[2] m; } model { y ~ normal(m, 1); } @ m.stan:1:63: sizes do not match: normal's variate has size 3, but its location has size 2
          data { vector[3] y; } parameters { vector[2] m; } model { target += y + m; } @ m.stan:1:71: sizes do not match: one operand of + has size 3, but another has size 2
          data { vector[3] y; } parameters { matrix[2, 2] m; } model { target += m * y; } @ m.stan:1:74: sizes do not match: a matrix of 2 columns times a vector of size 3
          data { vector[3] y; } model { vector[2] m = y; }     @ m.stan:1:41: sizes do not match: m has size 2, but its value has size 3
          data { vector[3] y; } model { vector[3] m; m[2:] = y; } @ m.stan:1:44: sizes do not match: the left side, m, has size 2, but the right side has size 3
          data { array[2] int g; } parameters { vector[2] m; } model { target += m[g]; } @ m.stan:1:72: index 3 is out of range for m: it must be from 1 to 2
          data { int N; } parameters { vector[2] m; } model { for (n in 1:N) target += m[n]; } @ m.stan:1:78: index 3 is out of range for m: it must be from 1 to 2
          data { int N; } parameters { vector[2] m; } model { target += head(m, N); } @ m.stan:1:63: index 3 is out of range for head: it must be from 1 to 2
          data { int N; } parameters { real m; } model { m ~ normal(0, -N); } @ m.stan:1:52: normal's scale is -3, but must be positive and finite
          parameters { vector[2] m; } model { for (n in 1:2) { vector[n - 2] w; } } @ m.stan:1:68: w cannot have the size -1
          """)
  void mistakesThatShowOnlyWithData(String program, String message) {
    assertThatThrownBy(() -> Programs.compile(program, "{'N': 3, 'g': [1,\n3], 'y': [1,\n2,\n3]}"))
        .isInstanceOf(InputException.class)
        .hasMessage(message);
  }
}
