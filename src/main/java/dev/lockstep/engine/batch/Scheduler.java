package dev.lockstep.engine.batch;

import dev.lockstep.backend.Backend;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Template;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.engine.Engine;
import dev.lockstep.engine.Jobs;
import dev.lockstep.engine.Member;
import dev.lockstep.engine.Result;
import dev.lockstep.engine.Run;
import dev.lockstep.engine.draws.Retention;
import dev.lockstep.engine.spec.Options;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.error.InputException;
import dev.lockstep.model.access.Models;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Sorts data sets by the code that they need, and runs those that share it side by side. */
final class Scheduler implements AutoCloseable {
  /** One tile of the CPU at its widest. More groups would only wait longer for the slowest. */
  private static final int CPU_LANES = 32;

  /** The most values that the draws, data and state of an engine may take at first. */
  private static final long MOST_VALUES = 1 << 25;

  private final Backend device;
  private final Backend host;
  private final Templates templates;
  private final Options options;
  private final int hostThreads;

  /** The last engine is kept, since the next data sets are likely to have its code. */
  private @Nullable Engine engine;

  private Template.@Nullable Variant variantOfEngine;

  /** A data set that is ready to run. Without code that it can share, it runs alone. */
  private record Entry(
      Task task, TracedModel model, Optional<Template.Bound> bound, Consumer<Outcome> done) {
    void fail(InputException cause) {
      done.accept(Outcome.Failed.of(task, cause));
    }

    void finish(Result result) {
      try (Posterior posterior = result.posterior().orElseThrow()) {
        done.accept(new Outcome.Fitted(task, result.summary(), posterior::draws));
      }
    }
  }

  /**
   * Works on a device, and prepares and summarises on so many threads of the host.
   *
   * @param host a CPU backend of one thread; it is the device itself unless that is a GPU
   */
  Scheduler(Backend device, Backend host, Templates templates, Options options, int hostThreads) {
    this.device = device;
    this.host = host;
    this.templates = templates;
    this.options = options;
    this.hostThreads = hostThreads;
  }

  /** Gives each task's outcome with its place in the list, possibly on several threads at once. */
  void fit(List<Task> tasks, ObjIntConsumer<Outcome> outcomes) {
    Entry[] entries = new Entry[tasks.size()];
    Jobs.run(
        hostThreads,
        entries.length,
        (thread, i) -> {
          Task task = tasks.get(i);
          try {
            TracedModel model = Models.traced(task.model().get());
            entries[i] =
                new Entry(
                    task, model, templates.bind(model), outcome -> outcomes.accept(outcome, i));
          } catch (InputException cause) {
            outcomes.accept(Outcome.Failed.of(task, cause), i);
          }
        });
    Map<Template.Variant, List<Entry>> variants = new LinkedHashMap<>();
    for (Entry entry : entries) {
      if (entry != null && entry.bound.isPresent()) {

        variants
            .computeIfAbsent(entry.bound.get().variant(), unused -> new ArrayList<>())
            .add(entry);
      } else if (entry != null) {
        fitAlone(entry);
      }
    }
    variants.forEach(this::fitAlike);
  }

  private void fitAlone(Entry entry) {
    Result result;
    try {
      long seed = entry.task.seed(options.seed.orElseThrow());
      Options own = options.with(copy -> copy.seed = OptionalLong.of(seed));
      result = Run.alone(device, entry.model, RunSpec.ofStudy(own, entry.model));
    } catch (InputException cause) {
      entry.fail(cause);
      return;
    }
    entry.finish(result);
  }

  private void fitAlike(Template.Variant variant, List<Entry> alike) {
    RunSpec spec;
    Engine shared;
    try {
      // A sweep's rules must name the parameters of the trace that the code was made from.
      spec = RunSpec.ofStudy(options, variant.code().source());
      shared = engineFor(variant, spec, alike.size());
    } catch (InputException refusal) {
      alike.forEach(entry -> entry.fail(refusal));
      return;
    }
    if (shared == null) {
      alike.forEach(this::fitAlone);
      return;
    }
    for (int from = 0; from < alike.size(); from += shared.capacity()) {
      fitTogether(
          shared, spec, alike.subList(from, Math.min(alike.size(), from + shared.capacity())));
    }
  }

  private void fitTogether(Engine shared, RunSpec spec, List<Entry> some) {
    List<Entry> ready = new ArrayList<>();
    List<Member> members = new ArrayList<>();
    for (Entry entry : some) {
      try {
        members.add(
            Member.of(
                device, entry.bound.orElseThrow().model(), spec, entry.task.seed(spec.seed())));
        ready.add(entry);
      } catch (InputException cause) {
        entry.fail(cause);
      }
    }
    if (!members.isEmpty()) {
      shared.run(
          members,
          hostThreads,
          (result, i) -> ready.get(i).finish(result),
          (cause, i) -> ready.get(i).fail(cause));
    }
  }

  /**
   * Nothing if one data set fills the device by itself, or is too large to be copied to each lane.
   */
  private @Nullable Engine engineFor(Template.Variant variant, RunSpec spec, int count) {
    long room = MOST_VALUES / (spec.lanes() * valuesPerLane(variant, spec));
    if (room == 0 || spec.lanes() >= device.info().defaultChains()) {
      return null;
    }
    int lanes =
        device.info().name().equals(host.info().name()) ? CPU_LANES : device.info().defaultChains();
    int wanted = (int) Math.max(1, Math.min(Math.min(count, lanes / spec.lanes()), room));
    if (engine == null || !variant.equals(variantOfEngine) || engine.capacity() < wanted) {
      close();
      engine = Engine.sharing(device, host, variant, spec, wanted);
      variantOfEngine = variant;
    }
    return engine;
  }

  private static long valuesPerLane(Template.Variant variant, RunSpec spec) {
    CompiledModel code = variant.code();
    long dimension = code.dimension();
    long metric =
        2 * dimension * (spec.room() == MetricRoom.DENSE ? dimension : 4 * MetricRoom.RANK);
    long workspace =
        code.programs().stream()
            .mapToLong(
                each -> each.buffers(Buffer.Kind.LOCAL).stream().mapToLong(Buffer::size).sum())
            .max()
            .orElse(0);
    long draws =
        code.source().columns().size()
            * (Retention.thinned(spec.length().least(), spec.thin()) + 1L);
    return 2 * spec.stateRows(code.source())
        + metric
        + workspace
        + variant.ownData().rows()
        + draws;
  }

  /** Frees the engine. The scheduler can still be used. */
  @Override
  public void close() {
    Engine open = engine;
    engine = null;
    if (open != null) {
      open.close();
    }
  }
}
