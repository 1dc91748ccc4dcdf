package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.adapt.Stage;
import dev.lockstep.adapt.schedule.Approach;
import dev.lockstep.chains.Chains;
import dev.lockstep.chains.MetricRoom;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The updates that a sampler stands for on one model. */
public final class SweepPlan implements Algorithm {
  /** About how many sweeps do what an iteration of HMC does, for sizing default runs. */
  private static final int SLOWNESS = 4;

  /** Beyond what a block's sampler takes: the block's chains, its scales and the renewals. */
  private static final int ROWS_PER_DIMENSION = 11;

  private static final int ROWS_PER_UPDATE = 64;

  /** Adds the updates of some parameters to a plan. */
  public interface Part {
    void addTo(SweepPlan plan, List<Parameter> parameters);
  }

  private final Algorithm sampler;
  private final TracedModel model;
  private final int chainCount;
  private final List<Update.Factory> updates = new ArrayList<>();

  /** The real parameters whose updates take small steps. */
  private final List<Parameter> local = new ArrayList<>();

  private final List<Algorithm> delegated = new ArrayList<>();
  private int slowness = SLOWNESS;

  private SweepPlan(Algorithm sampler, TracedModel model, int chainCount) {
    this.sampler = sampler;
    this.model = model;
    this.chainCount = chainCount;
    add(sampler, model.annotations().parameters());
  }

  /** Whether a sampler has to update some of this model's parameters at a time. */
  public static boolean isNeeded(Algorithm sampler, TracedModel model) {
    return sampler instanceof SweepAlgorithm || !model.annotations().integerParameters().isEmpty();
  }

  /** The sampler itself if it moves all coordinates at once, and otherwise its sweep. */
  public static Algorithm bind(Algorithm sampler, TracedModel model, int chains) {
    return isNeeded(sampler, model) ? new SweepPlan(sampler, model, chains) : sampler;
  }

  @Override
  public String name() {
    return sampler instanceof SweepAlgorithm || !delegated.isEmpty() ? sampler.name() : "gibbs";
  }

  @Override
  public String description() {
    return sampler.description();
  }

  @Override
  public void refuseIgnored(Request request) {
    sampler.refuseIgnored(request);
    delegated.forEach(each -> each.refuseIgnored(request));
  }

  @Override
  public int slowness(int dimension) {
    return slowness;
  }

  /** Each block has a metric of its own, and the whole keeps only their scales. */
  @Override
  public MetricRoom room(MetricOption metric, int dimension) {
    return MetricRoom.DIAGONAL;
  }

  @Override
  public int rowsPerDimension() {
    int ofBlocks =
        delegated.stream().mapToInt(Algorithm::rowsPerDimension).reduce(WARMUP_ROWS, Math::max);
    return ofBlocks
        + ROWS_PER_DIMENSION
        + ROWS_PER_UPDATE * updates.size() / model.position().size()
        + 1;
  }

  void addByCoordinate(SweepAlgorithm.ByCoordinate update, List<Parameter> parameters) {
    addIntegers(parameters);
    for (Parameter parameter : reals(parameters)) {
      local.add(parameter);
      updates.add((chains, request) -> update.create(chains, request, parameter));
    }
  }

  void addBlocks(List<SweepBlock> blocks, List<Parameter> parameters) {
    Map<String, Parameter> byName = new LinkedHashMap<>();
    parameters.forEach(parameter -> byName.put(parameter.name(), parameter));
    List<Parameter> left = new ArrayList<>(parameters);
    for (SweepBlock block : blocks) {
      List<Parameter> members = members(block, byName);
      left.removeAll(members);
      block.updates().addTo(this, members);
    }
    if (!reals(left).isEmpty()) {
      throw new InputException(
          "nothing updates "
              + names(reals(left))
              + "; every real parameter must be in a block or a proposal");
    }
    addIntegers(left);
  }

  private static List<Parameter> members(SweepBlock block, Map<String, Parameter> byName) {
    List<Parameter> members = new ArrayList<>();
    for (String name : block.parameters()) {
      Parameter parameter = byName.get(name);
      if (parameter == null) {
        throw new InputException(
            "the sampler names '"
                + name
                + "', which is not among the parameters: "
                + names(byName.values()));
      }
      if (members.contains(parameter)) {
        throw new InputException(name + " is named twice in one block or proposal");
      }
      members.add(parameter);
    }
    return members;
  }

  void add(Algorithm given, List<Parameter> parameters) {
    Algorithm algorithm = given.forChains(chainCount);
    if (algorithm instanceof SweepAlgorithm sweep) {
      sweep.updates().addTo(this, parameters);
      return;
    }
    addIntegers(parameters);
    List<Parameter> reals = reals(parameters);
    if (reals.isEmpty()) {
      return;
    }
    if (algorithm.needsMode()) {
      throw new InputException(
          "the "
              + algorithm.name()
              + " sampler needs a mode, so it cannot update a block or run beside integer parameters");
    }
    if (algorithm.replicas() > 1) {
      throw new InputException(
          algorithm.name()
              + " exchanges whole chains, so it cannot run in a block or beside integer parameters");
    }
    int dimension = reals.stream().mapToInt(Parameter::coordinates).sum();
    slowness = Math.max(slowness, algorithm.slowness(dimension));
    delegated.add(algorithm);
    updates.add(
        (chains, request) ->
            new Delegate(
                chains,
                reals,
                request.metric().room(dimension),
                block -> algorithm.create(block, request)));
  }

  void addConditional(Rule rule, Parameter parameter) {
    TracedRule traced = rule.trace(model.annotations(), parameter);
    updates.add((chains, request) -> new FullConditional(chains, traced));
  }

  void addProposal(List<Rule> rules, List<Parameter> parameters) {
    List<TracedRule> traced =
        IntStream.range(0, rules.size())
            .mapToObj(i -> rules.get(i).trace(model.annotations(), parameters.get(i)))
            .toList();
    local.addAll(reals(parameters));
    updates.add((chains, request) -> new Hastings(chains, traced));
  }

  private void addIntegers(List<Parameter> parameters) {
    for (Parameter parameter : parameters) {
      if (parameter.integers().isPresent() && parameter.coordinates() > 0) {
        updates.add((chains, request) -> new Enumeration(chains, parameter));
      }
    }
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    Optional<Update> guide = Optional.empty();
    if (!local.isEmpty()) {
      Function<Chains, Scheme> approach =
          block -> new Scheme((tile, iteration) -> {}, new Approach(block, request), Stage.NONE);
      guide =
          Optional.of(
              new Delegate(
                  chains, local.stream().distinct().toList(), MetricRoom.DIAGONAL, approach));
    }
    return new Sweep(chains, updates.stream().map(each -> each.create(chains, request)).toList())
        .scheme(guide);
  }

  private static List<Parameter> reals(List<Parameter> parameters) {
    return parameters.stream()
        .filter(parameter -> parameter.integers().isEmpty() && parameter.coordinates() > 0)
        .toList();
  }

  private static String names(Collection<Parameter> parameters) {
    return parameters.stream().map(Parameter::name).collect(Collectors.joining(", "));
  }
}
