package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.density.Densities;
import dev.lockstep.model.density.Density;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.check.Truncated;
import dev.lockstep.stan.library.Distributions;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Flow;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Operator;
import dev.lockstep.stan.syntax.Stmt;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Lowers statements. */
final class Statements {
  private final Frame frame;
  private final Builder code;
  private final Expressions expressions;

  private final Jumps jumps;
  private final Loops loops;
  private final Assignments assignments;

  /** For the statements of a block. */
  Statements(Frame frame, Expressions expressions) {
    this(frame, expressions, new Jumps(frame.code));
  }

  Statements(Frame frame, Expressions expressions, Jumps jumps) {
    this.frame = frame;
    this.code = frame.code;
    this.expressions = expressions;
    this.jumps = jumps;
    this.assignments = new Assignments(frame, expressions);
    this.loops = new Loops(frame, expressions, jumps, body -> lower(List.of(body)));
  }

  /** Lowers the statements of one scope. */
  void lower(List<Stmt> statements) {
    Set<String> assigned = Names.assignedIn(statements);
    for (int i = 0; i < statements.size(); i++) {
      Stmt statement = statements.get(i);
      if (statement instanceof Stmt.Declaration declaration) {
        assignments.declare(declaration, assigned.contains(declaration.name()));
      } else if (Flow.mayJump(statement)) {
        jumping(statement, statements.subList(i + 1, statements.size()));
        return;
      } else {
        lower(statement);
      }
    }
  }

  /** Lowers a statement that may skip the rest of its scope, and then that rest. */
  private void jumping(Stmt statement, List<Stmt> rest) {
    if (statement instanceof Stmt.If branch
        && branch.children().stream().anyMatch(Flow::alwaysJumps)) {
      // The rest joins the other side, and so stays the same for all chains if the condition is.
      branch(branch, rest);
      return;
    }
    lower(statement);
    if (!rest.isEmpty() && !Flow.alwaysJumps(statement)) {
      expressions.choices().branch(jumps.running(), () -> lower(rest), () -> {});
    }
  }

  private void branch(Stmt.If branch, List<Stmt> rest) {
    Value condition = expressions.choices().truth(branch.condition());
    if (expressions.calls().inRecursion()
        || (jumps.decideSizes() && Flow.contains(branch, Stmt.Return.class::isInstance))) {
      condition = expressions.settle(condition);
    }
    expressions
        .choices()
        .branch(condition, () -> lower(branch.then(), rest), () -> lower(branch.otherwise(), rest));
  }

  private void lower(Stmt first, List<Stmt> rest) {
    lower(Stream.concat(Stream.of(first), rest.stream()).toList());
  }

  private void lower(Stmt statement) {
    if (statement instanceof Stmt.Assignment assignment) {
      assignments.assign(assignment);
    } else if (statement instanceof Stmt.Tilde tilde) {
      distribute(tilde);
    } else if (statement instanceof Stmt.Increment increment) {
      increment(increment.value());
    } else if (statement instanceof Stmt.If branch) {
      branch(branch, List.of());
    } else if (statement instanceof Stmt.For loop) {
      loops.range(loop);
    } else if (statement instanceof Stmt.ForEach loop) {
      loops.each(loop);
    } else if (statement instanceof Stmt.While loop) {
      loops.conditional(loop);
    } else if (statement instanceof Stmt.Jump jump) {
      jumps.jump(jump);
    } else if (statement instanceof Stmt.Return exit) {
      List<Tensor> value = exit.value() == null ? null : expressions.leaves(exit.value());
      code.at(exit.at());
      jumps.leaveFunction(value);
    } else if (statement instanceof Stmt.Invocation invocation) {
      expressions.calls().lower(invocation.call());
    } else if (statement instanceof Stmt.Message message) {
      List<Tensor> values = expressions.lower(message.values());
      if (message.kind() == Stmt.Message.Kind.PRINT) {
        frame.print(message, values);
      } else {
        Messages.fail(frame.trace, new Wording(frame.program, message), values);
      }
    } else {
      lower(((Stmt.Sequence) statement).children());
    }
  }

  private void distribute(Stmt.Tilde tilde) {
    List<Tensor> operands = expressions.lower(tilde.density().arguments());
    frame.trace.observations().within(operands.get(0), () -> distribute(tilde, operands));
  }

  private void distribute(Stmt.Tilde tilde, List<Tensor> operands) {
    Expr.Call call = tilde.density();
    code.at(call.at());
    if (frame.program.callee(call) == null) {
      Densities.named(call.name()).orElseThrow().observe(frame.trace, operands);
    } else {
      frame.trace.addToLogDensity(expressions.calls().apply(call, operands).get(0).at());
    }
    Truncated truncated = frame.program.truncation(tilde);
    if (truncated != null) {
      new Truncation(frame, expressions, Objects.requireNonNull(tilde.truncation()), truncated)
          .lower(operands);
    }
  }

  private void observe(Density density, Expr.Call call) {
    List<Tensor> operands = expressions.lower(call.arguments());
    code.at(call.at());
    density.observe(frame.trace, operands);
  }

  /** Adds each term of a sum by itself, as a loop that only adds stores nothing for gradients. */
  private void increment(Expr written) {
    Expr term = frame.program.modernised(written);
    Optional<Density> density =
        term instanceof Expr.Call call && frame.program.callee(call) == null
            ? Distributions.called(call.name())
            : Optional.empty();
    if (density.isPresent()) {
      observe(density.get(), (Expr.Call) term);
    } else if (term instanceof Expr.Binary sum
        && !frame.program.readsTarget()
        && sum.operator() == Operator.PLUS
        && frame.program.typeOf(sum).equals(StanType.REAL)) {
      sum.children().forEach(this::increment);
    } else {
      Tensor terms = expressions.lower(term);
      terms.shape().forEach(code, index -> frame.trace.addToLogDensity(terms.at(index)));
    }
  }
}
