package dev.lockstep.optimize;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Point;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.HostModel;
import dev.lockstep.error.limit.Cancellation;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;

/** A log density that is evaluated at many points at once, one in each lane of an ensemble. */
final class Surface {
  private final Ensemble ensemble;
  private final CompiledModel model;
  private final Point point;
  private final Kernel density;

  Surface(Ensemble ensemble, CompiledModel model) {
    this.ensemble = ensemble;
    this.model = model;
    point = Point.allocate(ensemble, model.dimension());
    density = ensemble.kernel(model.logDensityAndGradient());
  }

  /**
   * Evaluates any number of points.
   *
   * @throws dev.lockstep.error.InputException if one meets a mistake in the model
   */
  List<Probe> at(List<RealVector> positions) {
    List<Probe> probes = new ArrayList<>();
    for (int first = 0; first < positions.size(); first += ensemble.chains()) {
      Cancellation.check();
      int end = Math.min(positions.size(), first + ensemble.chains());
      probes.addAll(batch(positions.subList(first, end)));
    }
    return probes;
  }

  /** Evaluates {@code centre + length * step}, then {@code centre - length * step}, for each. */
  List<Probe> around(RealVector centre, List<RealVector> steps, double length) {
    List<RealVector> positions = new ArrayList<>();
    for (RealVector step : steps) {
      positions.add(centre.combine(1, length, step));
      positions.add(centre.combine(1, -length, step));
    }
    return at(positions);
  }

  private List<Probe> batch(List<RealVector> positions) {
    int lanes = ensemble.chains();
    int dimension = model.dimension();
    double[] rows = new double[dimension * lanes];
    for (int i = 0; i < rows.length; i++) {
      // Spare lanes repeat a point, as any other might send a loop of the model to its limit.
      rows[i] = positions.get(i % lanes % positions.size()).getEntry(i / lanes);
    }
    ensemble.write(point.position(), rows);
    Operand[] arguments = density.bind(point.position(), point.gradient(), point.logDensity());
    ensemble.forEachTile(tile -> tile.run(density, arguments));
    double[] logDensities = ensemble.read(point.logDensity());
    double[] gradients = ensemble.read(point.gradient());
    List<Probe> probes = new ArrayList<>();
    for (int lane = 0; lane < positions.size(); lane++) {
      if (logDensities[lane] == Double.POSITIVE_INFINITY) {
        throw new HostModel(model).explainFault(positions.get(lane).toArray());
      }
      RealVector gradient = new ArrayRealVector(dimension);
      for (int i = 0; i < dimension; i++) {
        gradient.setEntry(i, gradients[i * lanes + lane]);
      }
      probes.add(new Probe(positions.get(lane), logDensities[lane], gradient));
    }
    return probes;
  }
}
