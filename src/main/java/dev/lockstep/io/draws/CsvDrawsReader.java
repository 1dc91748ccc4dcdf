package dev.lockstep.io.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.data.ValueWords;
import dev.lockstep.io.draws.CsvLayout.Chain;
import dev.lockstep.io.draws.CsvLayout.Column;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Joins the chains of CSV files, each of them a table or in Stan's layout. It reads each once. */
final class CsvDrawsReader {
  private final List<String> names;
  private final Location firstHeader;
  private final OptionalInt maxTreeDepth;
  private final Spool spool;
  private final List<Chain> chains = new ArrayList<>();
  private final List<Provenance> provenances = new ArrayList<>();

  /** The file of each numbered chain of the first run of ours. */
  private final Map<Integer, String> filesById = new HashMap<>();

  private final TextColumns text = new TextColumns();
  private boolean foreign;

  private CsvDrawsReader(CsvLayout first, Location firstHeader) {
    this.firstHeader = firstHeader;
    names = first.columns().stream().map(Column::name).toList();
    maxTreeDepth = first.maxTreeDepth();
    if (names.isEmpty()) {
      throw new InputException(firstHeader, "there are no variables");
    }
    spool = new Spool(names.size(), Spool.BAND_VALUES);
  }

  static Found read(List<Path> files, Backend backend) {
    try (CsvRecords first = CsvRecords.open(files.get(0))) {
      CsvLayout layout = layout(first);
      CsvDrawsReader reader = new CsvDrawsReader(layout, first.place());
      try (Spool unused = reader.spool) {
        reader.add(layout, first);
        for (Path file : files.subList(1, files.size())) {
          try (CsvRecords records = CsvRecords.open(file)) {
            reader.add(layout(records), records);
          }
        }
        return reader.load(backend);
      }
    }
  }

  private static CsvLayout layout(CsvRecords records) {
    StanLayout.Settings settings = new StanLayout.Settings();
    List<String> header = records.readHeader(comment -> settings.add(comment, records.place()));
    return StanLayout.recognises(settings, header)
        ? new StanLayout(records, settings, header)
        : new TidyLayout(records, header);
  }

  private void add(CsvLayout layout, CsvRecords records) {
    List<Chain> added = layout.readRows(positions(layout, records), spool, text);
    if (added.isEmpty() || added.get(0).sampling().length == 0) {
      throw records.fault("there are no draws");
    }
    chains.addAll(added);
    foreign |= layout.provenance().isEmpty();
    layout.provenance().ifPresent(run -> addOurs(run, added.get(0)));
  }

  private void addOurs(Provenance run, Chain chain) {
    boolean likeFirst = provenances.isEmpty() || provenances.get(0).isOfSameRun(run);
    if (provenances.isEmpty() || !likeFirst) {
      provenances.add(run);
    }
    String file = chain.place().file();
    String earlier = likeFirst ? filesById.put(chain.id().orElse(0), file) : null;
    if (earlier != null) {
      throw new InputException(
          new Location(file, 0, 0), "this file has the same chain of the same run as " + earlier);
    }
  }

  /** Where a file has each of the first file's columns. It may order them differently. */
  private int[] positions(CsvLayout layout, CsvRecords records) {
    Map<String, Integer> positions = new LinkedHashMap<>();
    for (Column column : layout.columns()) {
      if (positions.put(column.name(), column.position()) != null) {
        throw records.fault("two columns are named " + ValueWords.quote(column.name()));
      }
    }
    int[] ordered = new int[names.size()];
    for (int i = 0; i < ordered.length; i++) {
      Integer position = positions.remove(names.get(i));
      if (position == null) {
        String name = ValueWords.quote(names.get(i));
        throw records.fault(
            "there is no column " + name + ", which " + firstHeader.file() + " has");
      }
      ordered[i] = position;
    }
    if (!positions.isEmpty()) {
      String name = ValueWords.quote(positions.keySet().iterator().next());
      throw records.fault("there is a column " + name + ", which " + firstHeader.file() + " lacks");
    }
    return ordered;
  }

  private Found load(Backend backend) {
    refuseRaggedChains();
    if (names(false).stream().allMatch(Statistics::isStatistic)) {
      text.refuse();
    }
    // A shell lists output_10.csv before output_2.csv, which would scramble the superchains.
    if (chains.stream().flatMapToInt(c -> c.id().stream()).distinct().count() == chains.size()) {
      chains.sort(Comparator.comparingInt(chain -> chain.id().orElseThrow()));
    }
    Phase sampling = load(backend, Chain::sampling);
    int warmupLength = chains.get(0).warmup().length;
    Optional<Phase> warmup =
        warmupLength > 0 && chains.stream().allMatch(c -> c.warmup().length == warmupLength)
            ? Optional.of(load(backend, Chain::warmup))
            : Optional.empty();
    return new Found(
        sampling,
        warmup,
        maxTreeDepth,
        provenances,
        foreign,
        TextColumns.note(names(true), "text, not draws"));
  }

  private List<String> names(boolean ofText) {
    return IntStream.range(0, names.size())
        .filter(i -> text.isText(i) == ofText)
        .mapToObj(names::get)
        .toList();
  }

  private void refuseRaggedChains() {
    Comparator<Chain> byLength = Comparator.comparingInt(chain -> chain.sampling().length);
    Chain shortest = chains.stream().min(byLength).orElseThrow();
    Chain longest = chains.stream().max(byLength).orElseThrow();
    if (byLength.compare(shortest, longest) < 0) {
      boolean oneFile = shortest.place().file().equals(longest.place().file());
      throw new InputException(
          shortest.place(),
          (shortest.label() + " ends here with " + shortest.sampling().length + " draws, but ")
              + (longest.label() + (oneFile ? "" : " of " + longest.place().file()))
              + (" has " + longest.sampling().length + "; all chains must have one length"));
    }
  }

  private Phase load(Backend backend, Function<Chain, int[]> rowsOf) {
    int length = rowsOf.apply(chains.get(0)).length;
    Destination destination =
        new Destination(backend, names(false), chains.size(), length, firstHeader);
    int[] places = new int[spool.rows()];
    Arrays.fill(places, -1);
    for (int chain = 0; chain < chains.size(); chain++) {
      int[] rows = rowsOf.apply(chains.get(chain));
      for (int draw = 0; draw < length; draw++) {
        places[rows[draw]] = Destination.place(chain, draw, chains.size());
      }
    }
    for (int column = 0; column < names.size(); column++) {
      if (!text.isText(column)) {
        destination.fill(names.get(column), spool, column, places);
      }
    }
    return destination.phase();
  }
}
