package dev.lockstep.stan;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.io.DataSet;
import dev.lockstep.model.access.Models;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;

/** Programs that each use much of the language, for the suites that both backends run. */
public final class LanguagePrograms {
  public static final List<String> NAMES = List.of("series", "groups", "tuples");

  private LanguagePrograms() {}

  public static TracedModel traced(String name) {
    try (InputStream in = LanguagePrograms.class.getResourceAsStream(name + ".stan")) {
      String text = new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8);
      return Models.traced(StanProgram.parse(name, text).withData(DataSet.empty()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
