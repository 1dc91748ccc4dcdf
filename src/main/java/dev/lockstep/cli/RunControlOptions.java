package dev.lockstep.cli;

import dev.lockstep.Settings;
import dev.lockstep.engine.checkpoint.RunFile;
import dev.lockstep.engine.spec.StoredSettings;
import dev.lockstep.error.InputException;
import dev.lockstep.io.checkpoint.CheckpointFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how long a run goes on, what it keeps, and how it survives a stop. */
final class RunControlOptions {
  @Option(
      names = "--until-ess",
      paramLabel = "N",
      description = "Sample until the chains have converged and every bulk and tail ESS reaches N.")
  @Nullable Integer untilEss;

  @Option(
      names = "--max-draws",
      paramLabel = "N",
      description =
          "The cap on the iterations of each chain under --until-ess. Default: 100 for each"
              + " effective draw that a chain has to give, and at least 10000.")
  @Nullable Integer maxDraws;

  @Option(
      names = "--keep",
      paramLabel = "NAME,...",
      description = "Store only these variables or elements, such as beta,Sigma[1,2].")
  List<String> keep = new ArrayList<>();

  @Option(
      names = "--checkpoint",
      paramLabel = "FILE",
      description =
          "Keep a checkpoint in this file. If it holds unfinished draws, go on from them.")
  @Nullable Path checkpoint;

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "SECONDS",
      description = "The least time between checkpoints. Default: 2.")
  @Nullable Double interval;

  @Option(
      names = "--resume",
      paramLabel = "FILE",
      description = "Go on from this checkpoint, with its seed and settings.")
  @Nullable Path resume;

  Settings applyTo(Settings settings) {
    Settings all =
        settings.keep(keep.stream().flatMap(list -> names(list).stream()).toArray(String[]::new));
    all = untilEss == null ? all : all.untilEss(untilEss);
    all = maxDraws == null ? all : all.maxDraws(maxDraws);
    all = checkpoint == null ? all : all.checkpoint(checkpoint);
    all = resume == null ? all : all.resume(resume);
    if (interval == null) {
      return all;
    }
    if (file().isEmpty() || !(interval >= 0)) {
      throw new InputException(
          "--checkpoint-interval takes a time of 0 or more, and needs --checkpoint or --resume");
    }
    return all.checkpointInterval(Duration.ofNanos((long) (interval * 1e9)));
  }

  /** Splits at the commas that are outside brackets. */
  private static List<String> names(String list) {
    List<String> names = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i <= list.length(); i++) {
      if (i == list.length() || (list.charAt(i) == ',' && depth == 0)) {
        names.add(list.substring(start, i));
        start = i + 1;
      } else if (list.charAt(i) == '[' || list.charAt(i) == ']') {
        depth += list.charAt(i) == '[' ? 1 : -1;
      }
    }
    return names;
  }

  /** Where checkpoints go. */
  Optional<Path> file() {
    return Optional.ofNullable(checkpoint == null ? resume : checkpoint);
  }

  /** No other output may replace a checkpoint, nor a checkpoint an input. */
  void claim(OutputPaths outputs) {
    outputs.claim("--checkpoint", checkpoint);
    if (resume != null && (checkpoint == null || !RunFile.isSame(checkpoint, resume))) {
      outputs.claim("--resume", resume, unchecked -> {});
    }
  }

  /** What has to be known of a resumed run before its model is made. */
  record Preview(OptionalLong seed, boolean streams) {}

  /** Looks into the checkpoint that will be resumed, if any, and says so on {@code notes}. */
  Preview preview(PrintWriter notes) {
    Optional<CheckpointFile> found =
        RunFile.toResume(Optional.ofNullable(checkpoint), Optional.ofNullable(resume));
    if (found.isEmpty()) {
      return new Preview(OptionalLong.empty(), false);
    }
    try (CheckpointFile in = found.get()) {
      notes.println("Resuming from " + (resume == null ? checkpoint : resume));
      return new Preview(
          OptionalLong.of(in.integer(StoredSettings.SEED)), in.has(RunFile.STREAMING));
    }
  }
}
