package dev.lockstep.model;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.model.access.Models;
import java.util.List;
import java.util.function.Consumer;

/** A probability model together with its data. It is immutable, and serves any number of fits. */
public final class Model {
  static {
    Models.register(new ModelAccessor());
  }

  private final TracedModel traced;

  Model(TracedModel traced) {
    this.traced = traced;
  }

  /**
   * Defines a model by running {@code definition} once, which records what it does.
   *
   * <pre>{@code
   * Model coin = Model.define(m -> {
   *   Real p = m.parameter("p", beta(1, 1));
   *   m.observe(7, binomial(10, p));
   * });
   * }</pre>
   *
   * @throws dev.lockstep.error.InputException for a mistake, with its file and line; one that
   *     depends on the values of the data is reported when sampling starts
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
   */
  public static Model define(Consumer<ModelBuilder> definition) {
    Tracer tracer = new Tracer();
    try {
      definition.accept(new ModelBuilder(tracer));
    } catch (StackOverflowError e) {
      throw tracer.error(
          "the definition recurses too deeply, or too many vector operations build on one another;"
              + " write them as a loop of the model, with a local");
    } finally {
      tracer.close();
    }
    return new Model(tracer.finish());
  }

  TracedModel traced() {
    return traced;
  }

  /** The number of unconstrained coordinates that a sampler moves. */
  public int dimension() {
    return traced.position().size();
  }

  /** The name of each scalar variable, such as {@code beta[1]}, in the order of a fit's draws. */
  public List<String> variables() {
    return List.copyOf(traced.columns());
  }
}
