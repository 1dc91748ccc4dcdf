package dev.lockstep.backend.cpu.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.engine.Engine;
import dev.lockstep.backend.cpu.engine.Routines;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Fault;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class RoutineTest {
  private static final Engine ENGINE = new JvmEngine(new CpuTarget(1, 4, true, 0));

  private final Buffer x = Buffer.state("x", 2);

  @Test
  void equalProgramsShareTheirCodeAndOldCodeUnloads() {
    assertThat(Routines.of(storing(-1), ENGINE)).isSameAs(Routines.of(storing(-1), ENGINE));
    ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
    long before = classes.getUnloadedClassCount();
    for (int i = 0; i < 1000; i++) {
      Routines.of(storing(i), ENGINE);
    }
    System.gc();
    assertThat(classes.getUnloadedClassCount() - before).isGreaterThan(800);
  }

  @Test
  void buffersWhoseLivesDoNotOverlapShareTheirRows() {
    Program program =
        Program.of(
            "phases",
            List.of(x),
            code -> {
              for (int phase = 0; phase < 5; phase++) {
                Buffer scratch = code.declare("scratch", Type.REAL, 100, null);
                code.loop(100, i -> code.store(scratch, i, code.load(x, 0)));
                code.loop(100, i -> code.addTo(x, 1, code.load(scratch, i)));
              }
            });
    assertThat(Routines.of(program, ENGINE).rows()).isEqualTo(100);
  }

  @Test
  void aProgramThatIsNotLoweredIsRefused() {
    List<Consumer<Builder>> bodies =
        List.of(
            code ->
                code.loop(
                    code.apply(Op.TO_INT, code.load(x, 0)),
                    i -> code.addTo(x, 1, Constant.real(1))),
            code -> code.require(code.lt(code.load(x, 0), 1), Fault.Effect.REJECT, "too large"),
            code ->
                code.branch(
                    code.lt(code.load(x, 0), 1),
                    () -> code.addTo(x, 1, Constant.real(1)),
                    () -> {}));
    for (Consumer<Builder> body : bodies) {
      assertThatThrownBy(() -> Routines.of(Program.of("raw", List.of(x), body), ENGINE))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("not lowered");
    }
  }

  private Program storing(double value) {
    return Program.of("storing", List.of(x), code -> code.store(x, 0, Constant.real(value)));
  }
}
