package dev.lockstep.io.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** The quick reader of lines is held to the JSON parser. */
class PlainLineTest {
  private static final String LINE =
      """
      {"id": "a 1", "scenario": 2.50, "N":2,"X":[[1.5,-0.0],[ -20, 3e-2 ]],\
      "truth": {"b": [0, 1E+2], "id": 7}, "data": {"y": [[[10]]]}} \
      """;

  @Test
  void numbersHaveTheParsersBits() {
    Random random = new Random(1);
    StringJoiner numbers = new StringJoiner(",", "{\"x\":[", "]}");
    for (int i = 0; i < 5000; i++) {
      BigDecimal number =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(25) - 3);
      numbers.add(i % 2 == 0 ? number.toPlainString() : number.toString());
    }
    assertThat(isPlain(numbers.toString())).isTrue();
    assertSame(numbers.toString());
  }

  @Test
  void everyLineThatIsOneEditAwayMeansWhatTheParserSays() {
    assertThat(isPlain(LINE)).isTrue();
    for (int i = 0; i < LINE.length(); i++) {
      assertSame(LINE.substring(0, i));
      for (String edit : ",0,9,-,+,.,e,e999,[,],[],{,},\",\\,:, ,\n,\0,\uFFFD,NaN".split(",", -1)) {
        assertSame(LINE.substring(0, i) + edit + LINE.substring(i + 1));
        assertSame(LINE.substring(0, i) + (edit.isEmpty() ? "," : edit) + LINE.substring(i));
      }
    }
    List.of("{\"id\":\"inf\"}", "{\"id\":\"NA\"}", "{\"a\":-0}", "{\"id\":[1]}", "{\"a\":[[1],2]}")
        .forEach(PlainLineTest::assertSame);
  }

  private static boolean isPlain(String text) {
    return PlainLine.read(text, new Location("f", 3, 0), JsonLine.parseAny("f", 3, "{}"));
  }

  private static void assertSame(String text) {
    if (isPlain(text)) {
      assertThat(describe(JsonLine.parse("f", 3, text)))
          .as(text)
          .isEqualTo(describe(JsonLine.parseAny("f", 3, text)));
    }
  }

  private static String describe(JsonLine line) {
    StringBuilder all = new StringBuilder().append(line.label("id")).append(line.label("scenario"));
    for (List<DataEntry> part : List.of(line.data(), line.truth())) {
      for (DataEntry variable : part) {
        all.append(variable.name()).append(variable.location(0));
        all.append(orError(() -> Arrays.toString(variable.shape())));
        all.append(orError(() -> Arrays.toString(variable.as(new int[0]).reals(variable.shape()))));
      }
      all.append('\n');
    }
    return all.toString();
  }

  private static String orError(Supplier<String> reading) {
    try {
      return reading.get();
    } catch (InputException e) {
      return String.valueOf(e.getMessage());
    }
  }
}
