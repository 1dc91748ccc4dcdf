package dev.lockstep.backend.cpu.lanes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.jvm.code.GeneratedClass;
import dev.lockstep.backend.cpu.jvm.code.Lanes;
import java.lang.invoke.MethodHandles;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.dfp.Dfp;
import org.apache.commons.math3.dfp.DfpField;
import org.apache.commons.math3.dfp.DfpMath;
import org.junit.jupiter.api.Test;

/** Accuracy against 40 digits. Vector code has the same bits, which DeterminismTest shows. */
class ElementaryTest {
  private static final int POINTS = Integer.getInteger("points", 400);
  private static final DfpField EXACT = new DfpField(44);
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  abstract static class InPlace {
    abstract void apply(double[] element);
  }

  @Test
  void exp() {
    check(
        "exp",
        1.05,
        Elementary::exp,
        DfpMath::exp,
        between(-1, 1),
        between(-708, 709.78),
        between(-746, -708));
  }

  @Test
  void expm1() {
    check(
        "expm1",
        2.5,
        Elementary::expm1,
        x -> DfpMath.exp(x).subtract(1),
        between(-1.1, 1.1),
        between(-40, 40),
        between(700, 709.78),
        smallOfEitherSign());
  }

  @Test
  void log() {
    check(
        "log",
        1.05,
        Elementary::log,
        DfpMath::log,
        between(0.5, 2),
        between(0.999, 1.001),
        random -> Math.exp(random.nextDouble(-744, 709)));
  }

  @Test
  void log1p() {
    check(
        "log1p",
        1.5,
        Elementary::log1p,
        x -> DfpMath.log(x.add(1)),
        between(-1, 2),
        smallOfEitherSign(),
        random -> Math.exp(random.nextDouble(0, 709)));
  }

  @Test
  void sineAndCosineOfTurns() {
    Dfp turn = EXACT.getPi().multiply(2);
    check(
        "sine",
        2.5,
        u -> Elementary.direction(u).sine(),
        u -> DfpMath.sin(u.multiply(turn)),
        between(0, 1),
        between(0.4999, 0.5001));
    check(
        "cosine",
        2.5,
        u -> Elementary.direction(u).cosine(),
        u -> DfpMath.cos(u.multiply(turn)),
        between(0, 1),
        between(0.7499, 0.7501));
  }

  @Test
  void limitsAndSignsAreExact() {
    double tiny = Double.MIN_VALUE;
    double huge = Double.MAX_VALUE;
    checkExact(
        Elementary::exp,
        StrictMath::exp,
        tiny,
        709.79,
        -745.1,
        -745.2,
        1000.5,
        -1000.5,
        1e18,
        huge,
        -huge);
    checkExact(
        Elementary::expm1, StrictMath::expm1, tiny, -tiny, 1e-200, 709.79, -38, -800, huge, -huge);
    checkExact(
        Elementary::log, StrictMath::log, 1, 2, -1, tiny, -tiny, Double.MIN_NORMAL, huge, -huge);
    checkExact(Elementary::log1p, StrictMath::log1p, -1, -1.5, tiny, -tiny, 1e-200, huge, -huge);
    checkExact(
        Rounding::floor,
        Math::floor,
        tiny,
        -tiny,
        0.5,
        -0.5,
        2.5,
        0x1p52 - 0.5,
        0.5 - 0x1p52,
        0x1p52 + 1,
        huge);
  }

  private static void checkExact(
      UnaryOperator<Lane> function, DoubleUnaryOperator exact, double... more) {
    for (boolean fused : new boolean[] {true, false}) {
      DoubleUnaryOperator ours = compile(function, fused);
      DoubleStream.concat(
              DoubleStream.of(0, -0.0, INFINITY, -INFINITY, Double.NaN), DoubleStream.of(more))
          .forEach(
              x ->
                  assertThat(Double.valueOf(ours.applyAsDouble(x)))
                      .as("at %s", x)
                      .isEqualTo(Double.valueOf(exact.applyAsDouble(x))));
    }
  }

  private interface Range {
    double draw(Random random);
  }

  /** Without fused multiply-add, a function is allowed one more rounding: half a unit. */
  private static void check(
      String name,
      double ulps,
      UnaryOperator<Lane> function,
      UnaryOperator<Dfp> exact,
      Range... ranges) {
    DoubleUnaryOperator fused = compile(function, true);
    DoubleUnaryOperator unfused = compile(function, false);
    Random random = new Random(1);
    double worstFused = 0;
    double worstUnfused = 0;
    for (int i = 0; i < POINTS * ranges.length; i++) {
      double x = ranges[i % ranges.length].draw(random);
      Dfp expected = exact.apply(exactly(x));
      worstFused = Math.max(worstFused, ulps(fused.applyAsDouble(x), expected));
      worstUnfused = Math.max(worstUnfused, ulps(unfused.applyAsDouble(x), expected));
    }
    System.out.printf(
        Locale.ROOT, "%s: %.2f ulp, %.2f without FMA%n", name, worstFused, worstUnfused);
    assertThat(worstFused).as(name).isLessThan(ulps);
    assertThat(worstUnfused).as(name + " without FMA").isLessThan(ulps + 0.5);
  }

  private static double ulps(double found, Dfp expected) {
    return exactly(found).subtract(expected).abs().divide(exactly(Math.ulp(found))).toDouble();
  }

  private static Dfp exactly(double x) {
    return EXACT.newDfp(new BigDecimal(x).round(new MathContext(40)).toString());
  }

  private static Range between(double low, double high) {
    return random -> random.nextDouble(low, high);
  }

  private static Range smallOfEitherSign() {
    return random -> Math.exp(random.nextDouble(-40, 0)) * (random.nextBoolean() ? 1 : -1);
  }

  private static DoubleUnaryOperator compile(UnaryOperator<Lane> function, boolean fused) {
    var generated = new GeneratedClass<>(InPlace.class, "test");
    generated.implement(
        "apply",
        code -> {
          Lanes lanes = Lanes.of(code, new CpuTarget(1, 1, fused, 0));
          lanes.store(
              function.apply(lanes.load(code.parameter(0), code.literal(0))),
              code.parameter(0),
              code.literal(0));
        });
    InPlace compiled = generated.instantiate(MethodHandles.lookup());
    return x -> {
      double[] element = {x};
      compiled.apply(element);
      return element[0];
    };
  }
}
