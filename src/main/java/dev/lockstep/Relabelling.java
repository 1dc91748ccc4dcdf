package dev.lockstep;

import static java.util.Objects.requireNonNull;

import dev.lockstep.engine.draws.LabelPermutation;
import dev.lockstep.error.InputException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How to undo label switching in a mixture: each draw's components are renumbered so that one
 * vector increases. Variables that are not named here stay as they are. It is immutable.
 *
 * <pre>{@code
 * fit.relabel(Relabelling.orderedBy("mu").permuting("sigma").permuting("weight").indicator("z", 1))
 * }</pre>
 */
public final class Relabelling {
  private final String key;
  private final Map<String, List<Integer>> axes;
  private final Map<String, Integer> firstLabels;

  private Relabelling(
      String key, Map<String, List<Integer>> axes, Map<String, Integer> firstLabels) {
    this.key = key;
    this.axes = axes;
    this.firstLabels = firstLabels;
  }

  /** Orders by a vector that has an element for each component, and permutes that vector. */
  public static Relabelling orderedBy(String variable) {
    return new Relabelling(variable, Map.of(variable, List.of(0)), Map.of());
  }

  /**
   * Also permutes a variable that is indexed by component.
   *
   * @param dimensions those that run over the components, counted from 0, such as 0 and 1 for a
   *     transition matrix; by default, the first
   */
  public Relabelling permuting(String variable, int... dimensions) {
    List<Integer> chosen =
        dimensions.length == 0 ? List.of(0) : Arrays.stream(dimensions).distinct().boxed().toList();
    return new Relabelling(key, plus(axes, variable, chosen), firstLabels);
  }

  /**
   * Also renumbers a variable whose values name components.
   *
   * @param firstLabel the value that stands for the first component, usually 0 or 1
   */
  public Relabelling indicator(String variable, int firstLabel) {
    return new Relabelling(key, axes, plus(firstLabels, variable, firstLabel));
  }

  private static <T> Map<String, T> plus(Map<String, T> map, String variable, T value) {
    Map<String, T> larger = new HashMap<>(map);
    T earlier = larger.put(requireNonNull(variable), value);
    if (earlier != null && !earlier.equals(value)) {
      throw new InputException(variable + " is relabelled in two different ways");
    }
    return larger;
  }

  LabelPermutation.Rule rule() {
    return new LabelPermutation.Rule(key, axes, firstLabels);
  }
}
