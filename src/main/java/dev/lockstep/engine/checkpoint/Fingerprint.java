package dev.lockstep.engine.checkpoint;

import dev.lockstep.backend.Programs;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.io.checkpoint.CheckpointFile;
import dev.lockstep.io.checkpoint.CheckpointWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Knows a model and its data by what they compute: their names, and their log density and reported
 * values at a few points. Unlike a hash of the text or the code, this outlasts a new comment, a new
 * file format and a new compiler. Random generated quantities count only within one {@link Edition}
 * of the generators.
 */
public final class Fingerprint {
  private static final int FIRST_PROBES = 3;
  private static final int MOST_ATTEMPTS = 30;
  private static final int MOST_PROBES = 64;

  // Relative. Both are far above what reordering a model's arithmetic does.
  private static final double DENSITY_TOLERANCE = 1e-11;
  private static final double VALUE_TOLERANCE = 1e-8;

  /**
   * Another release may have more accurate functions, so both are this much wider for its files.
   */
  private static final double LENIENCE = 1000;

  private static final String OTHER = "it is from another model or data set: ";

  private final CompiledModel model;
  private final List<Probe> probes = new ArrayList<>();
  private boolean shifted;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Probe(double[] position, double logDensity, double[] values) {}

  private Fingerprint(CompiledModel model) {
    this.model = model;
  }

  /** A fingerprint at arbitrary points, which lie in the support if a few attempts find such. */
  public static Fingerprint of(CompiledModel model) {
    Fingerprint print = new Fingerprint(model);
    SplittableRandom random = new SplittableRandom(1);
    HostModel host = new HostModel(model);
    for (int left = MOST_ATTEMPTS; print.probes.size() < FIRST_PROBES; left--) {
      double[] position = random.doubles(model.dimension(), -1, 1).toArray();
      for (Parameter each : model.source().annotations().integerParameters()) {
        int first = each.firstCoordinate();
        Arrays.fill(
            position,
            first,
            first + each.coordinates(),
            (double) each.integers().orElseThrow().low());
      }
      if (left <= FIRST_PROBES - print.probes.size()
          || Double.isFinite(host.logDensity(position))) {
        print.add(position);
      }
    }
    return print;
  }

  /** Adds a point, such as a chain's: the arbitrary ones may all lie outside the support. */
  public void add(double[] position) {
    double[] values = new double[model.source().columns().size()];
    Interpreter report = new Interpreter(model.report(), model.data());
    report.setUniforms(Interpreter.stream(1));
    report.run(position, values);
    probes.add(new Probe(position, new HostModel(model).plainLogDensity(position), values));
  }

  /** Whether the log density may have moved since the checkpoint was written. */
  public boolean isShifted() {
    return shifted;
  }

  public void save(CheckpointWriter out) {
    out.texts("model.columns", model.source().columns())
        .integer("model.dimension", model.dimension())
        .integer("model.probes", probes.size());
    for (int i = 0; i < probes.size(); i++) {
      Probe probe = probes.get(i);
      out.reals(entry(i, "position"), probe.position())
          .real(entry(i, "log_density"), probe.logDensity())
          .reals(entry(i, "values"), probe.values());
    }
  }

  public static boolean isIn(CheckpointFile in) {
    return in.has("model.probes");
  }

  /** Refuses a checkpoint whose model has other variables. */
  public static void requireSameShape(CheckpointFile in, TracedModel model) {
    List<String> stored = in.texts("model.columns");
    List<String> columns = model.columns();
    for (int i = 0; i < Math.max(stored.size(), columns.size()); i++) {
      String theirs = i < stored.size() ? stored.get(i) : "nothing more";
      String ours = i < columns.size() ? columns.get(i) : "nothing more";
      if (!theirs.equals(ours)) {
        throw in.refusal(OTHER + "it has " + theirs + " where this model has " + ours);
      }
    }
    if (in.integer("model.dimension") != model.position().size()) {
      throw in.refusal(OTHER + "its parameters have another number of coordinates");
    }
  }

  /** Takes a model's fingerprint at a checkpoint's points, and refuses it if they differ. */
  public static Fingerprint verified(CheckpointFile in, CompiledModel model) {
    Fingerprint print = new Fingerprint(model);
    int count = in.integer("model.probes", 1, MOST_PROBES);
    double[] stored = new double[count];
    for (int i = 0; i < count; i++) {
      print.add(in.reals(entry(i, "position"), model.dimension()));
      stored[i] = in.real(entry(i, "log_density"));
    }
    boolean same = Edition.isSame(in);
    double lenience = same ? 1 : LENIENCE;
    print.requireSameDensity(in, stored, lenience * DENSITY_TOLERANCE);
    print.shifted |= !same;
    double tolerance = lenience * VALUE_TOLERANCE;
    int comparable =
        Edition.hasSameGenerators(in) || !Programs.draws(model.report())
            ? model.source().columns().size()
            : model.source().firstGenerated();
    for (int i = 0; i < count; i++) {
      double[] values = print.probes.get(i).values();
      double[] theirs = in.reals(entry(i, "values"), values.length);
      for (int k = 0; k < comparable; k++) {
        double size = Math.min(Math.abs(values[k]), Math.abs(theirs[k]));
        if (!agree(values[k], theirs[k], tolerance * (size + tolerance))) {
          throw in.refusal(
              OTHER
                  + model.source().columns().get(k)
                  + " has another value at the same parameters");
        }
      }
    }
    return print;
  }

  /** A constant term changes no posterior, and a later compiler may drop one. */
  private void requireSameDensity(CheckpointFile in, double[] stored, double tolerance) {
    Probe base =
        probes.stream()
            .min(Comparator.comparingDouble(p -> Math.abs(p.logDensity())))
            .orElseThrow();
    double ours = base.logDensity();
    double theirs = stored[probes.indexOf(base)];
    double shift = Double.isFinite(ours - theirs) ? ours - theirs : 0;
    for (int i = 0; i < stored.length; i++) {
      double here = probes.get(i).logDensity();
      double size = 1 + Math.min(Math.abs(here), Math.abs(stored[i])) + Math.abs(shift);
      if (!agree(here - shift, stored[i], tolerance * size)) {
        throw in.refusal(OTHER + "its log density differs at the same parameters");
      }
    }
    shifted = Math.abs(shift) > tolerance * (1 + Math.abs(ours));
  }

  private static boolean agree(double a, double b, double tolerance) {
    return Double.compare(a, b) == 0 || (Double.isFinite(a - b) && Math.abs(a - b) <= tolerance);
  }

  private static String entry(int probe, String name) {
    return "model.probe." + probe + "." + name;
  }
}
