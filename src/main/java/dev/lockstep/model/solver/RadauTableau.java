package dev.lockstep.model.solver;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.analysis.polynomials.PolynomialsUtils;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/**
 * The coefficients of a Radau IIA method, from its definition by collocation. The polynomial of a
 * step is written by its increments at the nodes, since it has none at the start.
 */
final class RadauTableau {
  /** The times of the stages, as shares of a step. The last is 1. */
  final double[] nodes;

  /** From the increments, the polynomial's slope at each node: the inverse of Butcher's matrix. */
  final double[][] slopes;

  /** From the increments, the polynomial's slope at the start. */
  final double[] firstSlope;

  /** {@code slopes = basis * blocks * inverseBasis}, with real blocks of one or two rows. */
  final double[][] basis;

  final double[][] blocks;
  final double[][] inverseBasis;

  /** Takes an odd number of stages, for which exactly one block has a single row. */
  RadauTableau(int stages) {
    PolynomialFunction radau =
        PolynomialsUtils.createLegendrePolynomial(stages)
            .subtract(PolynomialsUtils.createLegendrePolynomial(stages - 1));
    // Gauss's nodes, where the first term vanishes, separate the roots.
    GaussIntegrator gauss = new GaussIntegratorFactory().legendre(stages);
    BrentSolver solver = new BrentSolver(0x1p-52, 0x1p-52, 0);
    nodes = new double[stages];
    for (int i = 0; i < stages - 1; i++) {
      nodes[i] = (solver.solve(200, radau, gauss.getPoint(i), gauss.getPoint(i + 1)) + 1) / 2;
    }
    nodes[stages - 1] = 1;
    slopes = DoubleStream.of(nodes).mapToObj(this::slopesAt).toArray(double[][]::new);
    firstSlope = slopesAt(0);
    EigenDecomposition eigen = new EigenDecomposition(MatrixUtils.createRealMatrix(slopes));
    basis = eigen.getV().getData();
    blocks = eigen.getD().getData();
    inverseBasis = MatrixUtils.inverse(eigen.getV()).getData();
  }

  /** The number of rows of the block that starts at a row. */
  int blockSize(int first) {
    return first + 1 < nodes.length && blocks[first][first + 1] != 0 ? 2 : 1;
  }

  /** Emits the weight of one increment in the polynomial's value at a share of the step. */
  Value weight(Builder code, int stage, Value share) {
    Value product = share;
    double scale = 1;
    for (double root : roots(stage)) {
      product = root == 0 ? product : code.mul(product, code.add(share, -root));
      scale *= nodes[stage] - root;
    }
    return code.mul(product, 1 / scale);
  }

  private double[] slopesAt(double share) {
    double[] weights = new double[nodes.length];
    for (int stage = 0; stage < nodes.length; stage++) {
      double value = 1;
      for (double root : roots(stage)) {
        weights[stage] = (weights[stage] * (share - root) + value) / (nodes[stage] - root);
        value *= (share - root) / (nodes[stage] - root);
      }
    }
    return weights;
  }

  /** Where the Lagrange polynomial of a stage is zero: at the start, and at the other nodes. */
  private double[] roots(int stage) {
    double[] roots = nodes.clone();
    roots[stage] = 0;
    return roots;
  }
}
