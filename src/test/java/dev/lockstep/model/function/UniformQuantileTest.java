package dev.lockstep.model.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import org.junit.jupiter.api.Test;

class UniformQuantileTest {
  @Test
  void itIsTheFullQuantileAtAnyRandomUniform() {
    Buffer values = Buffer.state("values", 2);
    Program program =
        Program.of(
            "quantiles",
            List.of(values),
            code -> {
              Value p = code.load(values, 0);
              code.store(values, 0, Gaussian.quantileOfUniform(code, p));
              code.store(values, 1, code.apply(Gaussian.QUANTILE, p));
            });
    Interpreter interpreter = new Interpreter(program, new Data());
    for (double steps = 0; steps < 0x1p51; steps = Math.floor(1.02 * steps + 1)) {
      double near = (steps + 0.5) * 0x1p-52;
      for (double p : new double[] {near, 0.5 - near, 1 - near}) {
        double[] both = {p, 0};
        interpreter.run(both);
        assertThat(both[0]).as("at %s", p).isCloseTo(both[1], withinPercentage(2e-12));
      }
    }
  }
}
