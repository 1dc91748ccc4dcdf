package dev.lockstep.sampler.gibbs;

import dev.lockstep.adapt.MetricOption;
import dev.lockstep.adapt.Request;
import dev.lockstep.adapt.Scheme;
import dev.lockstep.chains.Chains;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import java.util.List;
import java.util.function.Consumer;

/**
 * A sampler that updates some of the parameters at a time.
 *
 * @param updates adds the updates of the given parameters to a plan
 * @param refusal throws for the settings that it would ignore
 */
public record SweepAlgorithm(
    String name, String description, SweepPlan.Part updates, Consumer<Request> refusal)
    implements Algorithm {

  /** Makes an update of each coordinate of one real parameter. */
  interface ByCoordinate {
    Update create(Chains chains, Request request, Parameter parameter);
  }

  /** A sweep over the user's blocks. */
  public static SweepAlgorithm of(String name, String description, List<SweepBlock> blocks) {
    return new SweepAlgorithm(
        name, description, (plan, parameters) -> plan.addBlocks(blocks, parameters), request -> {});
  }

  static SweepAlgorithm byCoordinate(String name, ByCoordinate update, Consumer<Request> refusal) {
    Consumer<Request> ofMetric =
        request -> {
          MetricOption.Form form = request.metric().form();
          // A fixed step size gives every coordinate the same scale.
          MetricOption.Form own =
              request.stepSize().isPresent()
                  ? MetricOption.Form.IDENTITY
                  : MetricOption.Form.DIAGONAL;
          if (form != MetricOption.Form.AUTO && form != own) {
            throw new InputException(
                name + " learns a scale for each coordinate, and takes no other metric");
          }
        };
    return new SweepAlgorithm(
        name,
        name,
        (plan, parameters) -> plan.addByCoordinate(update, parameters),
        ofMetric.andThen(refusal));
  }

  @Override
  public void refuseIgnored(Request request) {
    refusal.accept(request);
  }

  @Override
  public Scheme create(Chains chains, Request request) {
    TracedModel model = chains.groups().code().source();
    return SweepPlan.bind(this, model, chains.groups().size()).create(chains, request);
  }
}
