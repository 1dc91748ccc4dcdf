package dev.lockstep.compiler.conditional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lockstep.Problems;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.GradientCheck;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.RandomModels;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Cost;
import dev.lockstep.model.access.Models;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Slices and block densities, against the whole density on the interpreter. */
class ConditionalSliceTest {
  /** Each has a parameter x, whose groups are given after the last bar. */
  private static final String CASES =
      """
      vector[6] x; real s; | x ~ normal(s, 1); | 1
      vector[3] x; real s; | y ~ normal(x[g], exp(s)); | 1
      vector[3] x; real s; | vector[3] t = s + 2 * x; for (i in 1:6) y[i] ~ cauchy(t[g[i]], 1); | 1
      real s; matrix[2, 3] x; | for (i in 1:2) x[i] ~ normal(s, i); | 1
      vector[3] x; | for (j in 1:3) for (i in 1:g[j]) y[i] ~ normal(x[j], 1); | 1
      vector[6] x; | real t = 0; for (i in 1:6) t -= x[i]^4; target += 2 * t; | 1
      vector[6] x; | for (i in 1:6) if (x[i] > 0) y[i] ~ normal(x[i], 1); | 1
      vector[6] x; | target += -x[2]^2 - x[5]^4; | 1
      real s; array[6] int<lower=1, upper=3> x; vector[3] m; | y ~ normal(m[x], exp(s)); | 1
      array[6] int<lower=0, upper=3> x; | for (i in 1:6) for (k in 1:x[i]) target += y[k]; | 1
      matrix[6, 2] x; array[6] int<lower=1, upper=2> z; | for (i in 1:6) y[i] ~ normal(x[i, z[i]], 1); | 2
      vector[6] x; | x[2:6] ~ normal(x[1:5], 1); | 2
      vector[6] x; | x[3:6] ~ normal(x[1:4] - x[2:5], 1); | 3
      array[6] int<lower=1, upper=2> x; matrix[2, 2] a; | for (t in 2:6) target += a[x[t - 1], x[t]]; | 2
      vector[3] x; array[6] int<lower=1, upper=3> z; | y ~ normal(x[z], 1); | 3
      vector[6] x; | x ~ normal(0, 1); sum(x) ~ normal(0, 1); | 6
      vector[40] x; | x ~ normal(0, 1); sum(x) ~ normal(0, 1); | 40
      vector[3] x; | y ~ normal(rep_matrix(y, 3) * x, 1); | 3
      ordered[4] x; | x ~ normal(0, 1); | 4
      vector[6] x; | real h = 0; for (i in 1:6) { h = 0.5 * h + x[i]; y[i] ~ normal(h, 1); } | 6
      array[6] int<lower=1, upper=2> x; | vector[2] n = rep_vector(0, 2); for (i in 1:6) n[x[i]] += y[i]; target += n[1]^2; | 6
      array[3] int<lower=1, upper=99> x; | vector[99] n = rep_vector(0, 99); for (i in 1:3) n[x[i]] += y[i]; target += sum(n[1:50])^2; | 3
      vector[3] x; array[2] int<lower=1, upper=3> z; | y[1] ~ normal(x[g[z[1]]], 1); x ~ normal(0, 2); | 3
      """;

  static Stream<String> cases() {
    return CASES.lines();
  }

  private static CompiledModel compile(String parameters, String model) {
    String data =
        "transformed data { vector[6] y = [0.3, -1, 2, 0.7, 1.1, -0.4]'; array[6] int g = {2, 1, 3, 3, 1, 2}; }";
    return Compiler.compile(
        Models.traced(
            Problems.stan(data + " parameters { " + parameters + " } model { " + model + " }")));
  }

  private static Parameter x(CompiledModel model) {
    return model.source().annotations().parameters().stream()
        .filter(p -> p.name().equals("x"))
        .findFirst()
        .orElseThrow();
  }

  private static double[] point(CompiledModel model, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] point = random.doubles(model.dimension(), -1, 1).toArray();
    GradientCheck.drawIntegers(model, point, random);
    return point;
  }

  /** Gives each member of a group its conditional log density, and the other elements NaN. */
  private static Program conditionals(CompiledModel model, Parameter x, ConditionalSlice slice) {
    Buffer position = Buffer.input("position", model.dimension());
    Buffer number = Buffer.shared("group", 1);
    Buffer out = Buffer.state("out", x.coordinates());
    return Compiler.lower(
        Program.of(
            "conditionals",
            List.of(position, number, out),
            code -> {
              Value group = code.apply(Op.TO_INT, code.load(number, 0));
              code.loop(out.size(), i -> code.store(out, i, Constant.real(Double.NaN)));
              UnaryOperator<Value> totals = slice.evaluate(code, position, group);
              slice.forEachMember(
                  code, group, (slot, element) -> code.store(out, element, totals.apply(slot)));
            }));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void movingAGroupAtOnceChangesEachTotalAsMovingThatMemberChangesTheDensity(String line) {
    List<String> parts = List.of(line.split(" \\| ", -1));
    CompiledModel model = compile(parts.get(0), parts.get(1));
    Parameter x = x(model);
    ConditionalSlice slice = new ConditionalSlice(model, x);
    assertThat(slice.groups()).isEqualTo(Integer.parseInt(parts.get(2)));
    assertMatchesTheDensity(model, x, slice);
  }

  @Test
  @Tag("long")
  void slicesOfRandomModelsMatchTheirDensities() {
    int shared = 0;
    for (int seed = 0; seed < 60; seed++) {
      CompiledModel model =
          Compiler.compile(
              seed % 2 == 0 ? RandomModels.generate(seed) : RandomModels.generateDiverging(seed));
      Buffer size = Buffer.state("x", RandomModels.DIMENSION - 1);
      Parameter x = new Parameter("x", List.of(size.size()), 1, 1, size, size, Optional.empty(), 1);
      ConditionalSlice slice = new ConditionalSlice(model, x);
      assertMatchesTheDensity(model, x, slice);
      shared += slice.width() > 1 ? 1 : 0;
    }
    assertThat(shared).isGreaterThan(8);
  }

  private static void assertMatchesTheDensity(
      CompiledModel model, Parameter x, ConditionalSlice slice) {
    Interpreter conditionals = new Interpreter(conditionals(model, x, slice), model.data());
    HostModel whole = new HostModel(model);
    for (int seed = 0; seed < 4; seed++) {
      double[] from = point(model, seed);
      double[] to = point(model, 100 + seed);
      double here = whole.logDensity(from);
      if (!Double.isFinite(here)) {
        continue;
      }
      List<Integer> seen = new ArrayList<>();
      for (int group = 0; group < slice.groups(); group++) {
        double[] before = new double[x.coordinates()];
        double[] after = before.clone();
        conditionals.run(from, new double[] {group}, before);
        int[] members =
            IntStream.range(0, before.length).filter(i -> !Double.isNaN(before[i])).toArray();
        conditionals.run(mixed(from, to, x, members), new double[] {group}, after);
        for (int member : members) {
          double change = whole.logDensity(mixed(from, to, x, member)) - here;
          assertThat(after[member] - before[member])
              .isCloseTo(change, within(1e-10 * (1 + Math.abs(here))));
          seen.add(member);
        }
      }
      assertThat(seen).hasSize(x.coordinates()).doesNotHaveDuplicates();
    }
  }

  private static double[] mixed(double[] from, double[] to, Parameter x, int... elements) {
    double[] mixed = from.clone();
    for (int element : elements) {
      mixed[x.firstCoordinate() + element] = to[x.firstCoordinate() + element];
    }
    return mixed;
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aBlockHasTheModelsDensityAndItsPartOfTheGradient(String line) {
    List<String> parts = List.of(line.split(" \\| ", -1));
    CompiledModel model = compile(parts.get(0), parts.get(1));
    assertThat(GradientCheck.of(model, 1).passed()).isTrue();
    Parameter x = x(model);
    HostModel whole = new HostModel(model);
    double[] context = point(model, 1);
    double[] other = point(model, 2);
    // Every second element makes the loads choose between the block and the context as they run.
    for (int stride = 1; stride <= 2; stride++) {
      int step = stride;
      int[] elements = IntStream.range(0, x.coordinates()).filter(i -> i % step == 0).toArray();
      int[] coordinates = Arrays.stream(elements).map(i -> i + x.firstCoordinate()).toArray();
      double[] joint = mixed(context, other, x, elements);
      double[] gradient = new double[elements.length];
      double[] logDensity = new double[1];
      new Interpreter(BlockSlice.of(model, coordinates).logDensityAndGradient(), model.data())
          .run(pick(joint, coordinates), gradient, logDensity, context);
      assertThat(logDensity[0]).isCloseTo(whole.logDensity(joint), within(1e-10));
      assertThat(gradient).containsExactly(pick(whole.gradient(joint), coordinates), within(1e-10));
    }
  }

  private static double[] pick(double[] values, int[] places) {
    return Arrays.stream(places).mapToDouble(i -> values[i]).toArray();
  }

  @Test
  void termsThatDoNotTouchTheParameterAreLeftOut() {
    CompiledModel model =
        compile("real x; vector[1000] b;", "x ~ normal(b[1], 1); b ~ cauchy(0, 1);");
    assertThat(Cost.of(conditionals(model, x(model), new ConditionalSlice(model, x(model)))))
        .isLessThan(Cost.of(model.logDensity()) / 100);
  }
}
