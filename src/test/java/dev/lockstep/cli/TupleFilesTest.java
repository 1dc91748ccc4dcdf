package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tuples on their way through starting values, files of draws and studies. */
class TupleFilesTest {
  @TempDir Path directory;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text.replace('\'', '"'));
  }

  private static Call call(String options, Object... first) {
    Call call = Call.of(Stream.concat(Stream.of(first), Stream.of(options.split(" "))).toArray());
    assertThat(call.status()).as(call.err()).isZero();
    return call;
  }

  private static List<String> rows(Call call) {
    return call.out().lines().filter(line -> line.matches("[tg][.\\[].*")).sorted().toList();
  }

  @Test
  void everyFormatGivesThemBack() throws IOException {
    Path model =
        file(
            "m.stan",
            """
            parameters { tuple(real, real) t; }
            model { {t.1, t.2} ~ std_normal(); }
            generated quantities {
              array[2, 2] tuple(int, array[2] real) g;
              for (i in 1:2) for (j in 1:2) g[i, j] = (10 * i + j, {i + 0.5, j + 0.25});
            }
            """);
    List<Path> outputs = Stream.of("a.csv", "a.nc", "stan").map(directory::resolve).toList();
    Call run =
        call(
            "--chains 8 --warmup 20 --draws 20 --seed 1 --backend cpu --quiet",
            "sample",
            model,
            "--output",
            outputs.get(0),
            "--output",
            outputs.get(1),
            "--stan-csv",
            outputs.get(2));
    assertThat(rows(run)).hasSize(14).anyMatch(row -> row.matches("g\\[2,1]\\.1 +21\\..*"));
    assertThat(outputs.get(2).resolve("lockstep_1.csv"))
        .content()
        .contains(",t:1,t:2,g.1.1:1,g.1.1:2.1,g.1.1:2.2,g.2.1:1,g.2.1:2.1,g.2.1:2.2,g.1.2:1,")
        .contains(",11,1.5,1.25,21,2.5,1.25,12,1.5,2.25,22,2.5,2.25\n");
    for (Path output : outputs) {
      assertThat(rows(call("--backend cpu", "diagnose", output))).isEqualTo(rows(run));
    }
  }

  @Test
  void aStartReachesEachMember() throws IOException {
    Path model = file("m.stan", "parameters { array[2] tuple(real, real<lower=0>) t; }");
    Path start = file("start.json", "{'t': [{'1': 0, '2': 1}, {'1': 0, '2': -3}]}");
    Call run = Call.of("sample", model, "--init", start, "--backend", "cpu");
    assertThat(run.err()).contains("start.json:1: with the starting values, t.2[2] is -3");
  }

  @Test
  void aSimulatorGivesThemAsDataAndAsTruths() throws IOException {
    Path model =
        file(
            "m.stan",
            """
            data { array[2] tuple(real, real) y; }
            parameters { array[2] tuple(real,) t; }
            model { for (i in 1:2) y[i].1 ~ normal(t[i].1, y[i].2); }
            """);
    Path simulator =
        file(
            "s.stan",
            """
            generated quantities {
              array[2] tuple(real,) t = {(30,), (70,)};
              array[2] tuple(real, real) y = {(normal_rng(30, 1), 0.01), (70.5, 0.01)};
            }
            """);
    Path table = directory.resolve("fits.csv");
    call(
        "--replications 2 --seed 1 --backend cpu --quiet",
        "study",
        model,
        "--simulate",
        simulator,
        "--output",
        table);
    assertThat(Files.readAllLines(table))
        .filteredOn(line -> line.contains("t[2].1"))
        .hasSize(2)
        .allMatch(line -> line.contains(",70.0,") && line.matches(".*,70\\.(49|50)\\d+,.*"));
  }
}
