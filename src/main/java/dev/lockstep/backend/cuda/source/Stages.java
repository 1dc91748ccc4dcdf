package dev.lockstep.backend.cuda.source;

import dev.lockstep.backend.Programs;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.ir.Variability;
import dev.lockstep.compiler.optimize.ProductLoops;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A program cut at its large products, which go to cuBLAS. The other products are written out as
 * loops, as is any inside a loop or branch, where the host cannot step in.
 *
 * @param code what comes before each product, and after the last; a stage may be empty
 * @param variability what differs between chains here, where each leaves a loop by itself; that
 *     includes a count of such a loop's iterations, and so the loop that reverses it
 */
record Stages(
    Program program, List<List<Statement>> code, List<Product> products, Variability variability) {
  static Stages of(Program original, Tuning tuning) {
    Programs.requireLowered(original, Variability.of(original));
    Set<Product> nested = new HashSet<>();
    for (Statement outer : original.body()) {
      outer.walk(
          statement -> {
            if (statement instanceof Product product && !(outer instanceof Product)) {
              nested.add(product);
            }
          });
    }
    Program program =
        ProductLoops.except(
            product ->
                !nested.contains(product)
                    && tuning.isLarge(product.result().size(), product.vector().size()),
            original);
    List<List<Statement>> code = new ArrayList<>(List.of(new ArrayList<>()));
    List<Product> products = new ArrayList<>();
    for (Statement statement : program.body()) {
      if (statement instanceof Product product) {
        products.add(product);
        code.add(new ArrayList<>());
      } else if (!(statement instanceof Declare declaration && declaration.fill() == null)) {
        code.get(products.size()).add(statement);
      }
    }
    return new Stages(program, code, products, Variability.beforeMasking(program));
  }

  /** The code of all stages. */
  List<Statement> statements() {
    return code.stream().flatMap(List::stream).toList();
  }

  /** Whether chains may take different paths through a loop or a branch. */
  boolean diverges(Statement compound) {
    return variability.differs(compound)
        || (compound instanceof Loop loop && loop.exit().filter(variability::differs).isPresent());
  }

  /** The values that a stage uses and an earlier one defines. */
  Set<Value> inherited(int stage) {
    Set<Statement> earlier = new HashSet<>();
    for (List<Statement> block : code.subList(0, stage)) {
      block.stream().filter(Value.class::isInstance).forEach(earlier::add);
    }
    Set<Value> used = new LinkedHashSet<>();
    code.get(stage).forEach(outer -> outer.walk(statement -> used.addAll(statement.operands())));
    used.removeIf(value -> !(value instanceof Statement statement && earlier.contains(statement)));
    return used;
  }
}
