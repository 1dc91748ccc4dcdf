package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Flow;
import dev.lockstep.stan.syntax.Stmt;
import java.util.List;
import java.util.Objects;

/** Checks statements, and what each block allows. */
final class StatementChecker {
  private final Symbols symbols;
  private final ExpressionChecker expressions;
  private final DeclarationChecker declarations;
  private final TruncationChecker truncations;
  private final AssignmentChecker assignments;
  private int loops;

  StatementChecker(Symbols symbols, ExpressionChecker expressions, Findings findings) {
    this.symbols = symbols;
    this.truncations = new TruncationChecker(expressions, findings);
    this.expressions = expressions;
    this.assignments = new AssignmentChecker(symbols, expressions);
    this.declarations = new DeclarationChecker(symbols, expressions);
  }

  void function(UserFunction function) {
    Stmt body = Objects.requireNonNull(function.definition().body());
    symbols.inFunction(function, () -> check(body));
    if (function.result() != null && !Flow.alwaysReturns(body)) {
      throw new InputException(
          function.definition().at(),
          function.name() + " can reach its end without returning a value");
    }
  }

  void block(Block block, List<Stmt> statements) {
    symbols.enter(block);
    if (block == Block.MODEL) {
      symbols.scoped(() -> statements.forEach(this::check));
      return;
    }
    for (Stmt statement : statements) {
      if (statement instanceof Stmt.Declaration declaration) {
        declarations.check(declaration, false);
      } else if (block.onlyDeclares()) {
        throw new InputException(
            statement.at(), "the " + block.title() + " block can hold only declarations");
      } else {
        check(statement);
      }
    }
  }

  private void check(Stmt statement) {
    if (statement instanceof Stmt.Declaration declaration) {
      declarations.check(declaration, true);
    } else if (statement instanceof Stmt.Assignment assignment) {
      assignments.check(assignment);
    } else if (statement instanceof Stmt.Tilde tilde) {
      Permission.ADD_TO_TARGET.require(symbols, statement.at(), "~");
      expressions.calls().distribution(tilde.density());
      if (tilde.truncation() != null) {
        truncations.check(tilde.density(), tilde.truncation());
      }
    } else if (statement instanceof Stmt.Increment increment) {
      if (increment.isJacobian()) {
        Permission.ADD_TO_JACOBIAN.require(symbols, statement.at(), "jacobian +=");
      } else {
        Permission.ADD_TO_TARGET.require(symbols, statement.at(), "target +=");
      }
      StanType term = expressions.check(increment.value());
      if (term.holdsTuples()) {
        throw new InputException(
            increment.value().at(), "cannot add " + term + " to the log density");
      }
    } else if (statement instanceof Stmt.Sequence) {
      symbols.scoped(() -> statement.children().forEach(this::check));
    } else if (statement instanceof Stmt.If branch) {
      expressions.condition(branch.condition());
      branch.children().forEach(this::check);
    } else if (statement instanceof Stmt.For loop) {
      expressions.integer(loop.from(), "a loop's bound");
      expressions.integer(loop.to(), "a loop's bound");
      loopBody(loop.counter(), StanType.INT, loop.body());

    } else if (statement instanceof Stmt.ForEach loop) {
      loopBody(loop.element(), elementOf(loop.container()), loop.body());
    } else if (statement instanceof Stmt.While loop) {
      expressions.condition(loop.condition());
      inLoop(loop.body());
    } else if (statement instanceof Stmt.Invocation invocation) {
      if (expressions.calls().function(invocation.call()) != null) {
        throw new InputException(
            statement.at(), "the result of " + invocation.call().name() + " is not used");
      }
    } else if (statement instanceof Stmt.Jump jump) {
      if (loops == 0) {
        throw new InputException(
            jump.at(), (jump.leavesLoop() ? "break" : "continue") + " can be used only in a loop");
      }
    } else if (statement instanceof Stmt.Return exit) {
      returned(exit);
    } else {
      ((Stmt.Message) statement).values().forEach(expressions::check);
    }
  }

  private void returned(Stmt.Return exit) {
    UserFunction function = symbols.function();
    if (function == null) {
      throw new InputException(exit.at(), "return can be used only in a function");
    }
    StanType wanted = function.result();
    StanType given = exit.value() == null ? null : expressions.check(exit.value());
    if (wanted == null ? given != null : given == null || !wanted.accepts(given)) {
      throw new InputException(
          exit.at(),
          function.name()
              + " must return "
              + Objects.toString(wanted, "nothing")
              + ", but this returns "
              + Objects.toString(given, "nothing"));
    }
  }

  private void loopBody(Expr.Variable variable, StanType type, Stmt body) {
    symbols.scoped(
        () -> {
          symbols.declare(variable.name(), type, variable.at(), true);
          inLoop(body);
        });
  }

  private void inLoop(Stmt body) {
    loops++;
    check(body);
    loops--;
  }

  private StanType elementOf(Expr container) {
    StanType type = expressions.check(container);
    if (type.rank() == 0) {
      throw new InputException(
          container.at(), "a loop needs a range such as 1:N or a container, but this is " + type);
    }
    return type.isArray() ? type.inArray(type.dimensions() - 1) : StanType.REAL;
  }
}
