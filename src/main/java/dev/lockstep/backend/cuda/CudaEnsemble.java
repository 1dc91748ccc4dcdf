package dev.lockstep.backend.cuda;

import dev.lockstep.backend.Ensemble;
import dev.lockstep.backend.Field;
import dev.lockstep.backend.Integrator;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Programs;
import dev.lockstep.backend.Shared;
import dev.lockstep.backend.Tile;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import dev.lockstep.backend.cuda.driver.DeviceModule;
import dev.lockstep.backend.cuda.driver.Gpu;
import dev.lockstep.backend.cuda.source.LeapfrogSource;
import dev.lockstep.backend.cuda.source.Tuning;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A set of chains on a GPU. Only the methods that return values wait for the device. */
final class CudaEnsemble implements Ensemble {
  private final ChainMemory memory;
  private final Primitives primitives;
  private final Tuning tuning;
  private final Data data;
  private final IdentityHashMap<Program, CudaKernel> kernels = new IdentityHashMap<>();

  CudaEnsemble(Gpu gpu, DeviceModule module, Tuning tuning, int chains, long seed, Data data) {
    this.memory = new ChainMemory(gpu.arena(), chains);
    this.primitives = new Primitives(module, memory, tuning, seed);
    this.tuning = tuning;
    this.data = data;
  }

  @Override
  public int chains() {
    return memory.chains();
  }

  @Override
  public Field field(int rows) {
    return memory.field(rows);
  }

  @Override
  public Shared shared(int size) {
    DeviceMemory values = memory.arena().doubles(size);
    values.zero();
    return new CudaShared(values, size);
  }

  @Override
  public CudaKernel kernel(Program program) {
    return kernels.computeIfAbsent(
        program, unused -> new CudaKernel(program, memory, data, tuning));
  }

  @Override
  public Integrator integrator(
      Program gradient, Program logDensityAndGradient, Operand... operands) {
    List<Operand> context = List.of(operands);
    Programs.requireIntegrable(gradient, logDensityAndGradient, context);
    int dimension = gradient.arguments().get(0).size();
    List<DeviceMemory> bound =
        IntStream.range(0, operands.length)
            .mapToObj(i -> memory.of(operands[i], gradient.arguments().get(2 + i)))
            .toList();
    return new CudaIntegrator(
        primitives,
        LeapfrogSource.of(gradient, logDensityAndGradient, tuning)
            .map(source -> new FusedLeapfrog(source, dimension, bound, memory, data))
            .orElse(null),
        () ->
            new StagedLeapfrog(
                primitives, kernel(gradient), kernel(logDensityAndGradient), context));
  }

  @Override
  public void forEachTile(Consumer<Tile> work) {
    work.accept(new CudaTile(memory, primitives));
  }

  @Override
  public double[][] sums(Field field, int groups) {
    return primitives.sums(field, groups);
  }

  @Override
  public double[][] gram(Field field, int groups) {
    return primitives.gram(field, groups);
  }

  @Override
  public void copyChains(Field field, int[] sources) {
    primitives.copyChains(field, sources);
  }

  @Override
  public void setChainIds(int[] ids) {
    memory.setIds(ids);
  }

  @Override
  public double[] read(Field field) {
    return restride(memory.of(field).readDoubles(), memory.stride(), chains());
  }

  @Override
  public void write(Field field, double[] values) {
    if (values.length != (long) field.rows() * chains()) {
      throw new IllegalArgumentException(values.length + " values for " + field.rows() + " rows");
    }
    memory.of(field).write(restride(values, chains(), memory.stride()));
  }

  /** Adds or drops the padding of each row. */
  private double[] restride(double[] values, int from, int to) {
    if (from == to) {
      return values;
    }
    int rows = values.length / from;
    double[] result = new double[Math.multiplyExact(rows, to)];
    for (int row = 0; row < rows; row++) {
      System.arraycopy(values, row * from, result, row * to, chains());
    }
    return result;
  }

  @Override
  public void close() {
    memory.arena().close();
  }
}
