package dev.lockstep.engine.batch;

import dev.lockstep.compiler.Template;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.error.InputException;
import dev.lockstep.sampler.Algorithm;
import dev.lockstep.sampler.gibbs.SweepPlan;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The compiled code of the shapes that were met last. Threads may share it. */
final class Templates {
  private static final int MOST_SHAPES = 64;

  private final Algorithm sampler;

  /** In order of use. A shape that cannot be compiled has no template. */
  private final Map<String, Optional<Template>> recent = new LinkedHashMap<>(16, 0.75f, true);

  /** Data sets that share a trace have the very same program, which is then printed once. */
  private final Map<Program, Template.Shape> printed =
      Collections.synchronizedMap(new IdentityHashMap<>());

  Templates(Algorithm sampler) {
    this.sampler = sampler;
  }

  /** A model's code and data for shared lanes, unless it has to run alone. */
  Optional<Template.Bound> bind(TracedModel model) {
    Template.Shape shape = shapeOf(model);
    return template(shape.text(), model).flatMap(template -> template.bind(shape, model));
  }

  private Template.Shape shapeOf(TracedModel model) {
    Template.Shape shape = printed.get(model.program());
    if (shape == null) {
      shape = Template.Shape.of(model);
      if (printed.size() >= MOST_SHAPES) {
        printed.clear();
      }
      printed.put(model.program(), shape);
    }
    return shape;
  }

  private synchronized Optional<Template> template(String shape, TracedModel model) {
    Optional<Template> template = recent.computeIfAbsent(shape, unused -> compile(model));
    if (recent.size() > MOST_SHAPES) {
      recent.remove(recent.keySet().iterator().next());
    }
    return template;
  }

  private Optional<Template> compile(TracedModel model) {
    try {
      return Optional.of(new Template(model, SweepPlan.isNeeded(sampler, model)));
    } catch (InputException unsupported) {
      // A run of its own will meet this again, and name the place in its own source.
      return Optional.empty();
    }
  }
}
