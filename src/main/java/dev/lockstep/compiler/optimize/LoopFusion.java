package dev.lockstep.compiler.optimize;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Counter;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/**
 * Merges a loop that fills a buffer into the loop that reads it element by element. The buffer then
 * dies, and with it the pass back over it that the gradient would need.
 */
public final class LoopFusion extends Rewriter {
  /** A pass over fewer elements than this is not worth the compiler's time. */
  private static final int LONG = 32;

  /** For the counter of each consumer, the producer that has moved into it. */
  private final Map<Counter, Loop> producers = new HashMap<>();

  private final Set<Counter> moved = new HashSet<>();

  private final Partner partner;

  /** Finds the position of the later loop that a loop should move into, or -1. */
  private interface Partner {
    int of(int position, List<Statement> block, Users users);
  }

  private LoopFusion(Partner partner) {
    this.partner = partner;
  }

  /** Fuses pairs of loops, or gives nothing when there are none to fuse. */
  public static Optional<Program> once(Program program) {
    return new LoopFusion(LoopFusion::consumerOf).fuse(program);
  }

  /**
   * Merges long loops that add to the same elements, such as a prior's and a transform's in a
   * gradient, which then make one pass over them.
   */
  public static Program ofSiblings(Program program) {
    boolean hasLongLoops = program.body().stream().filter(LoopFusion::isLong).count() > 1;
    return hasLongLoops
        ? new LoopFusion(LoopFusion::siblingOf)
            .fuse(program)
            .map(LoopFusion::ofSiblings)
            .orElse(program)
        : program;
  }

  private Optional<Program> fuse(Program program) {
    Program fused = rewrite(program);
    return moved.isEmpty() ? Optional.empty() : Optional.of(fused);
  }

  @Override
  protected void block(List<Statement> block) {
    Users users = new Users(block);
    // Moves may not overlap, as each was judged with the others still in place.
    int next = 0;
    while (next < block.size()) {
      int consumer = block.get(next) instanceof Loop ? partner.of(next, block, users) : -1;
      if (consumer >= 0) {
        Loop producer = (Loop) block.get(next);
        producers.put(((Loop) block.get(consumer)).counter(), producer);
        moved.add(producer.counter());
      }
      next = Math.max(next, consumer) + 1;
    }
    super.block(block);
  }

  /** The first statement that depends on a loop, provided that all which do can fuse with it. */
  private static int consumerOf(int position, List<Statement> block, Users users) {
    Loop producer = (Loop) block.get(position);
    Accesses made = users.at(position);
    // A recurrence stays apart, so that a GPU can still split the other loop across threads.
    if (!made.areIndependentAcross(producer)) {
      return -1;
    }
    int first = -1;
    for (Buffer buffer : made.buffers()) {
      for (int later : users.dependents(position, buffer)) {
        Accesses used = users.at(later);
        if (!(block.get(later) instanceof Loop consumer)
            || !consumer.count().equals(producer.count())
            || !used.areIndependentAcross(consumer)
            || !inStep(buffer, producer, made, consumer, used)) {
          return -1;
        }
        first = first < 0 ? later : Math.min(first, later);
      }
    }
    return first;
  }

  /** The next loop that adds in step with one, if nothing up to there depends on that one. */
  private static int siblingOf(int position, List<Statement> block, Users users) {
    Loop loop = (Loop) block.get(position);
    Accesses own = users.at(position);
    if (!isLong(loop) || !own.areIndependentAcross(loop)) {
      return -1;
    }
    int limit = block.size();
    for (Buffer buffer : own.buffers()) {
      List<Integer> dependents = users.dependents(position, buffer);
      limit = dependents.isEmpty() ? limit : Math.min(limit, dependents.get(0));
    }
    for (int later = position + 1; later < limit; later++) {
      Accesses used = users.at(later);
      if (block.get(later) instanceof Loop other
          && other.count().equals(loop.count())
          && used.areIndependentAcross(other)
          && own.buffers().stream()
              .anyMatch(buffer -> own.writes(buffer) && inStep(buffer, loop, own, other, used))) {
        return later;
      }
    }
    return -1;
  }

  private static boolean isLong(Statement statement) {
    return statement instanceof Loop loop
        && loop.count() instanceof Constant count
        && count.value() >= LONG;
  }

  private static boolean inStep(
      Buffer buffer, Loop producer, Accesses made, Loop consumer, Accesses used) {
    OptionalInt shift = made.shiftFrom(producer.counter(), buffer);
    return shift.isPresent() && shift.equals(used.shiftFrom(consumer.counter(), buffer));
  }

  @Override
  protected void loop(Loop loop) {
    Loop producer = producers.get(loop.counter());
    if (producer != null) {
      code.loop(
          copyOf(loop.count()),
          counter -> {
            for (Loop part : List.of(producer, loop)) {
              bind(part.counter(), counter);
              block(part.body());
            }
          });
    } else if (!moved.contains(loop.counter())) {
      super.loop(loop);
    }
  }
}
