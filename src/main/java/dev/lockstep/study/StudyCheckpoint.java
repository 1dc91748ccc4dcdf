package dev.lockstep.study;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.engine.checkpoint.Edition;
import dev.lockstep.engine.checkpoint.Fingerprint;
import dev.lockstep.engine.checkpoint.Resumption;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.StoredSettings;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import dev.lockstep.io.checkpoint.Undelivered;
import dev.lockstep.model.access.Models;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes the finished fits of a study, and reads them back only for the same study. Fits are
 * independent, so nothing else is state.
 *
 * <p>Each fit carries the {@link Identity} of its data set. The first that succeeded is the witness
 * for the rest: the model is known by its {@link Fingerprint} on that data set. Nothing here needs
 * the same arithmetic, so a later version or another backend goes on, with a warning.
 */
final class StudyCheckpoint {
  private static final String KIND = "study";
  private static final int VERSION = 1;
  private static final String FINISHED = "finished";
  private static final String PAGES = "pages";
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Study study;
  private final Options options;
  private @Nullable Witness witness;
  private Optional<String> warning = Optional.empty();

  /** The first fit that did not fail, with the data that it was made from. */
  private record Witness(Replicate replicate, Fingerprint model) {}

  StudyCheckpoint(Study study, Options options) {
    this.study = study;
    this.options = options;
  }

  /** Opens the checkpoint that a study goes on from, if any. */
  static Optional<CheckpointFile> toResume(Options options) {
    return new Resumption(KIND, VERSION, StudyCheckpoint::isUnfinished)
        .choose(options.checkpoint, options.resume);
  }

  private static boolean isUnfinished(CheckpointFile in) {
    return (in.integer(FINISHED) == 0 || Undelivered.marks(in)) && in.integer(PAGES) > 0;
  }

  /** Takes note of a finished fit. They come in order. */
  void note(Replicate replicate, ReplicateFit fit) {
    if (witness == null && !failed(fit)) {
      // No fit can be resumed without a witness, so an interrupt waits for it.
      witness =
          Cancellation.finishing(
              PATIENCE,
              () -> new Witness(replicate, Fingerprint.of(Compiler.compile(bind(replicate)))));
    }
  }

  private static boolean failed(ReplicateFit fit) {
    return fit.status() == ReplicateFit.Status.FAILED;
  }

  private TracedModel bind(Replicate replicate) {
    return Models.traced(new Job(study, replicate, options).bind());
  }

  /** What to tell of a resumed study that will not have the bits of an unbroken one. */
  Optional<String> warning() {
    return warning;
  }

  void write(Path file, Spool fits, boolean finished) {
    CheckpointWriter.replace(
        file,
        KIND,
        VERSION,
        out -> {
          Edition.save(out);
          StoredSettings.save(out, options.seed.orElseThrow(), StoredSettings.entries(options));
          out.integer(FINISHED, finished ? 1 : 0)
              .real("interval", study.level)
              .integer("shared_data", new Digest().add(study.shared).value())
              .integer(PAGES, fits.pages());
          if (witness != null) {
            witness.model().save(out);
            // Given data is given again, but a simulator may not make the same.
            Numbers.write(
                out,
                witness.replicate().design == null ? DataSet.empty() : witness.replicate().data);
          }
          fits.forEach((page, number) -> page.write(out, number));
        });
  }

  /** Checks a checkpoint against the study, copies its fits, and passes over their data sets. */
  void restore(CheckpointFile saved, Fitting fitting, Spool spool) {
    if (saved.real("interval") != study.level) {
      throw saved.refusal("its intervals have the probability " + saved.real("interval"));
    }
    if (saved.integer("shared_data") != new Digest().add(study.shared).value()) {
      throw saved.refusal("it is from other data: what the data sets share has changed");
    }
    // Without a witness all fits failed, perhaps for a mistake that is now mended. They are made
    // again.
    int pages = Fingerprint.isIn(saved) ? saved.integer(PAGES, 0, Integer.MAX_VALUE) : 0;
    boolean sameGenerators = Edition.hasSameGenerators(saved);
    for (int number = 0; number < pages; number++) {
      if (Thread.currentThread().isInterrupted()) {
        throw Fitting.cancellation();
      }
      FitPage page = FitPage.read(saved, number);
      List<ReplicateFit> fits = page.fits();
      List<Replicate> replicates = new ArrayList<>();
      for (int i = 0; i < fits.size(); i++) {
        Optional<Replicate> replicate = fitting.next();
        if (replicate.isEmpty() || !page.identity(i).isOf(replicate.get(), sameGenerators)) {
          throw saved.refusal(
              "it is from other data: data set "
                  + fits.get(i).id()
                  + (replicate.isEmpty() ? " is missing" : " has changed or moved")
                  + "; data sets may only be added after the last");
        }
        replicates.add(replicate.get());
        if (witness == null && !failed(fits.get(i))) {
          witness = verified(saved, replicate.get());
          warning = compare(saved, replicate.get(), fits.get(i), fitting);
        }
      }
      // The next checkpoint is of this edition, so it takes this one's sketches.
      spool.add(FitPage.of(replicates, fits));
    }
  }

  private Witness verified(CheckpointFile saved, Replicate present) {
    Replicate past = present.withData(present.data.overriddenBy(Numbers.read(saved)));
    CompiledModel model;
    try {
      model = Compiler.compile(bind(past));
    } catch (InputException e) {
      throw saved.refusal(
          "it is from another model, since this one fails on data set "
              + past.id
              + ": "
              + e.getMessage());
    }
    Fingerprint.requireSameShape(saved, model.source());
    return new Witness(past, Fingerprint.verified(saved, model));
  }

  /**
   * Any difference in the device, the starts or the arithmetic shows in a fit that is made again.
   */
  private static Optional<String> compare(
      CheckpointFile saved, Replicate replicate, ReplicateFit fit, Fitting fitting) {
    if (!Edition.isSame(saved)) {
      return Optional.of(Edition.warning(saved));
    }
    List<Replicate> alone = List.of(replicate);
    return FitPage.of(alone, fitting.fitAll(alone, () -> false))
            .matches(FitPage.of(alone, List.of(fit)))
        ? Optional.empty()
        : Optional.of(
            "Data set "
                + fit.id()
                + " now gives another fit than the checkpoint holds, as it does with another backend,"
                + " start, metric or version of Lockstep; the finished fits are kept, but the rest do not"
                + " have the bits of an unbroken study.");
  }
}
