package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Metric;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Point;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.Splitting;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.backend.cpu.draws.CpuDraws;
import dev.lockstep.backend.cpu.engine.Core;
import dev.lockstep.compiler.ir.Program;
import java.util.ArrayList;
import java.util.List;

/** One worker's view of whichever tile it has taken, with that worker's scratch memory. */
final class CpuTile implements Tile {
  private static final int MOST_OPERANDS = 7;

  private final CpuEnsemble ensemble;
  private final int lanes;
  private final Core core;
  private final Lookout lookout;
  private final Operand[] operands = new Operand[MOST_OPERANDS];
  private final List<Move> moves = new ArrayList<>();
  private int tile;

  private record Move(Moves kind, int rows, Metric metric, double kick, CpuKernel kernel) {}

  CpuTile(CpuEnsemble ensemble, Core core, Lookout lookout) {
    this.lookout = lookout;
    this.ensemble = ensemble;
    this.lanes = ensemble.lanes();
    this.core = core;
  }

  Core core() {
    return core;
  }

  CpuTile at(int index) {
    tile = index;
    core.setChains(ensemble.chainsIn(index));
    return this;
  }

  @Override
  public void run(Kernel kernel, Operand[] arguments) {
    CpuKernel compiled = ensemble.own(kernel);
    compiled.requireNoDraws();
    runChecked(compiled, arguments);
  }

  @Override
  public void run(Kernel kernel, Operand[] arguments, Purpose purpose, long iteration) {
    selectStream(purpose, iteration);
    runChecked(ensemble.own(kernel), arguments);
  }

  private void runChecked(CpuKernel compiled, Operand[] arguments) {
    if (arguments.length != compiled.arity()) {
      throw new IllegalArgumentException(arguments.length + " arguments for " + compiled.arity());
    }
    lookout.pass();
    compiled.run(core, tile, arguments);
  }

  @Override
  public boolean any(Field row) {
    CpuField field = ensemble.own(row);
    if (field.rows() != 1) {
      throw new IllegalArgumentException("expected one row, not " + field.rows());
    }
    int first = field.offset(tile, 0);
    int end = first + ensemble.chainsIn(tile);
    for (int i = first; i < end; i++) {
      if (field.region(tile).get(i) != 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void uniforms(Field out, Purpose purpose, long iteration) {
    fill(ensemble.own(out), purpose, iteration, false);
  }

  @Override
  public void normals(Field out, Purpose purpose, long iteration) {
    fill(ensemble.own(out), purpose, iteration, true);
  }

  @Override
  public void propose(Field from, Field noise, Field stepSize, Metric metric, Field to) {
    bind(from, noise, stepSize, metric.factor(), to);
    move(Moves.PROPOSE, from.rows(), metric, 0).run(core, tile, operands);
  }

  @Override
  public void integrate(
      Integrator integrator, Trajectory trajectory, Metric metric, int steps, Splitting splitting) {
    splitting.check(steps);
    CpuIntegrator density = (CpuIntegrator) integrator;
    Point start = trajectory.start();
    Point end = trajectory.end();
    Field momentum = trajectory.momentum();
    Field stepSize = trajectory.stepSize();
    int rows = momentum.rows();

    bind(start.position(), start.gradient(), stepSize, metric.factor(), momentum);
    operands[5] = end.position();
    operands[6] = trajectory.logRatio();
    move(Moves.FIRST_STEP, rows, metric, splitting.endKick()).run(core, tile, operands);

    // The gradient takes the first two of these.
    bind(end.position(), end.gradient(), stepSize, metric.factor(), momentum);
    CpuKernel gradient = ensemble.own(density.gradient());
    for (int step = 1; step < steps; step++) {
      lookout.pass();
      gradient.run(core, tile, operands);
      move(Moves.INNER_STEP, rows, metric, splitting.innerKick(step)).run(core, tile, operands);
    }
    operands[2] = end.logDensity();
    lookout.pass();
    density.logDensityAndGradient().run(core, tile, operands);

    bind(start.logDensity(), end.gradient(), stepSize, metric.factor(), momentum);
    operands[5] = end.logDensity();
    move(Moves.LAST_KICK, rows, metric, splitting.endKick()).run(core, tile, operands);
  }

  @Override
  public void record(Field values, Draws draws, int draw) {
    CpuField field = ensemble.own(values);
    int chains = draws.chains();
    if (chains > ensemble.chains() || draws.columns() != field.rows()) {
      throw new IllegalArgumentException("the draws have another shape than the field");
    }
    CpuDraws.Stretch stretch = ((CpuDraws) draws).stretchOf(draw);
    int first = (draw - stretch.first()) * chains + tile * lanes;
    int kept = Math.min(lanes, chains - tile * lanes);
    for (int row = 0; kept > 0 && row < field.rows(); row++) {
      field.region(tile).read(field.offset(tile, row), stretch.column(row), first, kept);
    }
  }

  private void fill(CpuField out, Purpose purpose, long iteration, boolean normal) {
    selectStream(purpose, iteration);
    core.fill(out.region(tile), out.offset(tile, 0), out.rows(), normal);
  }

  private void selectStream(Purpose purpose, long iteration) {
    CpuField ids = ensemble.chainIds();
    core.selectStream(ids.region(tile), ids.offset(tile, 0), purpose, iteration);
  }

  private void bind(Operand a, Operand b, Operand c, Operand d, Operand e) {
    operands[0] = a;
    operands[1] = b;
    operands[2] = c;
    operands[3] = d;
    operands[4] = e;
  }

  /** Finds or compiles a move. There are few, and a map's key would be allocated on each call. */
  private CpuKernel move(Moves kind, int rows, Metric metric, double kick) {
    for (int i = moves.size() - 1; i >= 0; i--) {
      Move move = moves.get(i);
      if (move.kind() == kind
          && move.rows() == rows
          && move.kick() == kick
          && same(move.metric(), metric)) {
        return move.kernel();
      }
    }
    Program program = kind.program(rows, metric.dense(), metric.rank(), kick);
    CpuKernel kernel = new CpuKernel(ensemble, program, lowRankParts(metric, rows));
    moves.add(new Move(kind, rows, metric, kick, kernel));
    return kernel;
  }

  @SuppressWarnings(
      "ReferenceEquality") // An equal metric only costs a look into the cache of code.
  private static boolean same(Metric first, Metric second) {
    return first == second;
  }

  /** The matrices P and Q, which a product needs as buffers of their own. */
  private Operand[] lowRankParts(Metric metric, int rows) {
    int size = metric.rank() * rows;
    CpuShared factor = ensemble.own(metric.factor());
    return size == 0
        ? new Operand[0]
        : new Operand[] {factor.slice(rows, size), factor.slice(rows + size, size)};
  }
}
