package dev.lockstep.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.diagnostics.engine.ChainMoments;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fields, reductions and the recording of draws. */
public abstract class EnsembleContract extends BackendContract {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 33, 1001})
  void fieldsStartAtZeroAndSlicesAreViews(int chains) {
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      Field field = ensemble.field(5);
      double[] values = values(1, 2 * chains);
      ensemble.write(field.slice(1, 4).slice(1, 2), values);
      double[] expected = new double[5 * chains];
      System.arraycopy(values, 0, expected, 2 * chains, values.length);
      assertThat(ensemble.read(field)).isEqualTo(expected);
      assertThat(ensemble.read(ensemble.field(0))).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "7, 3", "33, 70", "1001, 37"})
  void reductionsCoverEachChainOnce(int chains, int rows) {
    try (Ensemble ensemble = backend.ensemble(chains, 1, new Data())) {
      // Filled by the tiles, so that any padding holds values too.
      Field field = ensemble.field(rows + 2).slice(1, rows);
      ensemble.forEachTile(tile -> tile.normals(field, Purpose.START, 0));
      double[] values = ensemble.read(field);
      double[] sums = new double[rows];
      double[] gram = new double[rows * rows];
      for (int chain = 0; chain < chains; chain++) {
        double[] x = ofChain(values, chains, chain);
        Arrays.setAll(sums, i -> sums[i] + x[i]);
        Arrays.setAll(gram, i -> gram[i] + x[i / rows] * x[i % rows]);
      }
      assertClose("sums", ensemble.sums(field, 1)[0], sums);
      assertClose("gram", ensemble.gram(field, 1)[0], gram);
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 1, 1", "4, 8, 5", "7, 19, 18"})
  void eachGroupIsReducedByItself(int groups, int size, int rows) {
    int chains = groups * size;
    try (Ensemble ensemble = backend.ensemble(chains, 1, new Data())) {
      double[] values = values(1, rows * chains);
      Field field = field(ensemble, values);
      double[][] foundSums = ensemble.sums(field, groups);
      double[][] foundGrams = ensemble.gram(field, groups);
      for (int group = 0; group < groups; group++) {
        double[] sums = new double[rows];
        double[] gram = new double[rows * rows];
        for (int chain = group * size; chain < (group + 1) * size; chain++) {
          double[] x = ofChain(values, chains, chain);
          Arrays.setAll(sums, i -> sums[i] + x[i]);
          Arrays.setAll(gram, i -> gram[i] + x[i / rows] * x[i % rows]);
        }
        assertClose("sums", foundSums[group], sums);
        assertClose("gram", foundGrams[group], gram);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 33, 1001})
  void chainsAreCopiedAllAtOnce(int chains) {
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      double[] values = values(1, 3 * chains);
      Field field = field(ensemble, values);
      int[] sources = new Random(2).ints(chains, 0, chains).toArray();
      ensemble.copyChains(field.slice(1, 2), sources);
      double[] expected = new double[values.length];
      Arrays.setAll(
          expected, i -> i < chains ? values[i] : values[i - i % chains + sources[i % chains]]);
      assertThat(ensemble.read(field)).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 33, 1001})
  void recordedDrawsOutliveTheEnsemble(int chains) {
    try (Draws draws = backend.draws(2, chains, 3)) {
      double[][] expected = new double[2][3 * chains];
      try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
        for (int draw : new int[] {2, 0, 1}) {
          double[] values = values(draw, 3 * chains);
          Field field = field(ensemble, values).slice(1, 2);
          ensemble.forEachTile(tile -> tile.record(field, draws, draw));
          System.arraycopy(values, chains, expected[0], draw * chains, chains);
          System.arraycopy(values, 2 * chains, expected[1], draw * chains, chains);
        }
      }
      assertThat(draws.read(0)).isEqualTo(expected[0]);
      assertThat(draws.read(1)).isEqualTo(expected[1]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 33, 50_000})
  void resizedDrawsKeepTheirFirstAndActAsIfMadeAtThatLength(int chains) {
    double[] expected = new double[0];
    Draws draws = backend.draws(2, chains, 2);
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      // Longer twice, then shorter to the middle and to the end of an earlier length.
      for (int length : new int[] {3, 7, 9, 5, 6, 3, 1, 4}) {
        Draws resized = backend.resize(draws, length);
        draws = resized;
        expected = Arrays.copyOf(expected, length * chains);
        assertThat(resized.read(1)).isEqualTo(expected);

        expected = values(length, length * chains);
        resized.write(1, expected);
        double[] last = values(-length, 2 * chains);
        Field field = field(ensemble, last);
        ensemble.forEachTile(tile -> tile.record(field, resized, length - 1));
        System.arraycopy(last, chains, expected, (length - 1) * chains, chains);

        assertThat(resized.read(1)).isEqualTo(expected);
        assertThat(resized.readChains(1, chains - 1, chains))
            .isDeepEqualTo(ColumnLayout.byChain(expected, chains, chains - 1, chains));
        try (Draws whole = backend.draws(2, chains, length)) {
          whole.write(1, expected);
          assertThat(chainMeans(resized)).isEqualTo(chainMeans(whole));
        }
      }
    } finally {
      draws.close();
    }
  }

  private static double[] chainMeans(Draws draws) {
    double[][] means = new double[2][];
    draws.forEachColumn(
        new int[] {1},
        new double[0],
        (series, column) -> means[column] = ChainMoments.means(series));
    return means[1];
  }

  @Test
  void aFailureInATileReachesTheCallerAndLeavesTheEnsembleUsable() {
    try (Ensemble ensemble = backend.ensemble(1001, 0, new Data())) {
      RuntimeException failure = new IllegalStateException("from a tile");
      assertThatThrownBy(
              () ->
                  ensemble.forEachTile(
                      tile -> {
                        throw failure;
                      }))
          .isSameAs(failure);
      Field field = ensemble.field(1);
      ensemble.forEachTile(tile -> tile.uniforms(field, Purpose.START, 0));
      assertThat(ensemble.read(field)).doesNotContain(0.0);
    }
  }

  @Test
  void aSmallRunIsAdmittedAndAnImpossibleOneIsRefused() {
    backend.admit(new Footprint(backend.info().defaultChains(), 100, List.of(), 10, 100));
    assertThatThrownBy(
            () -> backend.admit(new Footprint(1 << 20, 1L << 30, List.of(), 1 << 20, 1 << 10)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("fewer chains");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 37, 300})
  void anySeesEveryChainAndNoPadding(int chains) {
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data())) {
      Field row = ensemble.field(3).row(1);
      for (double value : new double[] {0, -0.0, -1, Double.NaN}) {
        for (int chain : new int[] {0, chains / 2, chains - 1}) {
          double[] values = new double[chains];
          values[chain] = value;
          ensemble.write(row, values);
          assertThat(tilesWithAny(ensemble, row)).isEqualTo(value == 0 ? 0 : 1);
        }
      }
      Buffer flag = Buffer.state("flag", 1);
      Kernel invert =
          ensemble.kernel(
              Program.of(
                  "invert",
                  List.of(flag),
                  code -> code.store(flag, 0, code.sub(1, code.load(flag, 0)))));
      Field ones = field(ensemble, DoubleStream.generate(() -> 1).limit(chains).toArray());
      assertThat(tilesWithAny(ensemble, ones)).isPositive();
      ensemble.forEachTile(tile -> tile.run(invert, new Operand[] {ones}));
      assertThat(tilesWithAny(ensemble, ones)).as("only the padding is not zero").isZero();
    }
  }

  @Test
  void fieldsOverlapIfTheyShareARow() {
    try (Ensemble ensemble = backend.ensemble(300, 0, new Data())) {
      Field field = ensemble.field(6);
      Field middle = field.slice(2, 2);
      assertThat(List.of(field, middle, field.slice(0, 3), field.row(3), middle.row(0)))
          .allMatch(other -> middle.overlaps(other) && other.overlaps(middle));
      assertThat(
              List.of(
                  field.slice(0, 2),
                  field.slice(4, 2),
                  field.slice(3, 0),
                  ensemble.field(0),
                  ensemble.field(6).slice(2, 2)))
          .noneMatch(other -> middle.overlaps(other) || other.overlaps(middle));
    }
  }

  @Test
  void whatAKernelWritesOverlapsNoOtherArgument() {
    Buffer a = Buffer.input("a", 2);
    Buffer b = Buffer.input("b", 2);
    Buffer sum = Buffer.state("sum", 2);
    Program add =
        Program.of(
            "add",
            List.of(a, sum, b),
            code ->
                code.loop(2, i -> code.store(sum, i, code.add(code.load(a, i), code.load(b, i)))));
    try (Ensemble ensemble = backend.ensemble(1, 0, new Data())) {
      Kernel kernel = ensemble.kernel(add);
      Field field = field(ensemble, new double[] {1, 2, 4, 0, 0});
      Field out = field.slice(3, 2);
      Operand[] arguments = kernel.bind(field.slice(0, 2), out, field.slice(1, 2));
      ensemble.forEachTile(tile -> tile.run(kernel, arguments));
      assertThat(ensemble.read(out)).containsExactly(3, 6);

      assertThatThrownBy(() -> kernel.bind(field.slice(2, 2), out, field.slice(0, 2)))
          .hasMessage("argument 1 is written, and overlaps argument 0");
      assertThatThrownBy(() -> kernel.bind(field.slice(0, 2), out, out))
          .hasMessage("argument 1 is written, and overlaps argument 2");
    }
  }

  @Test
  void whatATrajectoryWritesOverlapsNothingElse() {
    try (Ensemble ensemble = backend.ensemble(3, 0, new Data())) {
      Point start = Point.allocate(ensemble, 1);
      Point end = Point.allocate(ensemble, 1);
      Field momentum = ensemble.field(1);
      Field size = ensemble.field(1);
      Field ratio = ensemble.field(1);
      assertThatThrownBy(() -> new Trajectory(start, start, momentum, size, ratio))
          .hasMessageContaining("overlaps");
      assertThatThrownBy(() -> new Trajectory(start, end, start.gradient(), size, ratio))
          .hasMessageContaining("overlaps");
      assertThatThrownBy(() -> new Trajectory(start, end, momentum, size, size))
          .hasMessageContaining("overlaps");
    }
  }

  private static int tilesWithAny(Ensemble ensemble, Field row) {
    AtomicInteger tiles = new AtomicInteger();
    ensemble.forEachTile(tile -> tiles.addAndGet(tile.any(row) ? 1 : 0));
    return tiles.get();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 32, 45})
  void drawsWithFewerChainsKeepTheFirst(int kept) {
    int chains = 130;
    double[] values = values(1, 2 * chains);
    try (Ensemble ensemble = backend.ensemble(chains, 0, new Data());
        Draws draws = backend.draws(2, kept, 3);
        Draws tooWide = backend.draws(2, chains + 1, 3)) {
      Field field = field(ensemble, values);
      ensemble.forEachTile(tile -> tile.record(field, draws, 1));
      for (int column = 0; column < 2; column++) {
        double[] expected = new double[3 * kept];
        System.arraycopy(values, column * chains, expected, kept, kept);
        assertThat(draws.read(column)).isEqualTo(expected);
      }
      assertThatThrownBy(() -> ensemble.forEachTile(tile -> tile.record(field, tooWide, 0)))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }
}
