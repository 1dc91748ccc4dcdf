package dev.lockstep.start;

import dev.lockstep.backend.Superchains;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.Unconstraining;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.DataSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Starts that the user gave, on the constrained scale. */
public final class GivenValues implements Origin {
  private final TracedModel model;
  private final List<ValueSet> sets;
  private final Superchains shares;
  private final Map<List<Parameter>, Interpreter> inverses = new HashMap<>();

  /** Divides the chains among the sets, and throws {@link InputException} if a set does not fit. */
  public GivenValues(TracedModel model, List<DataSet> values, int chains) {
    if (values.size() > chains) {
      throw new InputException(
          "there are "
              + values.size()
              + " sets of starting values, but only "
              + chains
              + (chains == 1 ? " chain" : " chains"));
    }
    this.model = model;
    sets = values.stream().map(set -> new ValueSet(model, set)).toList();
    shares = new Superchains(chains, sets.size());
  }

  /** A set of values in which entries such as x[1] and x[2] make one parameter. */
  public static DataSet joined(DataSet values, TracedModel model) {
    return ValueSet.withElementsJoined(values, model.annotations().parameters());
  }

  /**
   * The groups that nested R-hat may compare. Groups that started alike in some parameter would
   * agree in it whether or not they had converged, so then there are none: the chains make one
   * group if they have one start, and otherwise each stands alone.
   */
  public Superchains superchains() {
    ValueSet first = sets.get(0);
    long alike =
        first.given().stream()
            .filter(parameter -> sets.stream().allMatch(set -> set.agreesWith(first, parameter)))
            .count();
    if (alike == 0) {
      return shares;
    }
    boolean onePoint = first.isComplete() && alike == first.given().size();
    return new Superchains(shares.chains(), onePoint ? 1 : shares.chains());
  }

  @Override
  public int group(int chain) {
    return shares.of(chain);
  }

  @Override
  public void adjust(int chain, double[] position) {
    ValueSet set = sets.get(group(chain));
    try {
      invert(set, set.given().size(), position);
    } catch (InputException outside) {
      throw new InputException(
          culprit(set, position),
          outside.problem() + outside.location().map(at -> " (declared at " + at + ")").orElse(""));
    }
  }

  @Override
  public InputException refusal(int chain, InputException cause) {
    ValueSet set = sets.get(group(chain));
    Location first = set.location(set.given().get(0));
    String which =
        sets.size() == 1
            ? "the starting values"
            : "set " + (group(chain) + 1) + " of the starting values";
    return new InputException(
        cause.location().orElse(first == null ? null : new Location(first.file(), 0, 0)),
        "with " + which + ", " + cause.problem());
  }

  @Override
  public List<String> warnings() {
    return sets.stream().flatMap(set -> set.warnings().stream()).distinct().toList();
  }

  /** Sets the coordinates of the first {@code count} parameters that are given. */
  private void invert(ValueSet set, int count, double[] position) {
    inverses
        .computeIfAbsent(
            set.given().subList(0, count),
            given -> new Interpreter(Unconstraining.of(model, given::contains), model.data()))
        .run(set.columns(), position);
  }

  /** The place of the first value that is outside its constraint. */
  private @Nullable Location culprit(ValueSet set, double[] position) {
    for (int count = 1; count <= set.given().size(); count++) {
      try {
        invert(set, count, position);
      } catch (InputException outside) {
        return set.location(set.given().get(count - 1));
      }
    }
    return null;
  }
}
