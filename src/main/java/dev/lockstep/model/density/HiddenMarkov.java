package dev.lockstep.model.density;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.constraint.Simplex;
import dev.lockstep.model.function.Matrices;
import dev.lockstep.model.function.MatrixChecks;
import dev.lockstep.model.function.Reductions;
import dev.lockstep.model.function.WideRange;
import dev.lockstep.model.function.Workspace;
import dev.lockstep.model.trace.Domain;
import dev.lockstep.model.trace.Shape;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.model.trace.Trace;
import java.util.List;

/**
 * A hidden Markov model on finitely many states, after its forward pass. Chances are held as
 * logarithms: where transitions have zeros, a state that has underflowed may be the only way to
 * explain later observations.
 */
public final class HiddenMarkov {
  private final Trace trace;
  private final Builder code;
  private final Value states;
  private final Value steps;
  private final Tensor logTransitions;

  /**
   * Row n has the log chances of state n given the observations before it, up to a constant. There
   * is one row more.
   */
  private final Workspace predicted;

  /** The same given observation n too, with the constant of the next row of predictions. */
  private final Workspace filtered;

  private final Value logMarginal;

  /**
   * Checks the arguments and runs the forward pass.
   *
   * @param logLikelihoods a row for each state and a column for each observation
   * @param transitions a row for each state, with the chances of the next
   * @param initial the chances of the first state
   */
  public HiddenMarkov(
      Trace trace, String name, Tensor logLikelihoods, Tensor transitions, Tensor initial) {
    this.trace = trace;
    this.code = trace.code();
    this.states = logLikelihoods.size(0);
    this.steps = logLikelihoods.size(1);
    Tensor chances = transitions.reusable();
    Tensor first = initial.reusable();
    Tensor evidence = logLikelihoods.reusable().transpose();
    String mismatch = "sizes do not match: " + name + " has log densities for {} states, but ";
    MatrixChecks.square(trace, name + "'s transition matrix", transitions);
    trace.requireSameSize(states, transitions.size(0), mismatch + "transitions for {}");
    trace.requireSameSize(states, first.size(0), mismatch + "initial chances for {}");
    new Simplex().check(trace, name + "'s transition matrix", chances);
    new Simplex().check(trace, name + "'s initial chances", first);
    Domain.BELOW_INFINITY.require(trace, name + "'s log densities", evidence.transpose());

    logTransitions = logs(chances).reusable();
    predicted = Workspace.stable(code, name, Shape.of(code.add(steps, 1), states));
    filtered = Workspace.stable(code, name, Shape.of(steps, states));
    predicted.setPart(List.of(Constant.integer(0)), logs(first));
    Buffer total = code.accumulator(name);
    WideRange from = new WideRange(code, name, Shape.of(steps, states));
    WideRange into = new WideRange(code, name, Shape.of(states, states));
    code.loop(states, j -> into.setLogs(j, logTransitions.transpose().row(j)));
    code.loop(steps, n -> code.addTo(total, 0, advance(n, evidence.row(n), from, into)));
    logMarginal =
        code.add(code.load(total, 0), Reductions.logSumExp(predicted.tensor().row(steps)));
  }

  /** The log density of the observations. */
  public Value logMarginal() {
    return logMarginal;
  }

  /** The chance of each state (a row) at each step (a column), given all the observations. */
  public Tensor stateProbabilities() {
    requirePossible();
    Workspace smoothed =
        Workspace.stable(code, "the states' chances", Shape.of(code.add(steps, 1), states));
    smoothed.setPart(List.of(steps), Reductions.softmax(predicted.tensor().row(steps)));
    Matrices.downward(
        code,
        steps,
        n -> {
          Value next = code.add(n, 1);
          code.loop(
              states,
              i ->
                  smoothed.set(
                      n,
                      i,
                      code.sum(states, j -> code.mul(smoothed.get(next, j), cameFrom(n, i, j)))));
        });
    return smoothed.tensor().view(Shape.of(steps, states), index -> index).transpose();
  }

  /** Draws the states jointly, given all the observations. They count as indices do. */
  public Tensor drawStates() {
    requirePossible();
    Buffer path =
        code.declare("path", Type.INT, Shape.of(steps).capacity(code, "the states"), null);
    Buffer later = code.declare("later", Type.INT, 1, null);
    code.store(later, 0, Variates.categorical(Reductions.softmax(predicted.tensor().row(steps))));
    Matrices.downward(
        code,
        steps,
        n -> {
          Value next = code.load(later, 0);
          Value state =
              Variates.categorical(Tensor.vector(code, states, i -> cameFrom(n, i, next)));
          code.store(later, 0, state);
          code.store(path, n, code.add(state, trace.firstIndex()));
        });
    return Tensor.over(code, path, Shape.of(steps));
  }

  /** Takes in one observation, and gives the constant that it took out of the log chances. */
  private Value advance(Value n, Tensor evidence, WideRange from, WideRange into) {
    Tensor joint = Tensor.vector(code, states, k -> code.add(predicted.get(n, k), evidence.at(k)));
    Value shift = Reductions.shift(joint);
    code.loop(
        states,
        k -> filtered.set(n, k, code.add(predicted.get(n, k), code.sub(evidence.at(k), shift))));
    from.setLogs(n, filtered.tensor().row(n));
    code.loop(states, j -> predicted.set(code.add(n, 1), j, from.logDot(n, into, j)));
    return shift;
  }

  /** The chance of state i at step n, given state j at the next. */
  private Value cameFrom(Value n, Value i, Value j) {
    Value whole = predicted.get(code.add(n, 1), j);
    Value part = code.add(filtered.get(n, i), logTransitions.at(i, j));
    return code.select(code.isFinite(whole), code.exp(code.sub(part, whole)), 0);
  }

  /** A chance of zero is at its least, and so passes on no slope. */
  private Tensor logs(Tensor chances) {
    return chances.map(
        Type.REAL, p -> code.select(code.gt(p, 0), code.log(p), Double.NEGATIVE_INFINITY));
  }

  private void requirePossible() {
    Domain.FINITE.require(trace, "the hidden Markov model's log density", List.of(), logMarginal);
  }
}
