package dev.lockstep.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lockstep.error.InputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataSetTest {
  @TempDir Path folder;

  private static DataSet json(String text) {
    return DataSet.parseJson("d.json", text.replace('\'', '"'));
  }

  private static void assertRefused(ThrowingCallable call, String start) {
    assertThatThrownBy(call).isInstanceOf(InputException.class).hasMessageStartingWith(start);
  }

  @Test
  void arraysAreRowMajor() {
    DataSet data = json("{'x': [[[1, 2], [3, 4], [5, 6]], [[7, 8], [9, 10], [11, 12]]]}");
    assertThat(data.integers("x", 2, 3, 2)).containsExactly(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
  }

  @Test
  void anEmptyArrayIsAcceptedExactlyWhenTheDeclaredSizeIsZero() {
    DataSet data = json("{'none': [], 'rows': [[], []], 'some': [1]}");
    assertThat(data.reals("none", 0)).isEmpty();
    assertThat(data.reals("none", 3, 0, 2)).isEmpty();
    assertThat(data.reals("rows", 2, 0)).isEmpty();
    assertThat(data.integers("absent", 0, 4)).isEmpty();
    assertRefused(() -> data.reals("none", 1), "d.json:1: none is declared as 1 value, but");
    assertRefused(() -> data.reals("none"), "d.json:1: none is declared as a single number, but");
    assertRefused(() -> data.reals("rows", 3, 0), "d.json:1: rows is declared as 3 x 0 values");
    assertRefused(() -> data.reals("some", 0), "d.json:1: some is declared as 0 values");
  }

  @Test
  void specialValuesAreReadBareOrQuoted() {
    double infinity = Double.POSITIVE_INFINITY;
    DataSet data =
        json("{'NaN': [NaN, 'NaN', Infinity, 'Inf', '-inf', -Infinity, Inf, -Inf, '+inf', -1e-3]}");
    assertThat(data.reals("NaN", 10))
        .containsExactly(
            Double.NaN,
            Double.NaN,
            infinity,
            infinity,
            -infinity,
            -infinity,
            infinity,
            -infinity,
            infinity,
            -0.001);
  }

  @Test
  void wholeNumbersServeAsIntegers() {
    DataSet data = json("{'n': [10.0, 1e+06, -2147483648, true, false], 'big': 3000000000}");
    assertThat(data.integers("n", 5)).containsExactly(10, 1_000_000, Integer.MIN_VALUE, 1, 0);
    assertThat(data.reals("big")).containsExactly(3e9);
    assertRefused(() -> data.integers("big"), "d.json:1: big is 3000000000, outside the range");
  }

  @Test
  void aNumberAndAnArrayOfOneStandForEachOther() {
    DataSet data = json("{'a': 2.5, 'b': [7]}");
    assertThat(data.reals("a", 1)).containsExactly(2.5);
    assertThat(data.integers("b")).containsExactly(7);
    assertRefused(() -> data.reals("a", 2), "d.json:1: a is declared as 2 values, but the data");
  }

  @Test
  void keysThatNobodyAsksForMayHoldAnything() {
    DataSet data = json("{'note': 'NA \\' x', 'r': [[1], [2, {'a': [NA]}], null], 'N': 3}");
    assertThat(data.integers("N")).containsExactly(3);
    assertThat(data.names()).containsExactly("note", "r", "N");
  }

  @Test
  void aMissingKeySuggestsTheNearest() {
    assertRefused(
        () -> json("{'N': 1, 'Sigma_y': 2}").reals("sigma"),
        "d.json: the data has no variable sigma; the nearest name there is \"Sigma_y\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [[1, 2],~[3, 3.5]]     | d.json:3: x[2,2] is 3.5, but it is declared as an int
          [[1, NaN],~[3, 4]]     | d.json:2: x[1,2] is NaN, but it is declared as an int
          [[1, 2],~[null, 4]]    | d.json:3: x[2,1] is missing (null)
          [[1, NA], [3, 4]]      | d.json:2: x[1,2] is missing (NA)
          [[1, 2], [3, 'NA']]    | d.json:2: x[2,2] is missing (NA)
          [[1, '2'], [3, 4]]     | d.json:2: x[1,2] is the text "2", not a number
          [[1, 1e999], [3, 4]]   | d.json:2: x[1,2] is too large for a real number
          [[1, 2],~[3]]          | d.json:3: x[2] has length 1, but the rows before it have length 2
          [[], [3, 4]]           | d.json:2: x[2] has length 2, but the rows before it have length 0
          [[1, 2], 3]            | d.json:2: x[2] is a number, but the elements before it are arrays
          [1, [2, 3]]            | d.json:2: x[2] is an array, but the elements before it are numbers
          {'1': 2}               | d.json:2: x is not declared as a tuple
          {'a': 2}               | d.json:2: x is a JSON object
          [1, 2, 3, 4]           | d.json:2: x is declared as 2 x 2 values, but the data has 4 values
          [[1, 2],~[3 4]]        | d.json:3:4: invalid JSON in x: Unexpected character ('4'
          [[1, 2], [3, 4],]      | d.json:2:22: invalid JSON in x: a value is missing before ]
          [[1, 2], [3, 4]],      | d.json:2:23: invalid JSON after x: a name is missing before }
          [[1, 2], [3, 4]] // x  | d.json:2:23: invalid JSON after x: JSON has no comments
          [[1, 2], [3, 4]]}~{    | d.json:2: more text follows the closing }
          1,~'x': 2              | d.json:3: x is given twice, with different values; the first is at d.json:2
          """)
  void aFaultNamesItsLineVariableAndIndex(String value, String message) {
    assertRefused(
        () -> json("{\n'x': " + value.replace('~', '\n') + "}").integers("x", 2, 2), message);
  }

  @Test
  void whatIsNoJsonObjectIsNamed() {
    assertRefused(() -> json(" \n"), "d.json: the file is empty");
    assertRefused(() -> json("[1, 2]"), "d.json: this file does not start with {");
    assertRefused(() -> json("// note\n{}"), "d.json: JSON has no comments");
    assertRefused(
        () -> json("{'\uFFFD\\\uFFFD': 1}"), "d.json:1:5: invalid JSON: the file is in a legacy");
    assertRefused(() -> json("{'x': [1, 2"), "d.json:1:12: invalid JSON in x: the file ends too");
    assertRefused(() -> json("{'x': " + "[".repeat(100_000)), "d.json: invalid JSON in x: it is");
    assertRefused(() -> DataSet.read(folder), folder + ": this is a directory");
    assertRefused(() -> DataSet.read(Path.of("absent.json")), "absent.json: no such file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void everyUnicodeEncodingIsReadWithOrWithoutItsMark(String encoding) throws IOException {
    for (String mark : new String[] {"", "\uFEFF"}) {
      Path file = folder.resolve("d.json");
      String text = mark + "{\"größe\": 1,\r\n\"y\": [1.5,\r2]}\r\n";
      Files.write(file, text.getBytes(Charset.forName(encoding)));
      DataSet data = DataSet.read(file);
      assertThat(data.names()).containsExactly("größe", "y");
      assertThat(data.reals("y", 2)).containsExactly(1.5, 2);
      assertThat(data.location("y", 1).orElseThrow().line()).isEqualTo(3);
    }
  }

  @Test
  void filesMergeUnlessTheyConflict() throws IOException {
    Path a = Files.writeString(folder.resolve("a.json"), "{\"N\": 2, \"x\": 1}");
    Path b = Files.writeString(folder.resolve("b.json"), "{\"N\": 2.0, \"y\": 5}");
    Path c = Files.writeString(folder.resolve("c.json"), "{\n\"N\": 3}");
    assertThat(DataSet.read(a, b).names()).containsExactly("N", "x", "y");
    assertRefused(
        () -> DataSet.read(a, c),
        c + ":2: N is given twice, with different values; the first is at " + a + ":1");
  }

  @Test
  void javaArraysAreCopied() {
    double[] y = {1, 2};
    DataSet data =
        DataSet.empty().with("y", y).with("X", new double[][] {{1, 2, 3}, {4, 5, 6}}).with("N", 2);
    y[0] = 9;
    data.reals("y", 2)[1] = 9;
    assertThat(data.reals("y", 2)).containsExactly(1, 2);
    assertThat(data.reals("X", 2, 3)).containsExactly(1, 2, 3, 4, 5, 6);
    assertRefused(
        () -> data.reals("X", 3, 2),
        "X is declared as 3 x 2 values, but the data has 2 x 3 values; its rows and columns");
    assertRefused(() -> data.with("Z", new double[][] {{1}, {}}), "Z[2] has length 0, not 1");
  }
}
