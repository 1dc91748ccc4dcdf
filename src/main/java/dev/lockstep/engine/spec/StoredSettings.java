package dev.lockstep.engine.spec;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.chains.Archives;
import dev.lockstep.chains.Factor;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.error.InputException;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import dev.lockstep.start.GivenValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The settings in a checkpoint. A resumed run takes from there whatever it was not given, and what
 * it was given must agree, unless that only says how long to go on.
 */
public final class StoredSettings {
  public static final String SEED = "settings.seed";

  private static final String PREFIX = "settings.";
  private static final String GIVEN = "given";
  private static final String GIVEN_METRIC = "given_metric";

  /**
   * One setting, as text.
   *
   * @param read gives nothing for one that was left to its default
   */
  private record Entry(
      String name, Function<Options, Optional<String>> read, BiConsumer<Options, String> write) {}

  private static final List<Entry> BINDING =
      List.of(
          whole("chains", s -> s.chains, (s, value) -> s.chains = value),
          whole("warmup", s -> s.warmup, (s, value) -> s.warmup = value),
          whole("thin", s -> s.thin, (s, value) -> s.thin = value),
          new Entry(
              "sampler",
              s -> unless(s.sampler.description(), "auto"),
              (s, text) -> s.sampler = Algorithms.described(text)),
          real("step_size", s -> s.stepSize, (s, value) -> s.stepSize = value),
          real(
              "target_acceptance",
              s -> s.targetAcceptance,
              (s, value) -> s.targetAcceptance = value),
          new Entry(
              "metric",
              s -> unless(s.metric.form().label(), "auto"),
              (s, text) -> s.metric = text.equals(GIVEN) ? s.metric : MetricOption.named(text)),
          new Entry(
              "start",
              s -> unless(s.start.kind().name().toLowerCase(Locale.ROOT), "random"),
              (s, text) -> s.start = text.equals(GIVEN) ? s.start : startNamed(text)),
          new Entry(
              "keep",
              s -> unless(String.join(" ", s.keep), ""),
              (s, text) -> s.keep = List.of(text.split(" ", -1))),
          new Entry(
              "streaming",
              s -> unless(String.valueOf(s.streaming), "false"),
              (s, text) -> s.streaming = Boolean.parseBoolean(text)),
          new Entry(
              "save_warmup",
              s -> unless(String.valueOf(s.saveWarmup), "false"),
              (s, text) -> s.saveWarmup = Boolean.parseBoolean(text)));

  private static final List<Entry> LENGTHS =
      List.of(
          whole("draws", s -> s.draws, (s, value) -> s.draws = value),
          whole("until_ess", s -> s.untilEss, (s, value) -> s.untilEss = value),
          whole("max_draws", s -> s.maxDraws, (s, value) -> s.maxDraws = value));

  private static final List<Entry> ALL = Stream.concat(BINDING.stream(), LENGTHS.stream()).toList();

  private StoredSettings() {}

  private static Entry whole(
      String name, Function<Options, OptionalInt> read, BiConsumer<Options, OptionalInt> write) {
    return new Entry(
        name,
        s -> read.apply(s).stream().mapToObj(Integer::toString).findAny(),
        (s, text) -> write.accept(s, OptionalInt.of(Integer.parseInt(text))));
  }

  private static Entry real(
      String name,
      Function<Options, OptionalDouble> read,
      BiConsumer<Options, OptionalDouble> write) {
    return new Entry(
        name,
        s -> read.apply(s).stream().mapToObj(Double::toString).findAny(),
        (s, text) -> write.accept(s, OptionalDouble.of(Double.parseDouble(text))));
  }

  private static Optional<String> unless(String text, String usual) {
    return text.equals(usual) ? Optional.empty() : Optional.of(text);
  }

  private static StartOption startNamed(String kind) {
    return switch (kind) {
      case "prior" -> StartOption.of(StartOption.Kind.PRIOR);
      case "laplace" -> StartOption.of(StartOption.Kind.LAPLACE);
      default -> throw new InputException("no start is named '" + kind + "'");
    };
  }

  /** The options that differ from their defaults, as text. They leave out given values. */
  public static Map<String, String> entries(Options options) {
    Map<String, String> texts = new LinkedHashMap<>();
    ALL.forEach(
        entry -> entry.read().apply(options).ifPresent(text -> texts.put(entry.name(), text)));
    return Collections.unmodifiableMap(texts);
  }

  /** Stores what needs no model. */
  public static void save(CheckpointWriter out, long seed, Map<String, String> entries) {
    out.integer(SEED, seed);
    entries.forEach((name, text) -> out.text(PREFIX + name, text));
  }

  public static void save(CheckpointWriter out, RunSpec spec, TracedModel model) {
    save(out, spec.seed(), spec.entries());
    spec.request()
        .metric()
        .factor()
        .ifPresent(given -> Factor.exchange(Archives.saving(out).within(GIVEN_METRIC), given));
    List<DataSet> sets = spec.start().values();
    for (int i = 0; i < sets.size(); i++) {
      DataSet set = GivenValues.joined(sets.get(i), model);
      out.texts(startNames(i), List.copyOf(set.names()));
      for (Parameter parameter : givenIn(set, model)) {
        out.reals(startValues(i, parameter), values(set, parameter));
      }
    }
  }

  /**
   * The options, with what was left open taken from a checkpoint. The lengths may differ only if it
   * is {@code extensible}.
   */
  public static Options mergedOptions(CheckpointFile in, Options given, boolean extensible) {
    long seed = in.integer(SEED);
    if (given.seed.orElse(seed) != seed) {
      throw conflict(in, "seed", Long.toString(seed), Long.toString(given.seed.getAsLong()));
    }
    Options merged = given.with(copy -> copy.seed = OptionalLong.of(seed));
    for (Entry option : ALL) {
      Optional<String> ours = option.read().apply(given);
      Optional<String> theirs = stored(in, option);
      boolean binds = !extensible || BINDING.contains(option);
      if (binds && ours.isPresent() && !ours.equals(theirs)) {
        throw conflict(in, option.name(), theirs.orElse("the default"), ours.get());
      }
      merged = inherit(in, option, merged);
    }
    return merged;
  }

  /** The settings with which a checkpoint goes on. */
  public static Options merged(CheckpointFile in, Options given, TracedModel model) {
    Options merged = mergedOptions(in, given, true);
    if (in.has(PREFIX + "metric") && in.text(PREFIX + "metric").equals(GIVEN)) {
      merged = withGivenMetric(in, merged, model);
    }
    return in.has(startNames(0)) ? withGivenStart(in, merged, model) : merged;
  }

  private static Optional<String> stored(CheckpointFile in, Entry option) {
    return Optional.of(PREFIX + option.name()).filter(in::has).map(in::text);
  }

  private static Options inherit(CheckpointFile in, Entry option, Options settings) {
    Optional<String> text = stored(in, option);
    if (text.isEmpty() || option.read().apply(settings).isPresent()) {
      return settings;
    }
    try {
      return settings.with(copy -> option.write().accept(copy, text.get()));
    } catch (InputException | NumberFormatException e) {
      throw in.refusal("its setting " + option.name() + " cannot be used: " + e.getMessage());
    }
  }

  private static Options withGivenMetric(CheckpointFile in, Options settings, TracedModel model) {
    Factor stored =
        Factor.exchange(
            Archives.restoring(in).within(GIVEN_METRIC), Factor.identity(model.position().size()));
    if (!Arrays.equals(
        stored.entries(), settings.metric.fixed(stored.dimension()).orElse(stored).entries())) {
      throw in.refusal("it was made with other settings: the given metric differs");
    }
    return settings.with(copy -> copy.metric = MetricOption.given(stored));
  }

  private static Options withGivenStart(CheckpointFile in, Options settings, TracedModel model) {
    List<DataSet> sets = new ArrayList<>();
    for (int i = 0; in.has(startNames(i)); i++) {
      // Names that are no parameter's serve only the warning about misspelt ones.
      DataSet set = DataSet.empty();
      for (String name : in.texts(startNames(i))) {
        // The first release ignored elements such as x[1], whose zeros would now be taken for
        // values.
        if (!name.contains("[")) {
          set = set.overriddenBy(DataSet.empty().with(name, 0));
        }
      }
      for (Parameter parameter : givenIn(set, model)) {
        double[] values = in.reals(startValues(i, parameter), parameter.columns());
        set = set.overriddenBy(DataSet.empty().with(parameter.name(), sizes(parameter), values));
      }
      sets.add(set);
    }
    List<DataSet> given =
        settings.start.values().stream().map(set -> GivenValues.joined(set, model)).toList();
    if (!given.isEmpty() && !Arrays.deepEquals(table(given, model), table(sets, model))) {
      throw in.refusal("it was made with other settings: the starting values differ");
    }
    return settings.with(
        copy -> copy.start = new StartOption(StartOption.Kind.GIVEN, List.copyOf(sets)));
  }

  private static Object[] table(List<DataSet> sets, TracedModel model) {
    return sets.stream()
        .map(
            set ->
                givenIn(set, model).stream()
                    .map(p -> new Object[] {p.name(), values(set, p)})
                    .toArray())
        .toArray();
  }

  private static List<Parameter> givenIn(DataSet set, TracedModel model) {
    return model.annotations().parameters().stream()
        .filter(parameter -> parameter.columns() > 0 && set.names().contains(parameter.name()))
        .toList();
  }

  private static double[] values(DataSet set, Parameter parameter) {
    return set.reals(parameter.name(), sizes(parameter));
  }

  private static int[] sizes(Parameter parameter) {
    return parameter.sizes().stream().mapToInt(Integer::intValue).toArray();
  }

  private static String startNames(int set) {
    return "given_start." + set + ".names";
  }

  private static String startValues(int set, Parameter parameter) {
    return "given_start." + set + ".value." + parameter.name();
  }

  private static InputException conflict(
      CheckpointFile in, String name, String theirs, String ours) {
    return in.refusal(
        "it was made with other settings: "
            + name.replace('_', ' ')
            + " was "
            + theirs
            + ", and is now "
            + ours);
  }
}
