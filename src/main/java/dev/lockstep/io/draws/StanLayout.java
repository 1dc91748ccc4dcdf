package dev.lockstep.io.draws;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.data.ValueWords;
import dev.lockstep.io.draws.CsvLayout.Chain;
import dev.lockstep.io.draws.CsvLayout.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One chain in Stan's CSV: settings in comments, a header, any saved warm-up, and the draws. */
final class StanLayout implements CsvLayout {
  private static final Pattern SETTING = Pattern.compile("\\s*+(\\w++)\\s*+=\\s*+(\\S++).*");
  private static final Pattern ELEMENT = Pattern.compile("([^.]++)((?:\\.(?:\\d++|real|imag))++)");
  private static final Set<String> CHAIN_METHODS = Set.of("sample", "generate_quantities");

  private final CsvRecords records;
  private final Settings settings;
  private final Optional<Provenance> provenance;
  private final List<Column> columns = new ArrayList<>();
  private int rows;
  private int rowsInAdaptation = -1;
  private boolean closedByComment;

  /** The comments before a header that have the form {@code key = value}. */
  static final class Settings {
    private record Setting(String value, Location place) {}

    private final Map<String, Setting> values = new HashMap<>();

    void add(String comment, Location place) {
      Matcher setting = SETTING.matcher(comment);
      if (setting.matches()) {
        values.putIfAbsent(setting.group(1), new Setting(setting.group(2), place));
      }
    }

    String text(String key) {
      Setting setting = values.get(key);
      return setting == null ? "" : setting.value();
    }

    OptionalInt count(String key, int least) {
      Setting setting = values.get(key);
      if (setting == null) {
        return OptionalInt.empty();
      }
      String value = setting.value();
      if (!value.matches("\\d{1,9}") || Integer.parseInt(value) < least) {
        throw new InputException(
            setting.place(),
            key + " is " + ValueWords.quote(value) + ", but must be a whole number from " + least);
      }
      return OptionalInt.of(Integer.parseInt(value));
    }

    Optional<Provenance> provenance() {
      Setting format = values.get(Provenance.PREFIX + "format");
      if (format == null) {
        return Optional.empty();
      }
      Map<String, String> fields = new HashMap<>();
      values.forEach(
          (key, setting) -> {
            if (key.startsWith(Provenance.PREFIX)) {
              String value = Provenance.decode(setting.value(), setting.place());
              fields.put(key.substring(Provenance.PREFIX.length()), value);
            }
          });
      return Provenance.read(fields, format.place());
    }
  }

  /** A table that has a column lp__ somewhere else than first may hold several chains. */
  static boolean recognises(Settings settings, List<String> header) {
    return header.stream().noneMatch(TidyHeader.CHAINS::contains)
        && (header.get(0).equals("lp__") || !settings.text("stan_version_major").isEmpty());
  }

  StanLayout(CsvRecords records, Settings settings, List<String> header) {
    this.records = records;
    this.settings = settings;
    provenance = settings.provenance();
    String method = settings.text("method");
    if (!method.isEmpty() && !CHAIN_METHODS.contains(method)) {
      throw records.fault(
          "this is the output of Stan's method " + ValueWords.quote(method) + ", not a chain");
    }
    Set<String> fillers = provenance.map(run -> run.words(StanCsvWriter.FILLERS)).orElse(Set.of());
    for (int i = 0; i < header.size(); i++) {
      if (!fillers.contains(header.get(i))) {
        columns.add(new Column(bracketed(header.get(i)), i));
      }
    }
  }

  /** As cmdstanpy has it, {@code S.1.2} is {@code S[1,2]}, and {@code t.1:2} is {@code t[1].2}. */
  private String bracketed(String name) {
    return Arrays.stream(name.split(":", -1))
        .map(
            part -> {
              Matcher element = ELEMENT.matcher(part);
              return element.matches()
                  ? ArrayVariable.elementName(
                      original(element.group(1)), element.group(2).substring(1).replace('.', ','))
                  : original(part);
            })
        .collect(Collectors.joining("."));
  }

  private String original(String name) {
    return provenance.map(run -> run.originalName(name)).orElse(name);
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public Optional<Provenance> provenance() {
    return provenance;
  }

  @Override
  public OptionalInt maxTreeDepth() {
    // RStan has its own name for it.
    return settings.count(settings.text("max_depth").isEmpty() ? "max_treedepth" : "max_depth", 1);
  }

  @Override
  public List<Chain> readRows(int[] positions, Spool spool, TextColumns text) {
    int first = spool.rows();
    double[] row = new double[positions.length];
    Location last = records.place();
    while (records.readRow(this::note)) {
      text.read(records, positions, row);
      spool.add(row, 0);
      rows++;
      closedByComment = false;
      last = records.place();
    }
    int warmup = Math.min(rows, warmupRows());
    checkWhole(rows - warmup);
    return List.of(
        new Chain(
            "the chain",
            settings.count("id", 0),
            last,
            IntStream.range(first, first + warmup).toArray(),
            IntStream.range(first + warmup, first + rows).toArray()));
  }

  private void note(String comment) {
    closedByComment = true;
    if (comment.contains("Adaptation terminated")) {
      if (rowsInAdaptation >= 0) {
        throw records.fault("a second chain starts here; give each chain a file of its own");
      }
      rowsInAdaptation = rows;
    }
  }

  /** Without adaptation, no comment marks the end of a saved warm-up. */
  private int warmupRows() {
    if (rowsInAdaptation >= 0) {
      return rowsInAdaptation;
    }
    boolean saved = Set.of("1", "true").contains(settings.text("save_warmup"));
    return saved && !settings.text("algorithm").equals("fixed_param")
        ? thinned(settings.count("num_warmup", 0).orElse(settings.count("warmup", 0).orElse(0)))
        : 0;
  }

  private void checkWhole(int draws) {
    OptionalInt iterations = settings.count("num_samples", 0);
    if (iterations.isEmpty()) {
      return;
    }
    int expected = thinned(iterations.getAsInt());
    if (draws != expected) {
      throw records.fault(
          ("the file has " + draws + " draws, but its settings promise " + expected)
              + (draws < expected ? "; it was cut short, or its run has not ended" : ""));
    }
    if (!closedByComment && !records.endsWithLineBreak()) {
      throw records.fault("the file ends within this row, so it was cut short");
    }
  }

  private int thinned(int iterations) {
    int thin = settings.count("thin", 1).orElse(1);
    return (iterations + thin - 1) / thin;
  }
}
