package dev.lockstep.model;

import dev.lockstep.compiler.TracedModel;
import dev.lockstep.model.access.Models;

/** Makes the package-private calls that {@link Models} offers to other packages. */
final class ModelAccessor implements Models.Accessor {
  @Override
  public TracedModel traced(Model model) {
    return model.traced();
  }

  @Override
  public Model of(TracedModel traced) {
    return new Model(traced);
  }
}
