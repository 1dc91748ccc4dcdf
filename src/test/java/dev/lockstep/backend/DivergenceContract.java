package dev.lockstep.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Uniform;
import dev.lockstep.compiler.ir.Value;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Programs in which chains part ways: by their indices, their exits and their random numbers. */
public abstract class DivergenceContract extends BackendContract {
  private static final int LONG = 70;
  private static final Constant OPEN_ENDED = Constant.integer(Loop.OPEN_ENDED);

  private static final Buffer X = Buffer.input("x", LONG);

  @ParameterizedTest
  @ValueSource(ints = {3, LONG})
  void varyingIndicesReachEveryKindOfBuffer(int size) {
    Data data = new Data();
    Buffer reals = data.add("reals", Type.REAL, values(1, size));
    Buffer ints =
        data.add(
            "ints", Type.INT, IntStream.range(0, size).mapToDouble(i -> size - 1 - i).toArray());
    Buffer shared = Buffer.shared("shared", size);
    Buffer state = Buffer.state("state", size);
    Buffer out = Buffer.state("out", LONG);
    Program program =
        Program.of(
            "indices",
            List.of(X, shared, state, out),
            code -> {
              Buffer table = code.declare("table", Type.REAL, size, null);
              Buffer squares = code.declare("squares", Type.INT, size, null);
              Buffer local = code.declare("local", Type.REAL, size, Constant.real(0.25));
              Buffer counts = code.declare("counts", Type.INT, size, Constant.integer(0));
              code.loop(size, i -> code.store(table, i, code.mul(code.load(shared, i), 3)));
              code.loop(size, i -> code.store(squares, i, code.mul(i, i)));
              code.loop(
                  LONG,
                  i -> {
                    Value at = index(code, code.load(X, i), size);
                    Value sum = code.load(X, code.load(ints, at));
                    for (Buffer buffer : List.of(reals, shared, table, squares)) {
                      sum = code.add(sum, code.toReal(code.load(buffer, at)));
                    }
                    code.store(out, i, sum);
                    code.addTo(local, at, code.mul(sum, code.load(X, 0)));
                    code.addTo(counts, at, Constant.integer(1));
                  });
              code.loop(
                  LONG, i -> code.store(state, index(code, code.load(X, i), size), code.toReal(i)));
              code.loop(
                  size,
                  i ->
                      code.addTo(
                          state,
                          i,
                          code.mul(code.load(local, i), code.toReal(code.load(counts, i)))));
            });
    ProgramCase.seeded(program, data, 37).checkOn(backend);
  }

  @Test
  void aVaryingIndexMayHitWhatAFixedIndexHolds() {
    Buffer state = Buffer.state("state", 3);
    Buffer out = Buffer.state("out", LONG);
    Program program =
        Program.of(
            "aliases",
            List.of(X, state, out),
            code -> {
              Value at = index(code, code.load(X, 0), 3);
              code.loop(
                  LONG,
                  i -> {
                    code.addTo(state, 1, code.load(X, i));
                    code.store(state, at, code.mul(code.load(state, at), 0.5));
                  });
              code.loop(
                  LONG,
                  i -> {
                    code.addTo(state, 0, code.load(X, i));
                    code.addTo(state, at, code.load(X, 1));
                  });
              code.loop(
                  LONG,
                  i -> {
                    code.store(out, i, code.load(X, i));
                    code.addTo(out, i, code.load(out, index(code, code.load(X, i), LONG)));
                  });
              code.loop(
                  LONG,
                  i -> code.addTo(state, 2, code.load(out, index(code, code.load(X, i), LONG))));
            });
    ProgramCase.seeded(program, new Data(), 37).checkOn(backend);
  }

  /** Nested loops that end on data and on parameters, around loops that workers could share. */
  public static Program exits() {
    Buffer limit = Buffer.shared("limit", 1);
    Buffer out = Buffer.state("out", LONG);
    return Compiler.lower(
        Program.of(
            "exits",
            List.of(X, limit, out),
            code -> {
              code.loopUntil(
                  OPEN_ENDED,
                  i -> {
                    code.addTo(out, 0, code.load(X, 0));
                    return code.lt(code.add(code.load(limit, 0), 5), code.toReal(i));
                  });
              code.loopUntil(
                  Constant.integer(LONG),
                  i -> {
                    code.addTo(out, i, code.load(X, i));
                    return code.gt(code.load(X, i), 1.9);
                  });
              code.loopUntil(
                  Constant.integer(6),
                  i -> {
                    Value total = code.sum(LONG, j -> code.mul(code.load(out, j), code.load(X, j)));
                    code.loop(LONG, j -> code.addTo(out, j, code.mul(total, 1e-3)));
                    code.loop(
                        index(code, code.load(X, i), 5), j -> code.addTo(out, j, Constant.real(1)));
                    return code.gt(code.load(X, i), 0.5);
                  });
              code.loop(
                  LONG,
                  i ->
                      code.loop(
                          index(code, code.load(X, i), 4),
                          j -> code.addTo(out, i, code.load(X, j))));
            }));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 37})
  void loopsEndAtTheirExits(int chains) {
    ProgramCase.seeded(exits(), new Data(), chains).checkOn(backend);
  }

  @Test
  void aChainGetsTheSameBitsInAnyCompany() {
    ProgramCase all = ProgramCase.seeded(exits(), new Data(), 37);
    double[] together = all.runOn(backend).get(2);
    for (int chain : new int[] {0, 5, 36}) {
      List<double[]> own =
          List.of(
              ofChain(all.arguments().get(0), 37, chain),
              all.arguments().get(1),
              ofChain(all.arguments().get(2), 37, chain));
      assertThat(new ProgramCase(all.program(), all.data(), 1, own).runOn(backend).get(2))
          .isEqualTo(ofChain(together, 37, chain));
    }
  }

  /** The second loop is as a gradient reverses the first: its count looks uniform, and is not. */
  @Test
  void aLoopMayRunAsOftenAsOneThatChainsLeftAtDifferentTimes() {
    Buffer out = Buffer.state("out", LONG);
    Program program =
        Program.of(
            "trips",
            List.of(X, out),
            code -> {
              Buffer trips = code.declare("trips", Type.INT, 1, Constant.integer(0));
              Value own = index(code, code.load(X, 0), 6);
              code.loopUntil(
                  OPEN_ENDED,
                  i -> {
                    code.store(trips, 0, code.add(i, 1));
                    return code.le(own, i);
                  });
              code.loop(
                  code.load(trips, 0),
                  i -> {
                    Value total = code.sum(LONG, j -> code.mul(code.load(X, j), code.toReal(i)));
                    code.addTo(out, i, code.select(code.le(i, own), total, 0));
                  });
            });
    ProgramCase.seeded(program, new Data(), 37).checkOn(backend);
  }

  /** Padding holds zeros, for which this loop never ends. Its unmasked count shows who kept it. */
  @Test
  void paddingKeepsNoLoopRunning() {
    Buffer turns = Buffer.state("turns", 1);
    Buffer isChain = Buffer.input("isChain", 1);
    Program program =
        Program.of(
            "padding",
            List.of(isChain, turns),
            code ->
                code.loopUntil(
                    Constant.integer(1000),
                    i -> {
                      code.addTo(turns, 0, Constant.real(1));
                      return code.gt(code.mul(code.load(isChain, 0), code.toReal(i)), 2);
                    }));
    double[] ones = new double[35];
    Arrays.fill(ones, 1);
    ProgramCase run = new ProgramCase(program, new Data(), 35, List.of(ones, new double[35]));
    assertThat(run.runOn(backend).get(1)).containsOnly(4);
  }

  /** Draws by uniform and varying numbers, and in a rejection loop. */
  public static Program draws() {
    Buffer out = Buffer.state("out", LONG);
    Program program =
        Program.of(
            "draws",
            List.of(X, out),
            code -> {
              code.loop(LONG, i -> code.store(out, i, code.apply(Uniform.DRAW, i)));
              code.addTo(out, 0, code.apply(Uniform.DRAW, index(code, code.load(X, 0), 1 << 29)));
              code.addTo(out, 1, code.uniform());
              code.loopUntil(
                  OPEN_ENDED,
                  i -> {
                    Value u = code.uniform();
                    code.addTo(out, 2, u);
                    return code.lt(u, 0.2);
                  });
              code.loop(LONG, i -> code.addTo(out, i, code.uniform()));
            });
    return Compiler.lower(program);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 37})
  void drawsAreTheRowsOfTheStream(int chains) {
    ProgramCase.seeded(draws(), new Data(), chains).checkOn(backend);
  }

  /** Neighbouring draws come from one run of the generator, which a backend may keep. */
  @ParameterizedTest
  @ValueSource(ints = {0, -7, Integer.MAX_VALUE - 5})
  void drawsMayComeInAnyOrder(int first) {
    Buffer out = Buffer.state("out", 3 * LONG);
    Program program =
        Program.of(
            "neighbours",
            List.of(X, out),
            code ->
                code.loop(
                    LONG,
                    i -> {
                      Value shared =
                          code.add(
                              code.apply(Op.REMAINDER, code.mul(i, 5), Constant.integer(13)),
                              first);
                      Value own = code.add(index(code, code.load(X, i), 2), shared);
                      code.store(out, i, code.apply(Uniform.DRAW, shared));
                      code.store(out, code.add(i, LONG), code.apply(Uniform.DRAW, own));
                      code.store(
                          out,
                          code.add(i, 2 * LONG),
                          code.apply(Uniform.DRAW, code.add(shared, 1)));
                    }));
    ProgramCase.seeded(program, new Data(), 37).checkOn(backend);
  }

  @Test
  void aProgramThatDrawsNeedsAStream() {
    Buffer out = Buffer.state("out", 1);
    Program program = Program.of("noise", List.of(out), code -> code.store(out, 0, code.uniform()));
    try (Ensemble ensemble = backend.ensemble(3, 1, new Data())) {
      Kernel kernel = ensemble.kernel(program);
      Field drawn = ensemble.field(1);
      Field expected = ensemble.field(1);
      Operand[] arguments = {drawn};
      ensemble.forEachTile(
          tile -> {
            tile.run(kernel, arguments, Purpose.CONDITIONAL, 4);
            tile.uniforms(expected, Purpose.CONDITIONAL, 4);
          });
      assertThat(ensemble.read(drawn)).isEqualTo(ensemble.read(expected));
      assertThatThrownBy(() -> ensemble.forEachTile(tile -> tile.run(kernel, arguments)))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("noise draws random numbers");
    }
  }

  /** Spreads reals between -2 and 2 over the indices below {@code size}. */
  private static Value index(Builder code, Value real, int size) {
    Value index = code.apply(Op.TO_INT, code.mul(code.add(real, 2), size / 4.0));
    return code.min(code.max(index, Constant.integer(0)), Constant.integer(size - 1));
  }
}
