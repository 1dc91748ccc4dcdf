package dev.lockstep.io.draws;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lockstep.diagnostics.engine.Facts;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.csv.Cells;
import dev.lockstep.io.data.ValueWords;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What a file of ours says of its draws, under keys that are the same in every format. It has no
 * times, so that a seed repeats a file exactly. A reader passes over keys that it does not know.
 */
final class Provenance {
  /** It rises only when an older reader would misread a file. */
  static final int FORMAT = 1;

  /** Sets our keys apart, in formats that have keys of their own. */
  static final String PREFIX = "lockstep_";

  private static final String WARNING = "warning_";
  private static final String SETTING = "setting_";
  private static final String NAME = "name_";

  private final Map<String, String> fields;
  private final Location place;

  private Provenance(Map<String, String> fields, Location place) {
    this.fields = fields;
    this.place = place;
  }

  /** The keys of a sample, with values that are Longs, Doubles or text. */
  static Map<String, Object> describe(Sample sample, List<ArrayVariable> variables) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("format", (long) FORMAT);
    fields.put("chains", (long) sample.superchains().chains());
    fields.put("superchains", (long) sample.superchains().count());
    fields.put("kept", (long) sample.values().draws().length());
    sample.maxTreeDepth().ifPresent(depth -> fields.put("max_depth", (long) depth));
    sample.run().ifPresent(run -> describe(run, fields));
    for (int i = 0; i < sample.warnings().size(); i++) {
      fields.put(WARNING + (i + 1), sample.warnings().get(i));
    }
    variables.stream()
        .filter(variable -> !variable.storedName().equals(variable.pattern()))
        .forEach(variable -> fields.put(NAME + variable.storedName(), variable.pattern()));
    return fields;
  }

  private static void describe(Facts run, Map<String, Object> fields) {
    fields.put("seed", run.seed);
    fields.put("sampler", run.sampler);
    fields.put("backend", run.backend);
    fields.put("lanes", (long) run.lanes);
    fields.put("warmup", (long) run.warmup);
    fields.put("draws", (long) run.draws);
    fields.put("thin", (long) run.thin);
    fields.put("step_size", run.stepSize);
    fields.put("metric", run.metric);
    fields.put("stragglers", (long) run.stragglers);
    fields.put("gradients", run.gradients);
    fields.put("divergences", run.divergences);
    fields.put("acceptance", run.acceptance);
    fields.put("warmup_gradients", run.warmupGradients);
    if (run.interrupted) {
      fields.put("interrupted", 1L);
    }
    if (!run.integers.isEmpty()) {
      fields.put("integers", String.join(" ", new TreeSet<>(run.integers)));
    }
    new TreeMap<>(run.settings).forEach((name, text) -> fields.put(SETTING + name, text));
  }

  /** A value as one word, without anything that CSV or a spreadsheet gives a meaning to. */
  static String encode(Object value) {
    return value instanceof Double number
        ? Cells.real(number)
        : URLEncoder.encode(value.toString(), UTF_8);
  }

  static String decode(String word, Location place) {
    try {
      return URLDecoder.decode(word, UTF_8);
    } catch (IllegalArgumentException e) {
      throw new InputException(place, "the note " + ValueWords.quote(word) + " is damaged");
    }
  }

  /** What keys without their prefix say, unless the file is another sampler's. */
  static Optional<Provenance> read(Map<String, String> fields, Location place) {
    if (!fields.containsKey("format")) {
      return Optional.empty();
    }
    Provenance provenance = new Provenance(fields, place);
    int format = provenance.count("format");
    if (format > FORMAT) {
      throw new InputException(
          place,
          ("this file has format " + format + ", and this Lockstep reads up to format " + FORMAT)
              + "; use a newer Lockstep");
    }
    if (provenance.superchains() > provenance.chains()) {
      throw provenance.damaged("superchains");
    }
    return Optional.of(provenance);
  }

  int chains() {
    return count("chains");
  }

  int superchains() {
    return count("superchains");
  }

  /** The draws of each chain after warm-up and thinning. */
  int kept() {
    return count("kept");
  }

  OptionalInt maxTreeDepth() {
    return fields.containsKey("max_depth")
        ? OptionalInt.of(count("max_depth"))
        : OptionalInt.empty();
  }

  /** The sampler's own warnings, which the draws cannot show. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    while (fields.containsKey(WARNING + (warnings.size() + 1))) {
      warnings.add(text(WARNING + (warnings.size() + 1)));
    }
    return warnings;
  }

  /** The name of the variable that the file stores under a name. */
  String originalName(String storedName) {
    return fields.getOrDefault(NAME + storedName, storedName);
  }

  /** The words of a key that lists some. */
  Set<String> words(String key) {
    return fields.containsKey(key) ? Set.copyOf(List.of(text(key).split(" ", -1))) : Set.of();
  }

  Optional<Facts> run() {
    if (!fields.containsKey("seed")) {
      return Optional.empty();
    }
    Facts run =
        new Facts()
            .backend(text("backend"), count("lanes"))
            .sampler(text("sampler"), whole("seed"))
            .chains(chains(), superchains())
            .iterations(value("warmup", Integer::valueOf), count("draws"), count("thin"))
            .tuning(real("step_size"), text("metric"), value("stragglers", Integer::valueOf))
            .sampling(whole("gradients"), whole("divergences"), real("acceptance"))
            .seconds(Double.NaN, Double.NaN, Double.NaN);
    run.warmupGradients = whole("warmup_gradients");
    run.interrupted = fields.containsKey("interrupted");
    run.integers = words("integers");
    run.settings =
        fields.keySet().stream()
            .filter(key -> key.startsWith(SETTING))
            .collect(Collectors.toMap(key -> key.substring(SETTING.length()), this::text));
    return Optional.of(run);
  }

  boolean isOfSameRun(Provenance other) {
    return fields.equals(other.fields);
  }

  private int count(String key) {
    int count = value(key, Integer::valueOf);
    if (count < 1) {
      throw damaged(key);
    }
    return count;
  }

  private long whole(String key) {
    return value(key, Long::valueOf);
  }

  private double real(String key) {
    return value(key, word -> ValueWords.value(word).orElseGet(() -> Double.parseDouble(word)));
  }

  private <T> T value(String key, Function<String, T> parser) {
    try {
      return parser.apply(text(key));
    } catch (NumberFormatException e) {
      throw damaged(key);
    }
  }

  private String text(String key) {
    String text = fields.get(key);
    if (text == null) {
      throw damaged(key);
    }
    return text;
  }

  private InputException damaged(String key) {
    return new InputException(place, "Lockstep's note of the " + key + " is missing or damaged");
  }
}
