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
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * The settings in a checkpoint. A resumed run takes from there whatever it was not given, and what
 * it was given must agree, unless that only says how long to go on.
 */
public final class StoredSettings {
  public static final String SEED = "settings.seed";

  private static final String PREFIX = "settings.";
  private static final String GIVEN = "given";
  private static final String GIVEN_METRIC = "given_metric";

  /** These say only how long to go on, so a run may be resumed with others. */
  private static final List<String> LENGTHS = List.of("draws", "until_ess", "max_draws");

  private StoredSettings() {}

  /** The options that differ from their defaults, as text. They leave out given values. */
  public static Map<String, String> entries(Options options) {
    Map<String, String> texts = texts(options);
    Map<String, String> defaults = texts(new Options());
    texts.entrySet().removeAll(defaults.entrySet());
    return Collections.unmodifiableMap(texts);
  }

  private static Map<String, String> texts(Options options) {
    Map<String, String> texts = new LinkedHashMap<>();
    texts.put("chains", text(options.chains));
    texts.put("warmup", text(options.warmup));
    texts.put("thin", text(options.thin));
    texts.put("sampler", options.sampler.description());
    texts.put("step_size", text(options.stepSize));
    texts.put("target_acceptance", text(options.targetAcceptance));
    texts.put("metric", options.metric.form().label());
    texts.put("start", options.start.kind().name().toLowerCase(Locale.ROOT));
    texts.put("keep", String.join(" ", options.keep));
    texts.put("streaming", String.valueOf(options.streaming));
    texts.put("save_warmup", String.valueOf(options.saveWarmup));
    texts.put("draws", text(options.draws));
    texts.put("until_ess", text(options.untilEss));
    texts.put("max_draws", text(options.maxDraws));
    return texts;
  }

  private static String text(OptionalInt value) {
    return value.isPresent() ? String.valueOf(value.getAsInt()) : "";
  }

  private static String text(OptionalDouble value) {
    return value.isPresent() ? String.valueOf(value.getAsDouble()) : "";
  }

  /** The reverse of {@link #texts}, for one entry. */
  private static void parse(Options options, String name, String text) {
    switch (name) {
      case "chains" -> options.chains = OptionalInt.of(Integer.parseInt(text));
      case "warmup" -> options.warmup = OptionalInt.of(Integer.parseInt(text));
      case "thin" -> options.thin = OptionalInt.of(Integer.parseInt(text));
      case "sampler" -> options.sampler = Algorithms.described(text);
      case "step_size" -> options.stepSize = OptionalDouble.of(Double.parseDouble(text));
      case "target_acceptance" ->
          options.targetAcceptance = OptionalDouble.of(Double.parseDouble(text));
      case "metric" ->
          options.metric = text.equals(GIVEN) ? options.metric : MetricOption.named(text);
      case "start" -> options.start = text.equals(GIVEN) ? options.start : startNamed(text);
      case "keep" -> options.keep = List.of(text.split(" ", -1));
      case "streaming" -> options.streaming = Boolean.parseBoolean(text);
      case "save_warmup" -> options.saveWarmup = Boolean.parseBoolean(text);
      case "draws" -> options.draws = OptionalInt.of(Integer.parseInt(text));
      case "until_ess" -> options.untilEss = OptionalInt.of(Integer.parseInt(text));
      case "max_draws" -> options.maxDraws = OptionalInt.of(Integer.parseInt(text));
      default -> throw new IllegalArgumentException(name);
    }
  }

  private static StartOption startNamed(String kind) {
    return switch (kind) {
      case "prior" -> StartOption.of(StartOption.Kind.PRIOR);
      case "laplace" -> StartOption.of(StartOption.Kind.LAPLACE);
      default -> throw new InputException("no start is named '" + kind + "'");
    };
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
    Map<String, String> ours = entries(given);
    for (String name : texts(given).keySet()) {
      String theirs = in.has(PREFIX + name) ? in.text(PREFIX + name) : null;
      String own = ours.get(name);
      if (own != null && !own.equals(theirs) && !(extensible && LENGTHS.contains(name))) {
        throw conflict(in, name, Objects.requireNonNullElse(theirs, "the default"), own);
      }
      try {
        merged =
            own != null || theirs == null ? merged : merged.with(copy -> parse(copy, name, theirs));
      } catch (InputException | NumberFormatException e) {
        throw in.refusal("its setting " + name + " cannot be used: " + e.getMessage());
      }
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
        // The first release ignored elements such as x[1], so their zeros are no values.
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
        "it was made with other settings: %s was %s, and is now %s"
            .formatted(name.replace('_', ' '), theirs, ours));
  }
}
