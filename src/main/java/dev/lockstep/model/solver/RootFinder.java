package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.error.Location;
import dev.lockstep.model.function.Lu;
import dev.lockstep.model.function.Tangent;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Finds a root of a system of equations by Powell's dogleg method, with the exact Jacobian. That is
 * Newton's method as long as its steps lower the residual. The gradient follows from the implicit
 * function theorem.
 *
 * @param name what messages call the solver
 * @param stepTolerance a relative step that ends the search, if it is below {@link #SMALL_STEP}
 * @param functionTolerance the largest norm that the function may have at a root
 */
public record RootFinder(
    String name, Value stepTolerance, Value functionTolerance, Value mostSteps) {
  /** Newton's method soon gets this far, and the root is then smooth in the parameters. */
  private static final double SMALL_STEP = 1e-10;

  private static final double ROUNDING = 0x1p-53;

  /** Each quarters the region, so only a search that has nowhere to go meets so many in a row. */
  private static final int MOST_REJECTIONS = 100;

  /** The root that the search reaches from a guess. It is NaN for a chain that finds none. */
  public Tensor solve(Trace trace, UnaryOperator<Tensor> system, Tensor guess) {
    Builder code = trace.code();
    Location place = code.location();
    Tensor start = guess.toReal().reusable();
    Shape shape = start.shape();
    Domain.NON_NEGATIVE.require(trace, name + "'s tolerance of steps", List.of(), stepTolerance);
    Domain.NON_NEGATIVE.require(
        trace, name + "'s function tolerance", List.of(), functionTolerance);
    Domain.POSITIVE.require(trace, name + "'s limit on steps", List.of(), mostSteps);
    Domain.FINITE.require(trace, name + "'s guess", start);
    Callback function =
        new Callback(
            code,
            List.of(shape),
            shape,
            at -> {
              Tensor value = system.apply(at.get(0));
              code.at(place);
              trace.requireSameShape(name + "'s guess", shape, "its function", value.shape());
              return value;
            });
    Tensor first = function.checked(start);
    Domain.FINITE.require(trace, name + "'s function at the guess", first);

    Vectors vectors = Vectors.like(name + "'s guess", start);
    Tensor root = new Search(trace, vectors, function, start, first).run(vectors.isFinite(first));
    Tensor residual = function.trial(root);
    Tensor inverse = new Lu(trace, name + "'s Jacobian", function.jacobian(root)).inverse();
    return vectors.of(
        i ->
            code.add(
                root.at(i),
                Callback.withSlopes(
                    code, vectors.size(), residual::at, j -> code.neg(inverse.at(i, j)))));
  }

  /** Lengths weigh each unknown by the largest norm that its column of the Jacobian has had. */
  private final class Search {
    private final Trace trace;
    private final Builder code;
    private final Vectors vectors;
    private final Callback function;
    private final Buffer point;
    private final Buffer residual;
    private final Buffer weights;
    private final Buffer radius;
    private final Buffer steps;
    private final Buffer rejections;

    Search(Trace trace, Vectors vectors, Callback function, Tensor start, Tensor first) {
      this.trace = trace;
      this.vectors = vectors;
      this.function = function;
      code = trace.code();
      point = vectors.memory("point", 1);
      residual = vectors.memory("residual", 1);
      weights = vectors.memory("weights", 1);
      radius = code.declare("radius", Type.REAL, 1, Constant.real(Double.MAX_VALUE));
      steps = code.accumulator("steps");
      rejections = code.accumulator("rejections");
      vectors.store(point, start::at);
      vectors.store(residual, first::at);
    }

    /** A guess that is not valid has failed a check of its own. */
    Tensor run(Value valid) {
      code.loopUntil(Constant.integer(Loop.UNTIL_SOLVED), unused -> attempt());
      Value norm = vectors.norm(i -> code.load(residual, i));
      Value found = code.le(norm, functionTolerance);
      trace.requireSolved(
          code.or(found, code.not(valid)),
          name
              + " found no root: after {} steps the function's norm is {}, above the tolerance of {};"
              + " there may be none, or it needs a better guess",
          code.load(steps, 0),
          norm,
          functionTolerance);
      return vectors.of(
          i -> Tangent.held(code, code.select(found, code.load(point, i), Double.NaN)));
    }

    /** Tries one step, and says whether it is the last. */
    private Value attempt() {
      Tensor x = vectors.load(point);
      Tensor f = vectors.load(residual);
      Tensor jacobian = function.jacobian(x);
      vectors.store(
          weights, j -> code.max(code.load(weights, j), vectors.norm(i -> jacobian.at(i, j))));
      Tensor scale =
          vectors.of(j -> code.select(code.gt(code.load(weights, j), 0), code.load(weights, j), 1));
      Value region = code.load(radius, 0);
      Tensor step = dogleg(jacobian, f, scale, region);
      Tensor moved = vectors.of(i -> code.add(x.at(i), step.at(i)));
      Tensor tried = function.trial(moved);

      Value before = vectors.norm(f::at);
      Value after = vectors.norm(tried::at);
      Value foreseen = vectors.norm(i -> code.add(f.at(i), row(jacobian, i, step)));
      Value accepted = code.lt(after, before);
      vectors.store(point, i -> code.select(accepted, moved.at(i), x.at(i)));
      vectors.store(residual, i -> code.select(accepted, tried.at(i), f.at(i)));
      Value length = length(step, scale);
      Value gain = code.div(code.sub(before, after), code.sub(before, foreseen));
      Value grown = code.select(code.gt(gain, 0.5), code.max(region, code.mul(length, 2)), region);
      Value good = code.and(accepted, code.not(code.lt(gain, 0.1)));
      code.store(radius, 0, code.select(good, grown, code.mul(length, 0.25)));
      code.addTo(steps, 0, code.toReal(accepted));
      code.store(
          rejections,
          0,
          code.select(accepted, Constant.real(0), code.add(code.load(rejections, 0), 1)));

      Value norm = code.min(before, after);
      Value small =
          code.max(code.min(stepTolerance, Constant.real(SMALL_STEP)), Constant.real(ROUNDING));
      Value share = code.select(code.le(norm, functionTolerance), small, ROUNDING);
      Value moves =
          code.gt(
              vectors.largest(
                  i -> code.sub(code.abs(step.at(i)), code.mul(share, code.abs(x.at(i))))),
              0);
      // At a root the residual is rounding noise, which a step need not lower.
      Value noise =
          code.and(code.not(accepted), code.le(length, code.mul(share, length(x, scale))));
      Value spent =
          code.or(
              code.le(mostSteps, code.load(steps, 0)),
              code.ge(code.load(rejections, 0), MOST_REJECTIONS));
      return code.or(code.or(spent, noise), code.not(code.and(moves, code.gt(norm, 0))));
    }

    /** Where the path to Cauchy's point, and on to Newton's, ends or leaves the region. */
    private Tensor dogleg(Tensor jacobian, Tensor f, Tensor scale, Value region) {
      Tensor downhill =
          vectors.of(
              j -> code.neg(code.div(row(jacobian.transpose(), j, f), code.square(scale.at(j)))));
      Value reach =
          code.square(
              code.div(length(downhill, scale), vectors.norm(i -> row(jacobian, i, downhill))));
      // Where the residual has no slope, the path follows the residual itself.
      Tensor cauchy =
          vectors.of(
              j ->
                  code.select(
                      code.isFinite(reach), code.mul(reach, downhill.at(j)), code.neg(f.at(j))));
      Tensor solved = new Lu(trace, name + "'s Jacobian", jacobian).solve(f);
      Value regular = vectors.isFinite(solved);
      Tensor newton = vectors.of(j -> code.select(regular, code.neg(solved.at(j)), cauchy.at(j)));
      Tensor leg = vectors.of(j -> code.sub(newton.at(j), cauchy.at(j)));

      Value near = length(cauchy, scale);
      Value along =
          vectors.sum(j -> code.mul(code.mul(cauchy.at(j), leg.at(j)), code.square(scale.at(j))));
      Value left = code.sub(code.square(region), code.square(near));
      Value root =
          code.sqrt(code.add(code.square(along), code.mul(code.square(length(leg, scale)), left)));
      Value share = code.div(left, code.add(along, root));
      Value whole = code.le(length(newton, scale), region);
      return vectors.of(
          j ->
              code.select(
                  whole,
                  newton.at(j),
                  code.select(
                      code.lt(near, region),
                      code.add(cauchy.at(j), code.mul(share, leg.at(j))),
                      code.mul(cauchy.at(j), code.div(region, near)))));
    }

    private Value row(Tensor matrix, Value i, Tensor vector) {
      return vectors.sum(j -> code.mul(matrix.at(i, j), vector.at(j)));
    }

    private Value length(Tensor step, Tensor scale) {
      return vectors.norm(i -> code.mul(scale.at(i), step.at(i)));
    }
  }
}
