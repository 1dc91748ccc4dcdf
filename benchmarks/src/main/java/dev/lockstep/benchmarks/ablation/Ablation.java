package dev.lockstep.benchmarks.ablation;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.select.Backends;
import dev.lockstep.engine.Result;
import dev.lockstep.engine.Run;
import dev.lockstep.engine.batch.Fitter;
import dev.lockstep.engine.batch.Outcome;
import dev.lockstep.engine.batch.Task;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Cancellation;
import dev.lockstep.model.access.Models;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Fits each problem under each variant, alone and in a study, and prints a line of counts for each.
 * It runs on one thread, and uses the clock only to give up on a variant that has stalled.
 */
public final class Ablation {
  /** A variant may take this many times as long as the standard policy, and two seconds more. */
  private static final int PATIENCE = 10;

  private static final long SPARE_NANOS = 2_000_000_000L;

  private Ablation() {}

  /** Takes the seeds, the fits of a study, the variants with spaces between, and the programs. */
  public static void main(String[] arguments) throws IOException {
    int seeds = Integer.parseInt(arguments[0]);
    int copies = Integer.parseInt(arguments[1]);
    List<Variant> variants =
        Stream.of(arguments[2].split(" ", -1))
            .filter(text -> !text.isEmpty())
            .map(Variant::new)
            .toList();
    for (int i = 3; i < arguments.length; i++) {
      Problem problem = Problem.read(Path.of(arguments[i]));
      measure(problem, "fit", seeds, variants, options -> alone(problem, options, seeds));
      measure(problem, "study", copies, variants, options -> inStudy(problem, options, copies));
    }
  }

  private static void measure(
      Problem problem,
      String mode,
      int fits,
      List<Variant> variants,
      Function<Options, Score> run) {
    if (fits > 0) {
      long start = System.nanoTime();
      print(problem, mode, "standard", run.apply(new Options()), start);
      long allowed = PATIENCE * (System.nanoTime() - start) + SPARE_NANOS;
      for (Variant variant : variants) {
        long begun = System.nanoTime();
        Options options =
            new Options()
                .with(
                    copy -> {
                      copy.policy = variant.policy();
                      copy.cancelled = () -> System.nanoTime() - begun > allowed;
                    });
        print(problem, mode, variant.changes(), run.apply(options), begun);
      }
    }
  }

  private static void print(Problem problem, String mode, String variant, Score score, long start) {
    System.out.printf(
        Locale.ROOT,
        "%s %s %s %d %d %d %.4g %.0f %.2f%n",
        problem.name(),
        mode,
        variant,
        score.fits(),
        score.warned(),
        score.silent(),
        score.cost(),
        score.warmup() / score.ended(),
        (System.nanoTime() - start) / 1e9);
  }

  private static Score alone(Problem problem, Options options, int seeds) {
    Score total = Score.NONE;
    for (long seed = 1; seed <= seeds; seed++) {
      try (Backend backend = Backends.open("cpu", 1)) {
        Result result =
            Run.on(backend, () -> Models.traced(problem.model()), seeded(options, seed));
        total = total.plus(Score.of(problem, result.summary()));
      } catch (CancellationException | InputException unfinished) {
        total = total.plus(Score.UNFINISHED);
      }
    }
    return total;
  }

  private static Score inStudy(Problem problem, Options options, int copies) {
    List<Score> scores = new ArrayList<>(Collections.nCopies(copies, Score.UNFINISHED));
    List<Task> tasks =
        LongStream.range(0, copies).mapToObj(id -> new Task(id, problem::model)).toList();
    Function<Outcome, Score> reader =
        outcome ->
            scores.set(
                (int) outcome.task().id(),
                outcome instanceof Outcome.Fitted fitted
                    ? Score.of(problem, fitted.summary())
                    : Score.UNFINISHED);
    try (Fitter fitter =
        new Fitter(Backends.open("cpu", 1), seeded(options, 1).with(copy -> copy.threads = 1))) {
      Cancellation.watching(options.cancelled, () -> fitter.fit(tasks, reader));
    } catch (CancellationException outOfTime) {
      // The fits that had not ended keep their score.
    }
    return scores.stream().reduce(Score.NONE, Score::plus);
  }

  private static Options seeded(Options options, long seed) {
    return options.with(copy -> copy.seed = OptionalLong.of(seed));
  }
}
