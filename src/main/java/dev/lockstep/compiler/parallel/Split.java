package dev.lockstep.compiler.parallel;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a loop's iterations can be dealt out to workers.
 *
 * @param diverted the additions that go to a partial instead of their buffer
 * @param owned the outer buffers that iterations write directly, each to elements of its own
 * @param scratch the buffers that the loop declares, of which each worker needs a copy
 */
public record Split(
    List<Partial> partials, Map<Store, Partial> diverted, Set<Buffer> owned, Set<Buffer> scratch) {

  /** The buffers of which each worker has a copy. */
  public List<Buffer> perWorker() {
    return Stream.concat(scratch.stream(), partials.stream().map(Partial::sums)).toList();
  }

  /**
   * One worker's total of what several iterations add to the same elements.
   *
   * @param sums stands for the elements of {@code target} from {@code first} on, or else for the
   *     one at {@code fixedIndex}
   * @param fixedIndex an index that is defined outside the loop, if the additions all have it
   */
  public record Partial(Buffer target, Buffer sums, int first, @Nullable Value fixedIndex) {}
}
