package dev.lockstep.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.compare.Reference.Moments;
import dev.lockstep.error.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReferenceFileTest {
  @TempDir Path folder = Path.of("");

  private Reference read(String json) throws IOException {
    return Reference.read(Files.writeString(folder.resolve("r.json"), json.replace('`', '"')));
  }

  @Test
  void itTakesMomentsByNameAndSkipsTheRest() throws IOException {
    Reference reference =
        read(
            """
            {`posterior`: `p`, `run`: {`variables`: 3}, `parameters`: {
              `a[1]`: {`mean`: 1, `sd`: 2, `q5`: [0], `mcse_mean`: 0.5},
              `constant`: {`mean`: 1, `sd`: 0},
              `rounded`: {`mean`: 1, `sd`: 1.5e-16},
              `undefined`: {`mean`: null, `sd`: null},
              `other`: {`mean`: 0, `sd`: 1}}}
            """);
    List<String> warnings = new ArrayList<>();
    assertThat(reference.sharedWith(List.of("a[1]", "constant", "rounded", "undefined"), warnings))
        .containsExactly(new Moments("a[1]", 1, 2, Double.NaN, 0.5));
    assertThat(warnings)
        .satisfiesExactly(
            first -> assertThat(first).contains("only 1 of the reference's 2 variables"),
            second -> assertThat(second).contains("fewer than 1000 effective draws"));
    assertThatThrownBy(() -> reference.sharedWith(List.of("b"), warnings))
        .hasMessageEndingWith("r.json: the model has none of the reference's variables");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                              | not a JSON object
          {`N`: 3}                                        | it has no variables
          {`format`: 2}                                   | reads only format 1
          {`variables`: [1]}                              | variables must be an object
          {`variables`: {`a`: 1}}                         | a must be an object
          {`variables`: {`a`: {`mean`: 1}}}               | a needs a mean and an sd
          {`variables`: {`a`: {`mean`: `1`}}}             | the mean of a must be a finite number
          {`variables`: {`a`: {`mean`: 1e999}}}           | the mean of a must be a finite number
          {`variables`: {`a`: {`sd`: -1}}}                | the sd of a is negative
          {`variables`: {`a`: {`sd`: 1, `sd`: 2}}}        | the sd of a is given twice
          {`variables`: {`a`: {`mean`: 1, `sd`: 0}}}      | no variable with a mean and a positive sd
          {`variables`: {`a`: {`mean`: 1, `sd`: 1}}} {}   | more text follows
          {`variables`: {`a`: {`mean`: 1, `sd`: 1         | the file ends too early
          """)
  void aBadFileIsNamedWithItsFault(String json, String fault) {
    assertThatThrownBy(() -> read(json))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("r.json", fault);
  }
}
