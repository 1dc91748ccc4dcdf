package dev.lockstep.io.draws;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.io.csv.Cells;
import dev.lockstep.io.csv.CsvOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a file for each chain in CmdStan's layout, and the configuration that goes with them. */
public final class StanCsvWriter {
  /** The names of all the files that this writes. */
  public static final Pattern FILE_NAME = Pattern.compile("lockstep_\\d+(?:\\.csv|_config\\.json)");

  /** The key that lists the statistics which the sampler did not record. */
  static final String FILLERS = "fillers";

  /** Without all seven, cmdstanpy takes a file for one of fixed parameters, with no warm-up. */
  private static final List<String> STANS_STATISTICS =
      List.of(
          "lp__",
          "accept_stat__",
          Statistics.STEP_SIZE,
          "treedepth__",
          "n_leapfrog__",
          Statistics.DIVERGENT,
          "energy__");

  /** The release of Stan whose layout this is. Readers insist on one. */
  private static final List<Map.Entry<String, String>> STAN_VERSION =
      List.of(Map.entry("major", "2"), Map.entry("minor", "36"), Map.entry("patch", "0"));

  private static final String MODEL = "lockstep_model";
  private static final int STANS_DEPTH = 10;

  private final Sample sample;
  private final List<StanColumns.Column> columns;
  private final List<String> recorded;
  private final List<String> statistics;
  private final double stepSize;
  private final Map<String, Object> method;
  private final Map<String, Object> provenance;
  private final String header;
  private final Optional<Rows> warmup;
  private final Rows sampling;
  private int written;

  public StanCsvWriter(Sample sample) {
    this.sample = sample;
    List<ArrayVariable> variables = ArrayVariable.gather(sample.values().names(), name -> false);
    columns = StanColumns.of(variables);
    recorded = sample.sampling().statistics().map(Statistics::storable).orElse(List.of());
    statistics = Stream.concat(STANS_STATISTICS.stream(), recorded.stream()).distinct().toList();
    stepSize = sample.run().map(run -> run.stepSize).orElse(Double.NaN);
    method = method(sample);
    provenance = Provenance.describe(sample, variables);
    List<String> fillers = statistics.stream().filter(name -> !recorded.contains(name)).toList();
    if (!fillers.isEmpty()) {
      provenance.put(FILLERS, String.join(" ", fillers));
    }
    header =
        Stream.concat(statistics.stream(), columns.stream().map(StanColumns.Column::header))
            .collect(Collectors.joining(","));
    warmup = sample.warmup().map(phase -> new Rows(phase, Double.NaN));
    sampling = new Rows(sample.sampling(), stepSize);
  }

  /** The name of a chain's file. The numbers have one width, so that the names sort. */
  public String chainFile(int chain) {
    int width = Integer.toString(sample.superchains().chains()).length();
    String number = Integer.toString(chain + 1);
    return "lockstep_" + "0".repeat(width - number.length()) + number + ".csv";
  }

  public String configurationFile() {
    return chainFile(0).replace(".csv", "_config.json");
  }

  /** Writes the file of the first chain that has none yet. */
  public void writeNextChain(OutputStream out) throws IOException {
    CsvOutput csv = new CsvOutput(out);
    for (Map.Entry<String, Object> field : provenance.entrySet()) {
      setting(csv, Provenance.PREFIX + field.getKey(), field.getValue());
    }
    for (Map.Entry<String, String> part : STAN_VERSION) {
      setting(csv, "stan_version_" + part.getKey(), part.getValue());
    }
    setting(csv, "model", MODEL);
    setting(csv, "method", "sample");
    for (Map.Entry<String, Object> field : method.entrySet()) {
      setting(csv, field.getKey(), field.getValue());
    }
    setting(csv, "id", ++written);
    if (sample.run().isPresent()) {
      setting(csv, "seed", sample.run().get().seed);
    }
    csv.verbatim(header).endRow();
    if (warmup.isPresent()) {
      warmup.get().writeNextChain(csv);
    }
    csv.verbatim("# Adaptation terminated").endRow();
    csv.verbatim("# Step size = " + Cells.real(stepSize)).endRow();
    csv.verbatim("# No free parameters for unit metric").endRow();
    sampling.writeNextChain(csv);
    // cmdstanpy needs two lines of comment where CmdStan gives its times.
    csv.verbatim("#").endRow();
    csv.verbatim("# End of chain").endRow();
    csv.flush();
  }

  /** Writes what cmdstanpy has read in place of the comments since its version 2. */
  public void writeConfiguration(OutputStream out) throws IOException {
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      json.writeStartObject();
      for (Map.Entry<String, String> part : STAN_VERSION) {
        json.writeStringField("stan_" + part.getKey() + "_version", part.getValue());
      }
      json.writeStringField("model_name", MODEL);
      json.writeObjectFieldStart("method");
      json.writeStringField("value", "sample");
      json.writeObjectFieldStart("sample");
      for (Map.Entry<String, Object> field : method.entrySet()) {
        json.writeObjectField(field.getKey(), field.getValue());
      }
      json.writeEndObject();
      json.writeEndObject();
      json.writeNumberField("id", 1);
      json.writeObjectFieldStart("output");
      json.writeStringField(
          "file",
          IntStream.range(0, sample.superchains().chains())
              .mapToObj(this::chainFile)
              .collect(Collectors.joining(",")));
      json.writeEndObject();
      json.writeEndObject();
      json.writeRaw('\n');
    }
  }

  private static Map<String, Object> method(Sample sample) {
    long thin = sample.run().map(run -> run.thin).orElse(1);
    Map<String, Object> method = new LinkedHashMap<>();
    // Whole periods of thinning, since ArviZ rounds the rows down where cmdstanpy rounds them up.
    method.put("num_samples", thin * sample.values().draws().length());
    method.put(
        "num_warmup",
        sample
            .warmup()
            .map(phase -> thin * phase.values().draws().length())
            .orElse(sample.run().map(run -> (long) run.warmup).orElse(0L)));
    method.put("save_warmup", sample.warmup().isPresent());
    method.put("thin", thin);
    method.put("algorithm", sample.run().map(run -> run.sampler).orElse("unknown"));
    method.put("max_depth", sample.maxTreeDepth().orElse(STANS_DEPTH));
    // Our transitions do see a unit metric: what warm-up learns is a change of coordinates.
    method.put("metric", "unit_e");
    method.put("num_chains", sample.superchains().chains());
    return method;
  }

  private static void setting(CsvOutput csv, String key, Object value) throws IOException {
    csv.verbatim("# " + key + " = " + Provenance.encode(value)).endRow();
  }

  /** The rows of warm-up or of sampling. */
  private final class Rows {
    private final int length;
    private final double phaseStepSize;
    private final CsvCells values;
    private final Optional<CsvCells> ofSampler;
    private final int[] positions = statistics.stream().mapToInt(recorded::indexOf).toArray();

    Rows(Phase phase, double phaseStepSize) {
      this.phaseStepSize = phaseStepSize;
      length = phase.values().draws().length();
      List<String> names =
          columns.stream()
              .map(StanColumns.Column::source)
              .map(phase.values().names()::get)
              .toList();
      values = new CsvCells(sample, phase.values(), names);
      ofSampler = phase.statistics().map(table -> new CsvCells(sample, table, recorded));
    }

    void writeNextChain(CsvOutput csv) throws IOException {
      for (int draw = 0; draw < length; draw++) {
        ofSampler.ifPresent(CsvCells::advance);
        for (int i = 0; i < positions.length; i++) {
          if (positions[i] >= 0) {
            ofSampler.orElseThrow().write(csv, positions[i]);
          } else {
            fill(csv, statistics.get(i));
          }
        }
        values.writeNextRow(csv);
        csv.endRow();
      }
    }

    /** Readers cast the counts to integers, which cannot be NaN. */
    private void fill(CsvOutput csv, String statistic) {
      if (Statistics.WHOLE.contains(statistic)) {
        csv.integer(0);
      } else {
        csv.real(statistic.equals(Statistics.STEP_SIZE) ? phaseStepSize : Double.NaN);
      }
    }
  }
}
