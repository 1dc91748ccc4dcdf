package dev.lockstep.compiler.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.parallel.Split.Partial;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class DependenceTest {
  private static final int COUNT = 100;

  private final Builder code = new Builder();
  private final Buffer group = new Data().add("group", Type.INT, new double[COUNT]);
  private final Buffer out = Buffer.state("out", 1000);
  private final Value x = code.load(Buffer.input("x", 1), 0);

  private Optional<Split> split(Value count, Consumer<Value> body) {
    code.loop(count, body);
    List<Statement> program = code.build("loop", List.of()).body();
    return Dependence.split((Loop) program.get(program.size() - 1));
  }

  private Optional<Split> split(Consumer<Value> body) {
    return split(Constant.integer(COUNT), body);
  }

  @Test
  void aLoopWithAnExitStaysSerial() {
    code.loopUntil(
        Constant.integer(COUNT),
        i -> {
          code.store(out, i, x);
          return code.lt(code.load(group, i), 0);
        });
    List<Statement> program = code.build("loop", List.of()).body();
    assertThat(Dependence.split((Loop) program.get(program.size() - 1))).isEmpty();
  }

  @Test
  void anIndexOfTheChainsOwnIsFixedOnlyIfTheLoopLeavesItAlone() {
    Value own = code.apply(Op.TO_INT, x);
    assertThat(split(i -> code.addTo(out, own, x)).orElseThrow().partials().get(0).fixedIndex())
        .isEqualTo(own);
    assertThat(split(i -> code.store(out, code.min(code.add(own, i), Constant.integer(999)), x)))
        .isEmpty();
    assertThat(split(i -> code.store(out, i, code.load(out, own)))).isEmpty();
  }

  @Test
  void iterationsThatKeepToTheirOwnElementsAreSplit() {
    Split split =
        split(
                i -> {
                  code.store(out, i, code.load(out, code.add(i, COUNT)));
                  code.addTo(out, code.sub(3 * COUNT, i), x);
                })
            .orElseThrow();
    assertThat(split.partials()).isEmpty();
    assertThat(split.owned()).containsExactly(out);
  }

  @Test
  void rowsAndColumnsOfAMatrixAreOwned() {
    assertThat(split(i -> code.loop(7, j -> code.store(out, code.add(code.mul(i, 7), j), x))))
        .isPresent();
    assertThat(split(i -> code.loop(7, j -> code.store(out, code.add(i, code.mul(j, COUNT)), x))))
        .isPresent();
    assertThat(split(i -> code.loop(8, j -> code.store(out, code.add(code.mul(i, 7), j), x))))
        .isEmpty();
  }

  @Test
  void chunksAreOwnedIfTheirLengthIsCappedAtTheirStride() {
    assertThat(split(i -> chunk(i, 8))).isPresent();
    assertThat(split(i -> chunk(i, 9))).isEmpty();
  }

  private void chunk(Value number, int longest) {
    Value first = code.mul(number, 8);
    code.loop(
        code.min(Constant.integer(longest), code.sub(8 * COUNT - 3, first)),
        j -> code.store(out, code.add(first, j), x));
  }

  @Test
  void additionsToOneElementOrToGroupsGetPartials() {
    Split split =
        split(
                i -> {
                  code.addTo(out, 0, x);
                  code.loop(5, j -> code.addTo(out, code.add(j, 1), x));
                  code.store(out, code.add(i, 6), x);
                })
            .orElseThrow();
    assertThat(split.partials()).extracting(p -> p.sums().size()).containsExactly(1, 5);
    assertThat(split.partials()).extracting(Partial::first).containsExactly(0, 1);
    assertThat(split(i -> code.addTo(out, code.load(group, i), x)).orElseThrow().partials())
        .extracting(p -> p.sums().size())
        .containsExactly(out.size());
  }

  @Test
  void recurrencesStaySerial() {
    assertThat(split(i -> code.store(out, code.add(i, 1), code.load(out, i)))).isEmpty();
    assertThat(split(i -> code.store(out, i, code.load(out, code.add(i, 1))))).isEmpty();
    assertThat(split(i -> code.addTo(out, code.add(i, 1), code.load(out, i)))).isEmpty();
    assertThat(split(i -> code.store(out, 0, code.mul(code.load(out, 0), x)))).isEmpty();
  }

  @Test
  void aTapeOfARunningSumStaysSerial() {
    Buffer tape = code.declare("tape", Type.REAL, COUNT, null);
    assertThat(
            split(
                i -> {
                  code.store(tape, i, code.load(out, 0));
                  code.addTo(out, 0, x);
                }))
        .isEmpty();
  }

  @Test
  void theLastStoreMustWin() {
    assertThat(split(i -> code.store(out, 0, code.toReal(i)))).isEmpty();
    assertThat(split(i -> code.store(out, code.load(group, i), x))).isEmpty();
    assertThat(
            split(
                i -> {
                  code.addTo(out, code.load(group, i), x);
                  code.store(out, i, x);
                }))
        .isEmpty();
  }

  @Test
  void unknownOffsetsMustBeTheSame() {
    Value first = code.load(group, 0);
    Value second = code.load(group, 1);
    assertThat(split(i -> code.store(out, code.add(first, i), code.load(out, code.add(i, first)))))
        .isPresent();
    assertThat(split(i -> code.store(out, code.add(first, i), code.load(out, code.add(second, i)))))
        .isEmpty();
  }

  @Test
  void aStrideThatWrapsToZeroIsSeen() {
    assertThat(split(i -> code.store(out, code.mul(code.mul(i, 1 << 16), 1 << 16), x))).isEmpty();
  }

  @Test
  void whatALoopDeclaresIsItsOwn() {
    Optional<Split> split =
        split(
            i -> {
              Buffer local = code.declare("local", Type.REAL, 2, null);
              code.store(local, code.load(group, i), x);
              code.store(out, i, code.load(local, 0));
            });
    assertThat(split.orElseThrow().scratch()).hasSize(1);
  }

  @Test
  void aLoopOfUnknownLengthStaysSerial() {
    assertThat(split(code.load(group, 0), i -> code.store(out, i, x))).isEmpty();
  }

  /** Two stores at {@code a i + b j + c}, against a list of who writes each element. */
  @Test
  void neverSplitsStoresThatCollide() {
    Random random = new Random(1);
    int splits = 0;
    for (int trial = 0; trial < 3000; trial++) {
      int count = random.nextInt(2, 6);
      int step = random.nextInt(-9, 10);
      int[][] stores = new int[2][];
      for (int s = 0; s < stores.length; s++) {
        int a = random.nextInt(4) == 0 ? random.nextInt(-9, 10) : step;
        stores[s] =
            new int[] {a, random.nextInt(-6, 7), random.nextInt(100, 112), random.nextInt(1, 4)};
      }
      boolean isSplit =
          split(
                  Constant.integer(count),
                  i -> {
                    for (int[] s : stores) {
                      Value start = code.add(code.mul(i, s[0]), s[2]);
                      code.loop(s[3], j -> code.store(out, code.add(start, code.mul(j, s[1])), x));
                    }
                  })
              .isPresent();
      assertThat(isSplit && collide(stores, count)).as("trial %d", trial).isFalse();
      splits += isSplit ? 1 : 0;
    }
    assertThat(splits).isGreaterThan(500);
  }

  private static boolean collide(int[][] stores, int count) {
    Map<Integer, Integer> writers = new HashMap<>();
    for (int i = 0; i < count; i++) {
      for (int[] s : stores) {
        for (int j = 0; j < s[3]; j++) {
          Integer earlier = writers.put(s[0] * i + s[1] * j + s[2], i);
          if (earlier != null && earlier != i) {
            return true;
          }
        }
      }
    }
    return false;
  }
}
