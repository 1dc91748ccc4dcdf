package dev.lockstep.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import dev.lockstep.diagnostics.RunFacts;
import dev.lockstep.diagnostics.Statistic;
import dev.lockstep.diagnostics.Summary;
import dev.lockstep.diagnostics.VariableSummary;
import dev.lockstep.io.access.Summaries;
import dev.lockstep.io.output.OutputFile;
import dev.lockstep.laplace.Laplace;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** Writes a summary as strict JSON, at full precision, with null for an undefined value. */
public final class SummaryFile {
  static {
    Summaries.register(SummaryFile::writeWithoutRun);
  }

  private static final int FORMAT = 1;

  private interface Members {
    void write(JsonGenerator json) throws IOException;
  }

  private SummaryFile() {}

  /**
   * Finds out before a long run whether its summary can be written. It changes nothing.
   *
   * @throws dev.lockstep.error.InputException with the cause, if it cannot
   */
  public static void checkWritable(Path file) {
    OutputFile.check(file);
  }

  /**
   * Replaces the file in one step.
   *
   * @throws dev.lockstep.error.LockstepException if that fails; the old file is then still whole
   */
  public static void write(Summary summary, Path file) {
    OutputFile.replace(file, toJson(summary).getBytes(StandardCharsets.UTF_8));
  }

  static void writeWithoutRun(Summary summary, Path file) {
    String text = document(json -> variables(json, summary), summary.warnings());
    OutputFile.replace(file, text.getBytes(StandardCharsets.UTF_8));
  }

  /** Like {@link #write(Summary, Path)}, for a Laplace approximation. */
  public static void write(Laplace laplace, Path file) {
    String text = document(json -> LaplaceJson.write(json, laplace), laplace.warnings());
    OutputFile.replace(file, text.getBytes(StandardCharsets.UTF_8));
  }

  /** The text that {@link #write(Summary, Path)} writes. */
  public static String toJson(Summary summary) {
    return document(json -> members(json, summary), summary.warnings());
  }

  private static void members(JsonGenerator json, Summary summary) throws IOException {
    if (summary.run().isPresent()) {
      run(json, summary.run().get());
    }
    variables(json, summary);
  }

  private static void variables(JsonGenerator json, Summary summary) throws IOException {
    json.writeObjectFieldStart("variables");
    for (VariableSummary variable : summary.variables().values()) {
      json.writeObjectFieldStart(variable.name());
      for (Statistic statistic : Statistic.values()) {
        real(json, statistic.key(), variable.get(statistic));
      }
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static String document(Members members, List<String> warnings) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.setPrettyPrinter(layout());
      json.writeStartObject();
      json.writeNumberField("format", FORMAT);
      members.write(json);
      json.writeArrayFieldStart("warnings");
      for (String warning : warnings) {
        json.writeString(warning);
      }
      json.writeEndArray();
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text + "\n";
  }

  private static DefaultPrettyPrinter layout() {
    DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withArrayEmptySeparator("");
    return new DefaultPrettyPrinter(separators)
        .withObjectIndenter(indenter)
        .withArrayIndenter(indenter);
  }

  private static void run(JsonGenerator json, RunFacts run) throws IOException {
    json.writeObjectFieldStart("run");
    json.writeStringField("backend", run.backend());
    json.writeNumberField("lanes", run.lanes());
    json.writeStringField("sampler", run.sampler());
    json.writeNumberField("seed", run.seed());
    json.writeNumberField("chains", run.chains());
    json.writeNumberField("superchains", run.superchains());
    json.writeNumberField("warmup", run.warmup());
    json.writeNumberField("draws", run.draws());
    json.writeNumberField("thin", run.thin());
    if (run.interrupted()) {
      json.writeBooleanField("interrupted", true);
    }
    json.writeNumberField("gradients", run.gradients());
    json.writeNumberField("warmup_gradients", run.warmupGradients());
    json.writeNumberField("divergences", run.divergences());
    real(json, "acceptance", run.acceptance());
    real(json, "step_size", run.stepSize());
    json.writeStringField("metric", run.metric());
    json.writeNumberField("stragglers", run.stragglers());
    json.writeObjectFieldStart("seconds");
    real(json, "compile", run.compileSeconds());
    real(json, "warmup", run.warmupSeconds());
    real(json, "sampling", run.samplingSeconds());
    real(json, "diagnostics", run.diagnosticsSeconds());
    json.writeEndObject();
    json.writeEndObject();
  }

  static void real(JsonGenerator json, String key, double value) throws IOException {
    if (Double.isFinite(value)) {
      json.writeNumberField(key, value);
    } else {
      json.writeNullField(key);
    }
  }
}
