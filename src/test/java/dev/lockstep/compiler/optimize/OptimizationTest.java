package dev.lockstep.compiler.optimize;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.GradientCheck;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Traces;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** What the compiler promises about the shape of its output. */
class OptimizationTest {
  /** A regression that stores its means, and sums its terms before adding them. */
  private static CompiledModel regression(int rows) {
    Traces model = new Traces(3);
    Builder code = model.code;
    Buffer x = model.reals(rows);
    Buffer means = code.declare("mu", Type.REAL, rows, Constant.real(Double.NaN));
    code.loop(
        rows,
        i ->
            code.store(
                means,
                i,
                code.add(
                    model.parameter(0), code.mul(model.parameter(1), code.log(code.load(x, i))))));
    model.add(
        code.sum(
            rows,
            i -> {
              Value sigma = code.exp(model.parameter(2));
              Value z =
                  code.mul(code.sub(code.load(x, i), code.load(means, i)), code.div(1, sigma));
              return code.sub(code.mul(code.square(z), -0.5), code.log(sigma));
            }));
    return model.compile();
  }

  private static CompiledModel recurrence(int length) {
    Traces model = new Traces(2);
    Builder code = model.code;
    Buffer y = model.reals(length);
    Buffer state = code.declare("state", Type.REAL, 1, Constant.real(0.5));
    code.loop(
        length,
        t -> {
          Value next = code.add(code.mul(model.parameter(0), code.load(state, 0)), code.load(y, t));
          code.store(state, 0, next);
          model.add(code.neg(code.square(code.sub(next, model.parameter(1)))));
        });
    return model.compile();
  }

  @Test
  void codeSizeDoesNotGrowWithTheData() {
    for (int entry = 0; entry < 4; entry++) {
      assertThat(Traces.count(regression(10_000).programs().get(entry), s -> true))
          .isEqualTo(Traces.count(regression(10).programs().get(entry), s -> true));
      assertThat(Traces.count(recurrence(10_000).programs().get(entry), s -> true))
          .isEqualTo(Traces.count(recurrence(10).programs().get(entry), s -> true));
    }
  }

  @Test
  void aLoopThatOnlyAddsToTheDensityStoresNothing() {
    CompiledModel model = regression(1000);
    assertThat(Traces.workspace(model.gradient())).isLessThan(10);
    assertThat(
            Traces.count(
                model.gradient(), s -> s instanceof Loop loop && Constant.is(loop.count(), 1000)))
        .isEqualTo(1);
    assertThat(GradientCheck.of(model, 1).passed()).isTrue();
  }

  @Test
  void aRecurrenceSavesOneValueForEachStep() {
    CompiledModel model = recurrence(1000);
    assertThat(Traces.workspace(model.gradient())).isBetween(1000, 1010);
    assertThat(GradientCheck.at(model, new double[] {0.3, 1}).passed()).isTrue();
  }

  @Test
  void invariantsLeaveLoopsAndTheGradientDropsLogarithms() {
    CompiledModel model = regression(1000);
    assertThat(Traces.count(model.gradient(), Op.LOG)).isZero();
    Program full = model.logDensityAndGradient();
    assertThat(Traces.count(full, Op.LOG)).isEqualTo(1);
    Program loops = full.withBody(full.body().stream().filter(Loop.class::isInstance).toList());
    assertThat(Traces.count(loops, s -> s instanceof Compute compute && compute.isCostly()))
        .isZero();
  }

  @Test
  void aMatrixWorkedOutFromDataStillMakesOneProductEachWay() {
    Traces model = new Traces(4);
    Builder code = model.code;
    Buffer raw = model.reals(400);
    Value mean = code.mul(code.sum(400, i -> code.load(raw, i)), 1 / 400.0);
    Buffer centered = code.declare("centered", Type.REAL, 400, null);
    code.loop(400, i -> code.store(centered, i, code.sub(code.load(raw, i), mean)));
    Buffer eta = code.product(centered, false, model.position, 100);
    code.loop(100, i -> model.add(code.neg(code.exp(code.load(eta, i)))));
    CompiledModel compiled = model.compile();

    assertThat(Traces.count(compiled.gradient(), Product.class::isInstance)).isEqualTo(2);
    assertThat(compiled.gradient().buffers(Buffer.Kind.DATA)).hasSize(1).doesNotContain(raw);
    assertThat(Traces.count(compiled.gradient(), s -> s instanceof Declare d && d.fill() != null))
        .isZero();
    assertThat(GradientCheck.of(compiled, 1).passed()).isTrue();
  }

  /** A model that a Java loop wrote out term by term. A small stack stands for many more terms. */
  @Test
  void aLongSumOfSumsCompilesWithoutRecursion() throws Exception {
    int terms = 1500;
    Traces model = new Traces(2);
    Builder code = model.code;
    for (int term = 0; term < terms; term++) {
      double weight = term;
      model.add(code.sum(2, i -> code.mul(code.load(model.position, i), weight)));
    }
    FutureTask<CompiledModel> compiling = new FutureTask<>(model::compile);
    new Thread(null, compiling, "small stack", 128 << 10).start();

    double total = terms * (terms - 1) / 2.0;
    assertThat(new HostModel(compiling.get()).gradient(new double[] {1, 2}))
        .containsExactly(total, total);
  }

  @Test
  void aWriteForgetsOnlyTheElementsThatItMayReach() {
    Builder code = new Builder();
    Buffer cells = Buffer.state("cells", 9);
    Value i = code.apply(Op.TO_INT, code.load(Buffer.input("i", 1), 0));
    code.store(cells, 0, Constant.real(1));
    code.store(cells, i, Constant.real(2));
    code.store(cells, code.add(i, 1), Constant.real(3));
    code.store(cells, code.add(i, 2), Constant.real(4));
    code.addTo(cells, code.add(i, 2), Constant.real(5));

    assertThat(code.held(cells, Constant.integer(0))).isNull();
    assertThat(code.held(cells, i)).isEqualTo(Constant.real(2));
    assertThat(code.held(cells, code.add(i, 1))).isEqualTo(Constant.real(3));
    assertThat(code.held(cells, code.add(i, 2))).isNull();
  }
}
