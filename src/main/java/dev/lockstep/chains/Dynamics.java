package dev.lockstep.chains;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import java.util.function.Consumer;

/** The arithmetic that depends on the metric's factor L, on the backend. */
interface Dynamics {
  /** Which matrix multiplies a vector. */
  enum Product {
    FORWARD,
    INVERSE,
    TRANSPOSED
  }

  void setMetric(int group, Factor factor);

  /** The work that sets {@code to = from + scale * M * vector}, for a scale of one row. */
  Consumer<Tile> addProduct(Field from, Field scale, Product matrix, Field vector, Field to);

  /** Integrates a trajectory. A stride takes its step size from {@code strideStep} instead. */
  Leapfrog leapfrog(Trajectory path, Field strideStep, Leapfrog.Lengths lengths);
}
