package dev.lockstep.engine.checkpoint;

import dev.lockstep.error.InputException;
import dev.lockstep.io.checkpoint.CheckpointFile;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Chooses the checkpoint that a run or a study goes on from. Unfinished work is never overwritten:
 * it is resumed, asked or not, or else the call is refused.
 *
 * @param newest the latest version of the kind that the caller reads
 */
public record Resumption(String kind, int newest, Predicate<CheckpointFile> isUnfinished) {
  /**
   * Opens that checkpoint, if there is one.
   *
   * @param target where checkpoints are to be written
   * @param source what was asked to be resumed
   */
  public Optional<CheckpointFile> choose(Optional<Path> target, Optional<Path> source) {
    if (source.isEmpty()) {
      return target.flatMap(this::unfinished);
    }
    if (target.isPresent() && RunFile.isSame(target.get(), source.get())) {
      return target.filter(file -> !RunFile.isVacant(file)).map(this::open);
    }
    Optional<CheckpointFile> inTheWay = target.flatMap(this::unfinished);
    if (inTheWay.isPresent()) {
      inTheWay.get().close();
      throw new InputException(
          target.orElseThrow() + " holds an unfinished " + kind + "; resume that, or delete it");
    }
    return source.map(this::open);
  }

  private CheckpointFile open(Path file) {
    return CheckpointFile.open(file, kind, newest);
  }

  private Optional<CheckpointFile> unfinished(Path file) {
    if (RunFile.isVacant(file)) {
      return Optional.empty();
    }
    try (CheckpointFile in = open(file)) {
      if (!isUnfinished.test(in)) {
        return Optional.empty();
      }
    } catch (InputException refusal) {
      throw RunFile.inTheWay(refusal);
    }
    return Optional.of(open(file));
  }
}
