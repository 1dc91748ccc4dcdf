package dev.lockstep.backend.cuda;

import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Operand;
import dev.lockstep.backend.Programs;
import dev.lockstep.backend.Purpose;
import dev.lockstep.backend.cuda.driver.DeviceFunction;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import dev.lockstep.backend.cuda.source.ProgramSource;
import dev.lockstep.backend.cuda.source.Tuning;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** A program on the device: one launch, or several with products by cuBLAS between them. */
final class CudaKernel implements Kernel {
  private final String name;
  private final List<Buffer> parameters;
  private final ChainMemory memory;
  private final ProgramSource source;
  private final LoadedCode code;
  private final List<BiConsumer<List<Object>, DeviceMemory[]>> steps = new ArrayList<>();

  CudaKernel(Program program, ChainMemory memory, Data data, Tuning tuning) {
    this.name = program.name();
    this.parameters = program.arguments();
    this.memory = memory;
    this.source = new ProgramSource(program, tuning);
    this.code = new LoadedCode(source.code(), memory, data);
    List<Product> products = source.products();
    if (!products.isEmpty()) {
      memory.arena().gpu().blas().prepare();
    }
    for (int i = 0; i < products.size(); i++) {
      Product product = products.get(i);
      source.kernelBefore(i).ifPresent(this::addLaunch);
      steps.add((stream, arguments) -> multiply(product, arguments));
    }
    source.kernelBefore(products.size()).ifPresent(this::addLaunch);
  }

  @Override
  public List<Buffer> parameters() {
    return parameters;
  }

  void run(Operand... operands) {
    if (source.draws()) {
      throw Programs.lacksStream(name);
    }
    launch(List.of(), operands);
  }

  void run(Operand[] operands, long seed, Purpose purpose, long iteration) {
    launch(
        source.draws() ? List.of(seed, iteration, purpose.word(), memory.ids()) : List.of(),
        operands);
  }

  private void launch(List<Object> stream, Operand[] operands) {
    if (operands.length != parameters.size()) {
      throw new IllegalArgumentException("the kernel takes " + parameters);
    }
    DeviceMemory[] arguments = new DeviceMemory[operands.length];
    Arrays.setAll(arguments, i -> memory.of(operands[i], parameters.get(i)));
    steps.forEach(step -> step.accept(stream, arguments));
  }

  private void addLaunch(String stage) {
    DeviceFunction kernel = code.function(stage);
    steps.add((stream, arguments) -> code.launch(kernel, stream, List.of(arguments)));
  }

  private void multiply(Product product, DeviceMemory[] arguments) {
    memory.multiply(
        find(product.matrix(), arguments),
        product.transposed(),
        find(product.vector(), arguments),
        find(product.result(), arguments),
        product.adds());
  }

  private DeviceMemory find(Buffer buffer, DeviceMemory[] arguments) {
    long stride = memory.stride();
    return switch (buffer.kind()) {
      case DATA -> code.of(buffer);
      case LOCAL -> code.workspace().doubles(source.rowOf(buffer) * stride, buffer.size() * stride);
      case SHARED, INPUT, STATE -> arguments[parameters.indexOf(buffer)];
    };
  }
}
