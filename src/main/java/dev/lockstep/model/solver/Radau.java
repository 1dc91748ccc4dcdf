package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.trace.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The implicit Radau IIA method, for stiff systems. Simplified Newton iterations find the stages,
 * in the basis that splits their linear system into small ones. Each sensitivity is then found by
 * the same iterations, with the same matrices.
 *
 * <p>Unlike BDF it has no history of steps and no changes of order, in which lanes would differ.
 */
public final class Radau extends OdeMethod {
  /** Five stages give order 9, which suits the default tolerances of 1e-10. */
  public static final Radau METHOD = new Radau(5);

  private static final int MOST_ITERATIONS = 12;

  /** The share of the tolerance that the iterations may leave. */
  private static final double ITERATION_ERROR = 0.01;

  /** The error that is claimed when the iterations fail. It cuts the step to under a third. */
  private static final double DIVERGED = 1000;

  /** How many of its own lengths the last step's polynomial is trusted to predict. */
  private static final double FARTHEST_PREDICTION = 6;

  private final int stages;

  private Radau(int stages) {
    this.stages = stages;
  }

  @Override
  int errorOrder() {
    return stages + 1;
  }

  @Override
  Stepper start(OdeSystem system) {
    return new Collocation(system, new RadauTableau(stages));
  }

  private final class Collocation implements Stepper {
    private final OdeSystem system;
    private final RadauTableau tableau;
    private final Builder code;
    private final Vectors vectors;

    /** The increments of the last attempt, its start, and its size, or zero if it diverged. */
    private final Buffer stateIncrements;

    private final Buffer sensitivityIncrements;
    private final Buffer lastTime;
    private final Buffer lastSize;

    Collocation(OdeSystem system, RadauTableau tableau) {
      this.system = system;
      this.tableau = tableau;
      code = system.trace().code();
      vectors = system.vectors();
      stateIncrements = vectors.memory("increments", stages);
      sensitivityIncrements =
          vectors.memory("increments", Vectors.times(stages, system.variables()));
      lastTime = code.accumulator("time");
      lastSize = code.accumulator("step");
    }

    @Override
    public Step attempt(Value time, Tensor state, Value size) {
      Tensor rate = system.derivative(time, state);
      Tensor jacobian = system.function().jacobian(system.trace().scalar(time), state);
      Equations equations =
          new Equations(
              size, new StageSolver(system, tableau, jacobian, size), prediction(time, size));
      List<Value> times =
          DoubleStream.of(tableau.nodes).mapToObj(c -> code.add(time, code.mul(size, c))).toList();
      Constant first = Constant.integer(0);
      Advance advance =
          equations.solve(
              stateIncrements,
              first,
              state,
              rate,
              (stage, point) -> system.derivative(times.get(stage), point));
      Value converged = code.and(advance.finite(), code.lt(advance.error(), DIVERGED));
      code.store(lastTime, 0, time);
      code.store(lastSize, 0, code.select(converged, size, 0));
      List<Tensor> points =
          increments(stateIncrements, first).stream().map(each -> plus(state, each)).toList();
      return new Step(
          advance,
          (variable, before) ->
              equations.solve(
                  sensitivityIncrements,
                  code.mul(variable, stages),
                  before,
                  system.derivative(time, state, variable, before),
                  (stage, point) ->
                      system.derivative(times.get(stage), points.get(stage), variable, point)));
    }

    /** For each stage, the weights of the last increments in a first guess at its own. */
    private List<List<Value>> prediction(Value time, Value size) {
      Value last = code.load(lastSize, 0);
      Value from = code.div(code.sub(time, code.load(lastTime, 0)), last);
      Value ratio = code.div(size, last);
      Value trusted = code.le(ratio, FARTHEST_PREDICTION);
      List<List<Value>> weights = new ArrayList<>();
      for (double node : tableau.nodes) {
        Value to = code.add(from, code.mul(ratio, node));
        weights.add(
            IntStream.range(0, stages)
                .mapToObj(k -> code.sub(tableau.weight(code, k, to), tableau.weight(code, k, from)))
                .map(weight -> code.select(trusted, weight, 0))
                .toList());
      }
      return weights;
    }

    private List<Tensor> increments(Buffer memory, Value first) {
      return IntStream.range(0, stages)
          .mapToObj(stage -> vectors.load(memory, code.add(first, stage)))
          .toList();
    }

    private Tensor plus(Tensor a, Tensor b) {
      return vectors.of(i -> code.add(a.at(i), b.at(i)));
    }

    /** The equations of one step's stages. */
    private final class Equations {
      private final Value perTime;
      private final StageSolver solver;
      private final List<List<Value>> prediction;

      Equations(Value size, StageSolver solver, List<List<Value>> prediction) {
        this.perTime = code.div(1, size);
        this.solver = solver;
        this.prediction = prediction;
      }

      /** Replaces the increments that start at a vector of some memory. */
      Advance solve(
          Buffer memory,
          Value first,
          Tensor before,
          Tensor rate,
          BiFunction<Integer, Tensor, Tensor> derivative) {
        predict(memory, first);
        Buffer lastChange = code.accumulator("change");
        Buffer strain = code.accumulator("strain");
        code.loopUntil(
            Constant.integer(MOST_ITERATIONS),
            iteration -> {
              Value change = iterate(memory, first, before, derivative);
              Value last = code.load(lastChange, 0);
              code.store(lastChange, 0, change);
              // Changes that shrink geometrically leave change^2 / (last - change) to come.
              Value left = code.mul(code.sub(last, change), ITERATION_ERROR);
              Value converged =
                  code.or(code.le(change, ITERATION_ERROR), code.lt(code.square(change), left));
              code.store(strain, 0, code.select(converged, strainOf(iteration), DIVERGED));
              return code.or(converged, code.and(code.gt(iteration, 1), code.le(last, change)));
            });
        List<Tensor> found = increments(memory, first);
        Tensor defect = vectors.of(i -> defect(rate, tableau.firstSlope, found, i));
        Advance advance =
            system.advance(before, plus(before, found.get(stages - 1)), solver.filter(defect));
        return new Advance(
            advance.after(), code.max(advance.error(), code.load(strain, 0)), advance.finite());
      }

      /** An error under which the step grows the less, the more iterations it has needed. */
      private Value strainOf(Value iteration) {
        Value share = code.mul(code.toReal(iteration), 1.0 / MOST_ITERATIONS);
        Value power = share;
        for (int k = 1; k < errorOrder(); k++) {
          power = code.mul(power, share);
        }
        return power;
      }

      private void predict(Buffer memory, Value first) {
        List<Tensor> last = increments(memory, first);
        for (int stage = 0; stage < stages; stage++) {
          List<Value> weights = prediction.get(stage);
          vectors.store(
              memory,
              code.add(first, stage),
              i -> {
                Value guess =
                    IntStream.range(0, stages)
                        .mapToObj(k -> code.mul(weights.get(k), last.get(k).at(i)))
                        .reduce(Constant.real(0), code::add);
                return code.select(code.isFinite(guess), guess, 0);
              });
        }
      }

      /** One iteration, which gives its largest change as a share of the tolerance. */
      private Value iterate(
          Buffer memory,
          Value first,
          Tensor before,
          BiFunction<Integer, Tensor, Tensor> derivative) {
        List<Tensor> old = increments(memory, first);
        List<Tensor> defects = new ArrayList<>();
        for (int stage = 0; stage < stages; stage++) {
          Tensor rate = derivative.apply(stage, plus(before, old.get(stage)));
          double[] slope = tableau.slopes[stage];
          defects.add(vectors.of(i -> defect(rate, slope, old, i)));
        }
        List<Tensor> changes = solver.solve(defects);
        for (int stage = 0; stage < stages; stage++) {
          vectors.store(
              memory, code.add(first, stage), plus(old.get(stage), changes.get(stage))::at);
        }
        Tensor after = plus(before, vectors.load(memory, code.add(first, stages - 1)));
        return vectors.largest(
            i ->
                code.div(
                    changes.stream()
                        .map(each -> code.abs(each.at(i)))
                        .reduce(code::max)
                        .orElseThrow(),
                    system.tolerance(before.at(i), after.at(i))));
      }

      /** By how much the system's derivative exceeds the polynomial's. */
      private Value defect(Tensor rate, double[] slope, List<Tensor> increments, Value i) {
        return code.sub(rate.at(i), code.mul(perTime, system.combine(slope, increments, i)));
      }
    }
  }
}
