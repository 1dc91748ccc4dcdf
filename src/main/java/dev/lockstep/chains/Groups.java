package dev.lockstep.chains;

import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Tile;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.lanes.LimitMarks;
import dev.lockstep.compiler.lanes.OwnData;
import dev.lockstep.error.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The lanes of an ensemble, divided into equal groups of consecutive lanes. The chains of a group
 * sample one posterior and share one adaptation. A fit is one group, and a study runs many at once.
 *
 * <p>All groups run the same kernels. Host code looks only at the {@linkplain #active active} ones,
 * and what it does for a group depends on that group alone. So a group's bits never depend on its
 * neighbours.
 */
public final class Groups {
  private final Ensemble ensemble;
  private final CompiledModel code;
  private final int count;
  private final int size;
  private final @Nullable OwnData layout;
  private final @Nullable HostValues data;
  private final HostValues activeFlags;
  private final HostValues pausingFlags;
  private final List<HostValues> changed = new ArrayList<>();
  private final IdentityHashMap<Program, Kernel> kernels = new IdentityHashMap<>();
  private final List<Step> saves = new ArrayList<>();
  private final List<Step> restores = new ArrayList<>();
  private final BitSet paused = new BitSet();
  private final Map<Integer, InputException> failures = new HashMap<>();
  private final long[] gradients;
  private final Optional<LimitWatch> limits;
  private List<CompiledModel> models;
  private int[] active = {0};

  private Groups(Ensemble ensemble, CompiledModel code, int count, @Nullable OwnData layout) {
    this.ensemble = ensemble;
    this.code = code;
    this.count = count;
    this.layout = layout;
    size = ensemble.chains() / count;
    models = List.of(code);
    gradients = new long[count];
    data = layout == null ? null : values(layout.rows());
    activeFlags = values(1);
    pausingFlags = values(1);
    activeFlags.set(0, 1);
    limits = LimitWatch.of(this);
  }

  /** One group, whose data, metric and trajectory length the backend holds once for all lanes. */
  public static Groups single(Ensemble ensemble, CompiledModel model) {
    return new Groups(ensemble, model, 1, null);
  }

  /** Room for so many data sets that share their code. Each lane holds its own copy of the rest. */
  public static Groups sharing(Ensemble ensemble, CompiledModel code, OwnData layout, int count) {
    return new Groups(ensemble, code, count, layout);
  }

  /** Gives the first groups their data sets, and the seeds that select their random numbers. */
  public void load(List<CompiledModel> dataSets, long[] seeds) {
    models = dataSets;
    int[] ids = new int[ensemble.chains()];
    for (int group = 0; group < count; group++) {
      // A spare group gets valid data too, since zeros may make a loop run to its limit.
      int source = Math.min(group, dataSets.size() - 1);
      requireNonNull(data).set(group, requireNonNull(layout).pack(dataSets.get(source).data()));
      for (int lane = 0; lane < size; lane++) {
        ids[group * size + lane] = (Long.hashCode(seeds[source]) + lane) & Integer.MAX_VALUE;
      }
    }
    ensemble.setChainIds(ids);
    Arrays.fill(gradients, 0);
    failures.clear();
    paused.clear();
    updateActive();
    limits.ifPresent(LimitWatch::reset);
  }

  /** Present if a limit of Lockstep's may reject a proposal. */
  public Optional<LimitWatch> limits() {
    return limits;
  }

  /** Whether each lane holds its own data, metric and trajectory length. */
  public boolean shareLanes() {
    return layout != null;
  }

  public int count() {
    return count;
  }

  /** The lanes of one group. */
  public int size() {
    return size;
  }

  /** The model that kernels are made from. In shared lanes it has only the data common to all. */
  public CompiledModel code() {
    return code;
  }

  /** A group's model with all its data, for work on the host. */
  public CompiledModel model(int group) {
    return models.get(group);
  }

  /** The groups that have neither failed nor paused, in order. The array is never changed. */
  public int[] active() {
    return active;
  }

  /** For kernels: 1 in the lanes of an active group, and 0 in the others. */
  public HostValues activeFlags() {
    return activeFlags;
  }

  /** Ends a group for a mistake in its model or data. For a single group, that ends the run. */
  public void fail(int group, InputException cause) {
    if (!shareLanes()) {
      throw cause;
    }
    failures.put(group, cause);
    updateActive();
  }

  public Optional<InputException> failure(int group) {
    return Optional.ofNullable(failures.get(group));
  }

  /** Has {@link #pause} keep a field whose contents last from one iteration to the next. */
  public Field preserve(Field field) {
    if (shareLanes()) {
      Field saved = field(field.rows());
      saves.add(copyWherePausing(field, saved));
      restores.add(copyWherePausing(saved, field));
    }
    return field;
  }

  private Step copyWherePausing(Field from, Field to) {
    Step.Writer writer = writer("copy_paused");
    Buffer flag = writer.reads(pausingFlags);
    Buffer source = writer.reads(from);
    Buffer target = writer.writes(to);
    return writer.compile(code -> Step.copy(code, code.gt(code.load(flag, 0), 0), source, target));
  }

  /**
   * Sets aside groups that have finished a phase. Their lanes still run beside the others, so their
   * state is saved now and put back by {@link #resume}.
   */
  public void pause(BitSet finished) {
    if (!finished.isEmpty()) {
      copy(finished, saves);
      paused.or(finished);
      updateActive();
    }
  }

  /** Makes every paused group active again, as it was when it paused. */
  public void resume() {
    copy(paused, restores);
    paused.clear();
    updateActive();
  }

  private void copy(BitSet some, List<Step> copies) {
    if (shareLanes()) {
      for (int group = 0; group < count; group++) {
        pausingFlags.set(group, some.get(group) ? 1 : 0);
      }
      run(tile -> copies.forEach(copy -> copy.run(tile)));
    }
  }

  private void updateActive() {
    int[] found = new int[count];
    int length = 0;
    for (int group = 0; group < count; group++) {
      boolean is = group < models.size() && !paused.get(group) && !failures.containsKey(group);
      activeFlags.set(group, is ? 1 : 0);
      found[length] = group;
      length += is ? 1 : 0;
    }
    active = Arrays.copyOf(found, length);
  }

  /** Notes that every lane of a group has evaluated so many more gradients. */
  public void countGradients(int group, long each) {
    gradients[group] += each * size;
  }

  public long gradients(int group) {
    return gradients[group];
  }

  /** The ensemble, with all that the host has set. */
  public Ensemble ensemble() {
    for (int i = 0; i < changed.size(); i++) {
      changed.get(i).upload(ensemble);
    }
    changed.clear();
    return ensemble;
  }

  public Field field(int rows) {
    return ensemble.field(rows);
  }

  /** Numbers that the host sets for each group, and kernels read. */
  public HostValues values(int rows) {
    return new HostValues(
        shareLanes() ? field(rows) : ensemble.shared(rows), rows, count, size, changed);
  }

  /** A field of one row that the host sets. */
  public HostValues laneValues() {
    return new HostValues(field(1), 1, count, size, changed);
  }

  public void run(Consumer<Tile> work) {
    ensemble().forEachTile(work);
  }

  /** Copies a field to the host, as {@code [group][row][lane]} with the last two in one array. */
  public double[][] read(Field field) {
    double[] all = ensemble().read(field);
    if (count == 1) {
      return new double[][] {all};
    }
    double[][] parts = new double[count][field.rows() * size];
    for (int row = 0; row < field.rows(); row++) {
      for (int group = 0; group < count; group++) {
        System.arraycopy(all, (row * count + group) * size, parts[group], row * size, size);
      }
    }
    return parts;
  }

  /** The reverse of {@link #read}. */
  public void write(Field field, double[][] parts) {
    double[] all = count == 1 ? parts[0] : new double[field.rows() * count * size];
    for (int row = 0; count > 1 && row < field.rows(); row++) {
      for (int group = 0; group < count; group++) {
        System.arraycopy(parts[group], row * size, all, (row * count + group) * size, size);
      }
    }
    ensemble().write(field, all);
  }

  public void clear(Field field) {
    ensemble().write(field, new double[field.rows() * count * size]);
  }

  /** One lane's rows, out of a group's part of a field. */
  public double[] lane(double[] part, int lane) {
    double[] rows = new double[part.length / size];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = part[row * size + lane];
    }
    return rows;
  }

  /** See {@link Ensemble#sums}. */
  public double[][] sums(Field field) {
    return ensemble().sums(field, count);
  }

  /** See {@link Ensemble#gram}. */
  public double[][] gram(Field field) {
    return ensemble().gram(field, count);
  }

  /** Gives each lane of some groups what the lane of its group that {@code sources} names held. */
  public void copyLanes(Field field, Map<Integer, int[]> sources) {
    if (!sources.isEmpty()) {
      int[] all = new int[count * size];
      Arrays.setAll(all, lane -> lane);
      sources.forEach(
          (group, own) -> {
            for (int lane = 0; lane < size; lane++) {
              all[group * size + lane] = group * size + own[lane];
            }
          });
      ensemble().copyChains(field, all);
    }
  }

  /** Starts a small program over fields. */
  public Step.Writer writer(String name) {
    return new Step.Writer(this, name);
  }

  /** Binds a lowered program. Where it reads the model's data, each lane gets its own. */
  public Step step(Program program, Operand... arguments) {
    return LimitMarks.areIn(program)
        ? bind(limits.orElseThrow().watched(program), limits.orElseThrow().after(arguments))
        : bind(program, arguments);
  }

  /** The integrator of a single group. */
  Integrator integrator(Target target) {
    UnaryOperator<Program> watched = each -> limits.map(watch -> watch.watched(each)).orElse(each);
    return ensemble.integrator(
        watched.apply(target.gradient()),
        watched.apply(target.logDensityAndGradient()),
        limits.map(watch -> watch.after(target.arguments())).orElseGet(target::arguments));
  }

  private Step bind(Program program, Operand... arguments) {
    Kernel kernel =
        kernels.computeIfAbsent(
            program, unused -> ensemble.kernel(layout == null ? program : layout.of(program)));
    Operand[] all = Arrays.copyOf(arguments, kernel.parameters().size());
    if (kernel.parameters().size() > program.arguments().size()) {
      all[all.length - 1] = requireNonNull(data).operand();
    }
    return new Step(kernel, all);
  }
}
