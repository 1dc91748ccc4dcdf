package dev.lockstep.engine.spec;

import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import dev.lockstep.sampler.Auto;
import dev.lockstep.sampler.Chees;
import dev.lockstep.sampler.Independence;
import dev.lockstep.sampler.Mala;
import dev.lockstep.sampler.Meads;
import dev.lockstep.sampler.Nuts;
import dev.lockstep.sampler.RandomWalk;
import dev.lockstep.sampler.StaticHmc;
import dev.lockstep.sampler.Tempering;
import dev.lockstep.sampler.gibbs.Componentwise;
import dev.lockstep.sampler.gibbs.SliceSampling;
import java.util.List;
import java.util.OptionalInt;

/** The samplers that have a name. Listing one here gives it to every front end. */
public final class Algorithms {
  private static final List<Algorithm> NAMED =
      List.of(
          new Auto(),
          new Chees(),
          new Nuts(),
          new StaticHmc(OptionalInt.empty()),
          new Meads(),
          new Mala(),
          new RandomWalk(),
          new Independence(),
          Componentwise.ALGORITHM,
          SliceSampling.ALGORITHM,
          new Tempering());

  private Algorithms() {}

  public static List<String> names() {
    return NAMED.stream().map(Algorithm::name).toList();
  }

  /** Throws an {@link InputException} for a name that is not among the {@link #names}. */
  public static Algorithm named(String name) {
    if (!names().contains(name)) {
      throw new InputException(
          "no sampler is named '" + name + "'; choose from " + String.join(", ", names()));
    }
    return NAMED.get(names().indexOf(name));
  }

  /** The reverse of {@link Algorithm#description}, for one that has none of the user's code. */
  public static Algorithm described(String description) {
    String[] words = description.split(" ", 2);
    if (!names().contains(words[0])) {
      throw new InputException("the sampler " + description + " must be given again");
    }
    Algorithm algorithm = named(words[0]);
    return words.length == 1 ? algorithm : algorithm.withOption(Integer.parseInt(words[1]));
  }
}
