package dev.lockstep.engine;

import dev.lockstep.adapt.Scheme;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.Target;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.compiler.Template;
import dev.lockstep.engine.checkpoint.Checkpoints;
import dev.lockstep.engine.draws.Retention;
import dev.lockstep.engine.draws.Storage;
import dev.lockstep.engine.spec.Observer;
import dev.lockstep.engine.spec.RunSpec;
import dev.lockstep.error.InputException;
import dev.lockstep.error.limit.Closing;
import dev.lockstep.start.Starts;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * The chains, the sampler and the storage for some groups, and the phases that take them from their
 * starts to their results. All is allocated first, so that a run cannot fail for memory after its
 * warm-up. Groups that share lanes can be {@linkplain #run run} with one set of members after
 * another.
 */
public final class Engine implements AutoCloseable {
  final Backend device;
  final String description;
  final RunSpec spec;
  final Groups groups;
  final Chains chains;
  final Starts starts;
  final Scheme scheme;
  final Storage storage;
  final SamplingLoop loop;

  /**
   * Takes over the groups' ensemble.
   *
   * @param host summarises the draws of groups that share lanes
   * @param iterations those to make room for at first
   */
  private Engine(Backend device, Backend host, Groups groups, RunSpec spec, int iterations) {
    this.device = device;
    description = device.info().description();
    this.spec = spec;
    this.groups = groups;
    chains = new Chains(groups, Target.of(groups.code()), spec.room());
    starts = new Starts(chains);
    scheme = spec.sampler().create(chains, spec.request());
    int length = Retention.thinned(iterations, spec.thin());
    storage =
        new Storage(
            device,
            host,
            chains,
            scheme.transition(),
            spec.retention(),
            spec.superchains(),
            length);
    loop = new SamplingLoop(chains, scheme.transition(), storage, spec.thin());
  }

  /** An engine for one fit. */
  static Engine single(Backend device, CompiledModel model, RunSpec spec, int iterations) {
    Ensemble ensemble = device.ensemble(spec.lanes(), spec.seed(), model.data());
    return Closing.onFailure(
        ensemble::close,
        () -> new Engine(device, device, Groups.single(ensemble, model), spec, iterations));
  }

  /** An engine for so many data sets at a time. */
  public static Engine sharing(
      Backend device, Backend host, Template.Variant variant, RunSpec spec, int count) {
    CompiledModel code = variant.instantiate();
    Ensemble ensemble = device.ensemble(count * spec.lanes(), spec.seed(), code.data());
    return Closing.onFailure(
        ensemble::close,
        () -> {
          Groups groups = Groups.sharing(ensemble, code, variant.ownData(), count);
          return new Engine(device, host, groups, spec, StoppingRule.of(spec).plannedLength(0, 0));
        });
  }

  /** The most members that it takes at a time. */
  public int capacity() {
    return groups.count();
  }

  /**
   * Samples some members side by side. Each goes to one of the consumers, with its place.
   *
   * @param threads the threads that summarise the draws and call {@code results}
   */
  public void run(
      List<Member> members,
      int threads,
      ObjIntConsumer<Result> results,
      ObjIntConsumer<InputException> failures) {
    groups.load(
        members.stream().map(Member::model).toList(),
        members.stream().mapToLong(Member::seed).toArray());
    Warmed[] warmed = new WarmupPhase(this, members, Observer.NONE).run();
    new SamplingPhase(this, warmed, 0, Checkpoints.none(), Observer.NONE).run(threads, results);
    for (int group = 0; group < members.size(); group++) {
      int place = group;
      groups.failure(group).ifPresent(cause -> failures.accept(cause, place));
    }
  }

  /** Fails each group in which a chain has met a mistake, such as an index out of range. */
  void requireSound() {
    double[][] sums = groups.sums(chains.current().logDensity());
    for (int group : groups.active()) {
      if (!Double.isFinite(sums[group][0])) {
        double[] logDensities = groups.read(chains.current().logDensity())[group];
        IntStream.range(0, logDensities.length)
            .filter(lane -> logDensities[lane] == Double.POSITIVE_INFINITY)
            .limit(1)
            .mapToObj(lane -> groups.lane(groups.read(chains.current().position())[group], lane))
            .forEach(at -> groups.fail(group, new HostModel(groups.model(group)).explainFault(at)));
      }
    }
  }

  @Override
  public void close() {
    try (storage) {
      groups.ensemble().close();
    }
  }
}
