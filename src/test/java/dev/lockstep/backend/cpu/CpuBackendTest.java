package dev.lockstep.backend.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.BackendContract;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Footprint;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.LongPrograms;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.RandomPrograms;
import dev.lockstep.backend.Shared;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.error.InputException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CpuBackendTest {
  private final Backend backend = new CpuBackend(2);

  @AfterEach
  void close() {
    backend.close();
  }

  @Test
  void drawsBeyondTheHeapAreRefusedWithTheirSizeAndARemedy() {
    assertThatThrownBy(() -> backend.admit(new Footprint(4096, 2000, List.of(), 525, 1000)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("4096 chains x 1000 draws x 525 columns need ")
        .hasMessageContaining(" GB of memory")
        .hasMessageContaining("keep fewer draws, or start Java with -Xmx");
  }

  @Test
  void aColumnBeyondAnArrayIsRefused() {
    assertThatThrownBy(() -> backend.admit(new Footprint(1 << 16, 1, List.of(), 1, 1 << 16)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("4294967296 values in each column");
  }

  @Test
  void workingMemoryCountsTowardARun() {
    Buffer x = Buffer.state("x", 1);
    Program program =
        Program.of(
            "hungry",
            List.of(x),
            code -> code.store(code.declare("tape", Type.REAL, 1 << 30, null), 0, code.load(x, 0)));
    assertThatThrownBy(() -> backend.admit(new Footprint(128, 1, List.of(program), 1, 1)))
        .isInstanceOf(InputException.class);
  }

  @Test
  void misuseIsRefusedRatherThanRunOnTheWrongMemory() {
    Buffer x = Buffer.state("x", 2);
    Program program = Program.of("clear", List.of(x), code -> code.store(x, 1, Constant.real(0)));
    Ensemble ensemble = backend.ensemble(3, 0, new Data());
    try (Ensemble other = backend.ensemble(3, 0, new Data())) {
      Kernel kernel = ensemble.kernel(program);
      for (Operand wrong : List.of(ensemble.field(1), ensemble.shared(2), other.field(2))) {
        assertThatThrownBy(
                () -> ensemble.forEachTile(tile -> tile.run(kernel, new Operand[] {wrong})))
            .isInstanceOf(IllegalArgumentException.class);
      }
    }
    ensemble.close();
    assertThatThrownBy(() -> ensemble.field(1)).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> new CpuBackend(0)).isInstanceOf(InputException.class);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 2, 1e9})
  void machineCodeRefusesAnIndexOutsideItsBuffer(double index) {
    assumeTrue(Hardware.machineWidth() > 0, "this system runs machine code");
    Buffer x = Buffer.state("x", 2);
    for (Buffer place : List.of(Buffer.shared("place", 1), Buffer.input("place", 1))) {
      Program program =
          Program.of(
              "stray",
              List.of(x, place),
              code -> code.store(x, code.apply(Op.TO_INT, code.load(place, 0)), Constant.real(1)));
      try (Ensemble ensemble = backend.ensemble(1, 0, new Data())) {
        Shared uniform = ensemble.shared(1);
        uniform.set(index);
        Operand[] arguments = {
          ensemble.field(2),
          place.kind() == Buffer.Kind.SHARED
              ? uniform
              : BackendContract.field(ensemble, new double[] {index})
        };
        Kernel kernel = ensemble.kernel(program);
        assertThatThrownBy(() -> ensemble.forEachTile(tile -> tile.run(kernel, arguments)))
            .isInstanceOf(IndexOutOfBoundsException.class);
      }
    }
  }

  @Test
  void aProgramOfThousandsOfStatementsRuns() {
    // Emitting a method too long for the JIT is an error, so this also shows that there is none.
    RandomPrograms.of(1, 2000, 3).checkOn(backend);
    try (Backend bytecode = CpuBackend.vectorApi(1)) {
      RandomPrograms.of(1, 2000, 3).checkOn(bytecode);
    }
  }

  @Test
  void manyRandomProgramsMatchTheInterpreter() {
    for (int seed = 100; seed < 100 + Integer.getInteger("programs", 25); seed++) {
      RandomPrograms.of(seed, 25, 1 + seed % 40).checkOn(backend);
    }
  }

  @Test
  void aLargeGramMatrixIsSharedOutWithTheSameBits() {
    double[] values = BackendContract.values(1, 70 * 301);
    try (Backend single = CpuBackend.scalar(1);
        Ensemble first = backend.ensemble(301, 0, new Data());
        Ensemble second = single.ensemble(301, 0, new Data())) {
      assertThat(first.gram(BackendContract.field(first, values), 1))
          .isEqualTo(second.gram(BackendContract.field(second, values), 1));
    }
  }

  /** Its 4,500 exponentials alone need more methods than one class can name. */
  @Test
  void aProgramMayOutgrowAClass() {
    LongPrograms.of(1500, 3).checkOn(backend);
    try (Backend bytecode = CpuBackend.scalar(1)) {
      LongPrograms.of(1500, 3).checkOn(bytecode);
    }
  }
}
