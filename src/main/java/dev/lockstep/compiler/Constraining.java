package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Aside;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Offset;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Require;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.optimize.Simplifier;
import java.util.List;
import java.util.function.Predicate;

/** Derives the program that maps the position to values of parameters, with its Jacobian. */
public final class Constraining extends Aside.Resolver {
  private final TracedModel model;
  private final Predicate<Parameter> isWanted;
  private final Predicate<Parameter> isMoved;
  private final Buffer values;
  private final Buffer logJacobian = Buffer.state("logJacobian", 1);
  private boolean inTransform;

  private Constraining(
      TracedModel model, Predicate<Parameter> isWanted, Predicate<Parameter> isMoved) {
    this.isMoved = isMoved;
    this.model = model;
    this.isWanted = isWanted;
    values = Buffer.state("values", model.annotations().parameterColumns());
  }

  /**
   * A program without checks that takes (position, values, log Jacobian), and the model's data. It
   * stores the columns of the wanted parameters, and adds the log Jacobian of the moved ones.
   */
  public static Program of(
      TracedModel model, Predicate<Parameter> isWanted, Predicate<Parameter> isMoved) {
    Constraining pass = new Constraining(model, isWanted, isMoved);
    List<Buffer> arguments = List.of(model.position(), pass.values, pass.logJacobian);
    List<Statement> body = model.annotations().program().body();
    return Simplifier.simplify(pass.rewrite(new Program("constrain", arguments, body)));
  }

  @Override
  protected boolean takes(Aside aside, int number) {
    return aside == Aside.JACOBIAN && isMoved.test(model.annotations().parameters().get(number));
  }

  @Override
  protected void take(List<Statement> body) {
    inTransform = true;
    super.take(body);
    inTransform = false;
  }

  @Override
  protected void store(Store store) {
    if (store.buffer().kind() == Buffer.Kind.LOCAL) {
      super.store(store);
    } else if (store.buffer().equals(model.logDensity()) && inTransform) {
      code.addTo(logJacobian, 0, copyOf(store.value()));
    } else if (store.buffer().equals(model.reported())
        && isWantedColumn(Offset.of(store.index()).amount())) {
      code.store(values, copyOf(store.index()), copyOf(store.value()));
    }
  }

  private boolean isWantedColumn(int column) {
    return model.annotations().parameters().stream()
        .filter(isWanted)
        .anyMatch(
            wanted ->
                column >= wanted.firstColumn() && column < wanted.firstColumn() + wanted.columns());
  }

  @Override
  protected void require(Require check) {}
}
