package dev.lockstep.model;

import static dev.lockstep.model.Distributions.lognormal;
import static dev.lockstep.model.Distributions.multiNormal;
import static dev.lockstep.model.Distributions.normal;
import static dev.lockstep.model.MultivariateDistributions.dirichletMultinomial;
import static dev.lockstep.model.MultivariateDistributions.gaussianDlm;
import static dev.lockstep.model.MultivariateDistributions.invWishart;
import static dev.lockstep.model.MultivariateDistributions.lkjCholesky;
import static dev.lockstep.model.MultivariateDistributions.lkjCorrelation;
import static dev.lockstep.model.MultivariateDistributions.multiGp;
import static dev.lockstep.model.MultivariateDistributions.multiNormalPrecision;
import static dev.lockstep.model.MultivariateDistributions.multiStudentTCholesky;
import static dev.lockstep.model.MultivariateDistributions.multinomial;
import static dev.lockstep.model.MultivariateDistributions.wishartCholesky;

import dev.lockstep.model.density.Density;
import java.util.List;

/** The catalogue's entries for matrices. Each uses many features, to spare the backends' suites. */
final class MatrixCatalogue {
  private MatrixCatalogue() {}

  /** Whether a distribution has its entries here. */
  static boolean covers(Density density) {
    return density.name().matches(".*(_prec|multi_student|multi_gp|wishart|lkj|multinomial|dlm).*");
  }

  static List<ModelCatalogue.Entry> all() {
    return List.of(
        ModelCatalogue.defined("covariances", MatrixCatalogue::covariances),
        ModelCatalogue.defined("gaussian process", MatrixCatalogue::gaussianProcess),
        ModelCatalogue.defined("counts and hidden states", MatrixCatalogue::hiddenStates),
        ModelCatalogue.defined("pivoting and sorting", MatrixCatalogue::pivoting),
        ModelCatalogue.defined("decompositions", MatrixCatalogue::decompositions),
        ModelCatalogue.defined("predator and prey", MatrixCatalogue::predatorAndPrey));
  }

  private static void covariances(ModelBuilder m) {
    Real shape = m.parameter("shape", Constraint.above(2));
    Matrix correlation = m.parameter("correlation", 3, 3, lkjCorrelation(shape));
    Matrix factor = m.parameter("factor", 3, 3, lkjCholesky(shape));
    Matrix covariance = m.parameter("covariance", 3, 3, invWishart(shape, correlation));
    Matrix root = m.parameter("root", 3, 3, wishartCholesky(shape, factor));
    Vector direction = m.parameter("direction", 3, Constraint.unitVector());
    Matrix effects = m.parameter("effects", 2, 3, Constraint.sumToZeroMatrix());
    m.observe(effects, multiStudentTCholesky(shape, direction, root));
    m.addLogDensity(multiNormalPrecision(direction, covariance).logDensity(effects));
  }

  private static void gaussianProcess(ModelBuilder m) {
    Real sd = m.parameter("sd", lognormal(0, 1));
    Vector lengths = m.parameter("lengths", 2, lognormal(0, 1));
    Matrix points = m.data("points", new double[][] {{0, 1}, {2, 0.5}, {0, 1}});
    Matrix kernel =
        Kernel.matern52(sd, lengths)
            .covariance(points)
            .plus(Kernel.periodic(sd, lengths.get(0), lengths.get(1)).covariance(points.column(0)))
            .addToDiagonal(sd);
    Matrix y = m.data("y", new double[][] {{1, -1, 0.5}, {0, 2, 1}});
    m.observe(y, multiNormal(m.parameter("mean", 3, Constraint.sumToZero()), kernel));
    m.observe(y, multiGp(kernel, lengths));
    Matrix noise = lengths.asDiagonal();
    m.observe(y, gaussianDlm(noise, lengths.outer(lengths), noise, noise, lengths, noise));
  }

  private static void hiddenStates(ModelBuilder m) {
    Matrix transitions = m.parameter("transitions", 3, 3, Constraint.columnStochastic());
    Vector initial = m.parameter("initial", 3, Constraint.simplex());
    HiddenMarkovModel chain =
        HiddenMarkovModel.of(m.parameter("evidence", 3, 4), transitions.transpose(), initial);
    m.addLogDensity(chain.logMarginal());
    m.observe(new int[] {3, 0, 5}, multinomial(chain.stateProbabilities().column(1)));
    m.observe(new int[] {3, 0, 5}, dirichletMultinomial(initial));
  }

  private static void pivoting(ModelBuilder m) {
    Matrix a = m.parameter("a", 3, 3);
    Vector b = m.parameter("b", 3);
    IntVector columns = m.data("columns", new int[] {2, 0, 1});
    SparseMatrix sparse = SparseMatrix.of(3, b, columns, m.data("starts", new int[] {0, 1, 1, 3}));
    m.observe(m.derived("x", a.solve(b).tanh().sorted()), normal(sparse.times(b), 1));
    m.addLogDensity(a.determinant().plus(b.quantile(0.3)));
    m.addLogDensity(a.times(2).matrixExp().plus(a.matrixPower(3)).sum());
  }

  private static void decompositions(ModelBuilder m) {
    Matrix a = m.parameter("a", 4, 3);
    Matrix gram = a.transpose().times(a);
    m.observe(gram.symmetricEigenvectors(), normal(gram.symmetricEigenvalues(), 1));
    m.observe(a.times(a.transpose()).generalizedInverse(), normal(0, 100));
    m.observe(a.qrOrthogonal(), normal(a.qrTriangular().diagonal(), 1));
  }

  private static void predatorAndPrey(ModelBuilder m) {
    Vector rates = m.parameter("rates", 2, lognormal(0, 1));
    Vector start = m.parameter("start", 2, lognormal(0, 1));
    Vector signs = m.data("signs", new double[] {1, -1});
    IntVector other = m.data("other", new int[] {1, 0});
    Ode system = Ode.of((t, y) -> rates.minus(y.get(other)).times(y).times(signs));
    Matrix path = system.solve(start, m.constant(0), m.data("times", new double[] {0.5, 2, 3}));
    m.observe(m.derived("path", path), lognormal(0, 1));
  }
}
