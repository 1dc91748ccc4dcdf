package dev.lockstep.model;

import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.model.solver.OdeSolver;
import dev.lockstep.model.solver.RungeKutta;
import dev.lockstep.model.trace.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * A non-stiff system of ordinary differential equations, solved by the Dormand-Prince method. Each
 * chain chooses its own steps, and one that runs out of them has its proposal rejected.
 */
public final class Ode {
  private static final double DEFAULT_TOLERANCE = 1e-6;
  private static final int DEFAULT_STEPS = 1_000_000;

  private final BiFunction<Real, Vector, Vector> derivative;
  private final double relativeTolerance;
  private final double absoluteTolerance;
  private final int maxSteps;

  private Ode(
      BiFunction<Real, Vector, Vector> derivative,
      double relativeTolerance,
      double absoluteTolerance,
      int maxSteps) {
    this.derivative = derivative;
    this.relativeTolerance = relativeTolerance;
    this.absoluteTolerance = absoluteTolerance;
    this.maxSteps = maxSteps;
  }

  /**
   * The system whose state has this derivative, given the time and the state. The function may use
   * parameters and data. It runs once, to be recorded, and must not change the model.
   */
  public static Ode of(BiFunction<Real, Vector, Vector> derivative) {
    return new Ode(derivative, DEFAULT_TOLERANCE, DEFAULT_TOLERANCE, DEFAULT_STEPS);
  }

  /** The same system with other bounds on each step's error. Both are 1e-6 by default. */
  public Ode tolerances(double relative, double absolute) {
    return new Ode(derivative, relative, absolute, maxSteps);
  }

  /** The same system with a limit on the steps from one output time to the next. */
  public Ode maxSteps(int steps) {
    return new Ode(derivative, relativeTolerance, absoluteTolerance, steps);
  }

  /** The state at each of the times, one in each row. They are in order, and after the start. */
  public Matrix solve(Vector initial, Real start, Vector times) {
    Tracer tracer = initial.tracer;
    OdeSolver solver =
        new OdeSolver(
            "the ODE solver",
            RungeKutta.DORMAND_PRINCE,
            Constant.real(relativeTolerance),
            Constant.real(absoluteTolerance),
            Constant.real(maxSteps));
    OdeSolver.Derivative recorded =
        (time, state) -> {
          List<Tensor> slope = new ArrayList<>();
          tracer.inside(
              "derivative",
              () ->
                  slope.add(
                      tracer.use(
                          derivative.apply(
                              tracer.real(time), new Vector(tracer, state, "the state")))));
          return slope.get(0);
        };
    return new Matrix(
        tracer,
        solver.solve(
            tracer.trace, recorded, initial.use(), tracer.use(start).at(), tracer.use(times)));
  }
}
