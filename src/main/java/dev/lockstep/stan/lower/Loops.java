package dev.lockstep.stan.lower;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.model.function.Rearrangements;
import dev.lockstep.model.trace.Subscript;
import dev.lockstep.model.trace.Tensor;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Flow;
import dev.lockstep.stan.syntax.Names;
import dev.lockstep.stan.syntax.Stmt;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Lowers loops, which stay loops. */
final class Loops {
  private final Frame frame;
  private final Builder code;
  private final Expressions expressions;
  private final Jumps jumps;
  private final Consumer<Stmt> statements;

  Loops(Frame frame, Expressions expressions, Jumps jumps, Consumer<Stmt> statements) {
    this.frame = frame;
    this.code = frame.code;
    this.expressions = expressions;
    this.jumps = jumps;
    this.statements = statements;
  }

  void range(Stmt.For loop) {
    Value from = expressions.size(loop.from());
    Consumer<Value> body =
        i -> {
          frame.define(loop.counter().name(), frame.trace.scalar(code.add(i, from)));
          statements.accept(loop.body());
        };
    if (changes(loop, loop.to()) || hasEffects(loop.to())) {
      // Stan works out the end afresh for each iteration.
      openEnded(loop, i -> code.le(code.add(i, from), expressions.lower(loop.to()).at()), body);
      return;
    }
    Value to = expressions.size(loop.to());
    if (!code.lt(to, from).equals(Constant.TRUE)) {
      repeat(loop, code.add(code.sub(to, from), 1), body);
    }
  }

  void each(Stmt.ForEach loop) {
    Expr source = loop.container();
    if (changes(loop, source) && source instanceof Expr.Variable) {
      repeat(
          loop,
          count(elements(source)),
          i -> visit(loop, elements(source).stream().map(leaf -> leaf.row(i).copy())));
    } else if (hasEffects(source) && isMatrix(source) && !Flow.mayLeaveLoop(loop.body())) {
      // Stan works out the container afresh for each test of a size, and for each element.
      openEnded(
          loop,
          i -> code.lt(i, expressions.lower(source).size(0)),
          i ->
              openEnded(
                  loop,
                  j -> code.lt(j, expressions.lower(source).size(1)),
                  j -> visit(loop, afresh(source, expressions.leaves(source), List.of(i, j)))));
    } else if (changes(loop, source) || hasEffects(source)) {
      openEnded(
          loop,
          i -> code.lt(i, count(elements(source))),
          i -> visit(loop, afresh(source, elements(source), List.of(i))));
    } else if (isMatrix(source) && !Flow.mayLeaveLoop(loop.body())) {
      Tensor matrix = expressions.lower(source);
      repeat(
          loop,
          matrix.size(0),
          i ->
              repeat(
                  loop, matrix.size(1), j -> visit(loop, Stream.of(matrix.part(List.of(i, j))))));
    } else {
      List<Tensor> elements = elements(source);
      repeat(loop, count(elements), i -> visit(loop, elements.stream().map(leaf -> leaf.row(i))));
    }
  }

  void conditional(Stmt.While loop) {
    openEnded(
        loop,
        i -> expressions.choices().truth(loop.condition()),
        i -> statements.accept(loop.body()));
  }

  /** A matrix goes row by row, as in Stan's compiler, although its manual says column by column. */
  private List<Tensor> elements(Expr source) {
    List<Tensor> leaves = expressions.leaves(source);
    return isMatrix(source) ? List.of(Rearrangements.flatten(leaves.get(0))) : leaves;
  }

  private static Value count(List<Tensor> elements) {
    return elements.get(0).size(0);
  }

  /** An element of a container that may have shrunk since its size was tested. */
  private Stream<Tensor> afresh(Expr source, List<Tensor> container, List<Value> index) {
    code.at(source.at());
    List<Subscript> subscripts =
        index.stream().<Subscript>map(i -> new Subscript.Single(code.add(i, 1))).toList();
    return container.stream()
        .map(leaf -> frame.trace.select("the loop's container", leaf, subscripts).copy());
  }

  private boolean hasEffects(Expr expression) {
    return Effects.in(frame, expression);
  }

  private boolean isMatrix(Expr source) {
    return frame.program.typeOf(source).equals(StanType.MATRIX);
  }

  private void visit(Stmt.ForEach loop, Stream<Tensor> element) {
    Iterator<String> names =
        frame.program.typeOf(loop.container()).leafNames(loop.element().name()).iterator();
    element.forEachOrdered(leaf -> frame.define(names.next(), leaf));
    statements.accept(loop.body());
  }

  private static boolean changes(Stmt loop, Expr expression) {
    return !Collections.disjoint(Names.assignedIn(loop.children()), Names.readBy(expression));
  }

  private void repeat(Stmt loop, Value count, Consumer<Value> body) {
    if (Constant.is(count, 0)) {
      return;
    }
    code.at(loop.at());
    code.loopUntil(
        count,
        writes(loop),
        i -> {
          Value leaves = jumps.iteration(() -> body.accept(i));
          return Flow.mayLeaveLoop(loop.children().get(0)) ? leaves : Constant.FALSE;
        });
  }

  /** A loop whose condition and body are given the number of iterations so far. */
  private void openEnded(Stmt loop, UnaryOperator<Value> condition, Consumer<Value> body) {
    code.at(loop.at());
    frame.trace.loopWhile(writes(loop), condition, i -> jumps.iteration(() -> body.accept(i)));
  }

  /** What one iteration may change for another, known by the names of the buffers. */
  private static Predicate<Buffer> writes(Stmt loop) {
    Set<String> assigned = Names.assignedIn(loop.children());
    return buffer ->
        assigned.contains(Names.variableOf(buffer.name()))
            || Set.of(Frame.TARGET, Transcript.COUNTS).contains(buffer.name());
  }
}
