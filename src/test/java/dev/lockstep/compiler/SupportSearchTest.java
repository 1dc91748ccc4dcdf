package dev.lockstep.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.compiler.ir.Range;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.StanProgram;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Supports that whole random points all but never hit. */
class SupportSearchTest {
  private static CompiledModel compile(String parameters, String model) {
    String text =
        "transformed data { array[200] int n; for (i in 1:200) n[i] = 3 + i %% 17; } parameters { %s } model { %s }"
            .formatted(parameters, model);
    return Compiler.compile(
        Models.traced(StanProgram.parse("m.stan", text).withData(DataSet.empty())));
  }

  private static double[] start(CompiledModel model, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] position = random.doubles(model.dimension(), -2, 2).toArray();
    for (Parameter each : model.source().annotations().integerParameters()) {
      Range range = each.integers().orElseThrow();
      for (int i = 0; i < each.coordinates(); i++) {
        position[each.firstCoordinate() + i] =
            (double) random.nextLong(range.low(), range.high() + 1);
      }
    }
    return position;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          array[200] int<lower=0, upper=50> k;        @ k ~ binomial(n, 0.5); rep_array(2, 200) ~ binomial(k, 0.5);
          array[20] int<lower=0, upper=50000> k;      @ for (i in 1:20) k[i] ~ discrete_range(1000 * i, 1000 * i + 1);
          array[30] int<lower=0, upper=200> k;        @ k[1] ~ binomial(60, 0.9); k[2:] ~ binomial(k[:29], 0.9); n[:30] ~ binomial(k, 0.2);
          array[30] int<lower=0, upper=100> k;        @ k ~ poisson(3); if (sum(k) != 90) reject("wrong total");
          array[40] int<lower=0, upper=1> z;          @ for (i in 1:40) 1 ~ bernoulli(i % 2 ? z[i] : 1 - z[i]);
          array[30] int<lower=0, upper=9> k;          @ for (i in 1:30) if (k[i] != i % 10) target += negative_infinity();
          real<lower=0> top;                          @ 1e6 ~ uniform(0, top);
          vector[30] x;                               @ for (i in 1:30) x[i] ~ uniform(100 * i, 100 * i + 0.01);
          vector[60] s;                               @ rep_vector(1, 60) ~ normal(0, s);
          real low; real high;                        @ n ~ uniform(low, high);
          """)
  void itFindsAPointInside(String parameters, String statements) {
    CompiledModel model = compile(parameters, statements);
    for (long seed = 0; seed < 2; seed++) {
      double[] position = start(model, seed);
      assertThat(new HostModel(model).logDensity(position)).isEqualTo(Double.NEGATIVE_INFINITY);
      assertThat(
              new SupportSearch(model)
                  .repair(position, IntStream.range(0, position.length).toArray()))
          .isTrue();
      assertThat(new HostModel(model).logDensity(position)).isFinite();
    }
  }

  @Test
  void whereThereIsNoneItLeavesOnlyTheTrueCause() {
    CompiledModel model =
        compile(
            "array[9] int<lower=0, upper=50> k;",
            "k ~ binomial({9, 9, 9, 9, 9, 9, 9, 2, 9}, 0.5); rep_array(4, 9) ~ binomial(k, 0.5);");
    SupportSearch search = new SupportSearch(model);
    while (search.goesOn()) {
      double[] position = start(model, 1);
      assertThat(search.repair(position, IntStream.range(0, 9).toArray())).isFalse();
      assertThat(new HostModel(model).explainFault(position)).hasMessageContaining("variate[8]");
    }
  }

  @Test
  void coordinatesThatAreNotFreeStay() {
    CompiledModel model = compile("real a; real b;", "b ~ uniform(a + 50, a + 51);");
    double[] position = {1.25, 0};
    assertThat(new SupportSearch(model).repair(position, new int[] {1})).isTrue();
    assertThat(position[0]).isEqualTo(1.25);
    assertThat(position[1]).isBetween(51.25, 52.25);
  }
}
