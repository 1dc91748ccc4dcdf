package dev.lockstep.backend.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.ProgramCase;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Machine code has instructions of its own for masks, extremes and powers of two. */
class EdgeBitsTest {
  private static final double[] EDGES =
      DoubleStream.of(
              0,
              Double.MIN_VALUE,
              Double.MIN_NORMAL,
              Math.sqrt(0.5),
              1,
              Math.sqrt(2),
              708.4,
              709.782712893384,
              745.13321910194,
              1000,
              0x1p31,
              0x1p53,
              Double.MAX_VALUE,
              Double.NaN)
          .flatMap(x -> DoubleStream.of(Math.nextDown(x), x, Math.nextUp(x)))
          .flatMap(x -> DoubleStream.of(x, -x))
          .toArray();

  private static final int CHOICES = 150;

  private final Buffer in = Buffer.input("in", 4);
  private final Buffer out = Buffer.state("out", CHOICES);

  private void assertSameBits(int width, double[] inputs, Consumer<Builder> body) {
    assumeTrue(width <= Hardware.machineWidth(), "this system runs such machine code");
    int chains = inputs.length / in.size();
    ProgramCase run =
        new ProgramCase(
            Program.of("edges", List.of(in, out), body),
            new Data(),
            chains,
            List.of(inputs, new double[chains * out.size()]));
    try (Backend machine = new CpuBackend(1, CpuBackend.inMachineCode(width));
        Backend scalar = CpuBackend.scalar(1)) {
      assertThat(run.runOn(machine).get(1)).isEqualTo(run.runOn(scalar).get(1));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 8})
  void functionsOverTheWholeLine(int width) {
    Random random = new Random(1);
    double[] inputs =
        DoubleStream.concat(
                DoubleStream.concat(DoubleStream.of(EDGES), random.doubles(2000, -760, 720)),
                random.longs(2000).mapToDouble(Double::longBitsToDouble))
            .toArray();
    List<Op> functions = List.of(Op.EXP, Op.EXPM1, Op.LOG, Op.LOG1P, Op.TO_INT);
    assertSameBits(
        width,
        inputs,
        code -> {
          for (int i = 0; i < in.size() * functions.size(); i++) {
            Value x = code.load(in, i % in.size());
            code.store(out, i, code.toReal(code.apply(functions.get(i / in.size()), x)));
          }
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 8})
  void logicAndExtremesOfNanAndZeros(int width) {
    double[] few = {Double.NaN, -0.0, 0, 1, -1, Double.POSITIVE_INFINITY};
    for (int seed = 0; seed < 10; seed++) {
      Random random = new Random(seed);
      double[] inputs = random.ints(400, 0, few.length).mapToDouble(i -> few[i]).toArray();
      assertSameBits(width, inputs, code -> choices(code, random));
    }
  }

  private void choices(Builder code, Random random) {
    List<Op> comparisons = List.of(Op.LT, Op.LE, Op.EQ, Op.NE);
    List<Value> truths = new ArrayList<>(List.of(code.lt(code.load(in, 0), 0)));
    for (int i = 0; i < CHOICES; i++) {
      Value a = code.load(in, random.nextInt(in.size()));
      Value b = code.load(in, random.nextInt(in.size()));
      Value test = code.apply(comparisons.get(random.nextInt(comparisons.size())), a, b);
      Value first = recent(truths, random);
      Value second = random.nextBoolean() ? test : recent(truths, random);
      Value truth =
          switch (random.nextInt(5)) {
            case 0 -> code.and(first, second);
            case 1 -> code.or(first, second);
            case 2 -> code.not(second);
            default -> second;
          };
      truths.add(truth);
      code.store(
          out, i, random.nextBoolean() ? code.select(truth, a, b) : code.select(truth, b, a));
    }
  }

  private static Value recent(List<Value> truths, Random random) {
    return truths.get(Math.max(0, truths.size() - 1 - random.nextInt(5)));
  }
}
