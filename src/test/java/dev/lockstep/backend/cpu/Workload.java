package dev.lockstep.backend.cpu;

import com.sun.management.ThreadMXBean;
import dev.lockstep.backend.Backend;
import dev.lockstep.backend.BackendContract;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.QuarticWell;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.Trajectory;
import dev.lockstep.chains.Metropolis;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Every primitive and every kind of generated method, run from the same state each time. */
final class Workload implements AutoCloseable {
  private static final int CHAINS = 45;
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(3);

  private final Ensemble ensemble;
  private final Draws draws;
  private final List<Field> results;
  private final Consumer<Tile> work;

  Workload(Backend backend) {
    Data data = new Data();
    Buffer y = data.add("y", Type.REAL, BackendContract.values(1, 40));
    Buffer matrix =
        data.add("matrix", Type.REAL, BackendContract.values(2, 40 * QuarticWell.DIMENSION));
    ensemble = backend.ensemble(CHAINS, 7, data);
    draws = backend.draws(3, CHAINS, 1);
    Kernel kernel = ensemble.kernel(program(y, matrix));
    QuarticWell well = new QuarticWell(ensemble, true, 0.3);
    Trajectory path = well.trajectory;
    Field proposal = ensemble.field(QuarticWell.DIMENSION);
    Field accepted = ensemble.field(1);
    Metropolis metropolis =
        new Metropolis(ensemble, path.logRatio(), path.end().position(), proposal, accepted);
    Field out = ensemble.field(3);
    Operand[] arguments = {proposal, out};
    results = List.of(path.end().all(), path.logRatio(), proposal, accepted, out);
    work =
        tile -> {
          tile.normals(path.momentum(), Purpose.MOMENTUM, 3);
          well.leapfrog(tile, 3);
          tile.propose(
              path.start().position(), path.momentum(), path.stepSize(), well.metric, proposal);
          metropolis.acceptOrReject(tile, 3);
          tile.run(kernel, arguments);
          tile.record(out, draws, 0);
        };
  }

  /**
   * Prints the width and the digest; with an argument, also the digest once the JIT has finished.
   */
  public static void main(String[] arguments) {
    new CpuBackend(1).close();
    try (Backend backend =
            Hardware.machineWidth() > 0 ? new CpuBackend(1) : CpuBackend.vectorApi(1);
        Workload workload = new Workload(backend)) {
      System.out.println("lanes " + backend.info().lanes());
      System.out.println("cold " + workload.digest());
      if (arguments.length > 0 && workload.settles()) {
        System.out.println("warm " + workload.digest());
      }
    }
  }

  /** Runs once, and hashes every bit of the results and of their reductions. */
  int digest() {
    ensemble.forEachTile(work);
    return Arrays.deepHashCode(
        results.stream()
            .flatMap(
                field ->
                    Stream.of(
                        ensemble.read(field),
                        ensemble.sums(field, 1)[0],
                        ensemble.gram(field, 1)[0]))
            .toArray());
  }

  /** Runs until this thread allocates nothing, however long a busy machine keeps the JIT. */
  private boolean settles() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (long start = System.nanoTime(); System.nanoTime() - start < PATIENCE_NANOS; ) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 100; i++) {
        ensemble.forEachTile(work);
      }
      if (threads.getCurrentThreadAllocatedBytes() == before) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void close() {
    ensemble.close();
    draws.close();
  }

  private static Program program(Buffer y, Buffer matrix) {
    Buffer x = Buffer.input("x", QuarticWell.DIMENSION);
    Buffer out = Buffer.state("out", 3);
    Builder code = new Builder();
    Buffer eta = code.product(matrix, false, x, y.size());
    Value a = code.load(x, 0);
    Value b = code.load(x, 1);
    Buffer sums = code.declare("sums", Type.REAL, 2, Constant.real(0));
    code.loop(
        y.size(),
        i -> {
          code.addTo(sums, 0, code.sub(a, code.load(y, i)));
          code.addTo(sums, 1, code.add(b, code.load(y, i)));
        });
    code.store(out, 0, code.mul(code.load(sums, 0), code.load(sums, 1)));
    Value inside =
        code.or(code.and(code.lt(a, b), code.gt(code.load(y, 0), 0)), code.not(code.le(b, 1)));
    code.store(
        out,
        1,
        code.sum(y.size(), i -> code.select(inside, code.log1p(code.exp(code.load(eta, i))), b)));
    Value integer = code.apply(Op.TO_INT, code.mul(code.expm1(a), 9));
    Value rest = code.apply(Op.REMAINDER, code.mul(integer, integer), Constant.integer(7));
    code.store(out, 2, code.add(code.toReal(rest), code.apply(Op.FLOOR, code.sqrt(code.abs(b)))));
    return code.build("workload", List.of(x, out));
  }
}
