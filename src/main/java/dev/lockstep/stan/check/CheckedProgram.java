package dev.lockstep.stan.check;

import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Block;
import dev.lockstep.stan.syntax.Expr;
import dev.lockstep.stan.syntax.Flow;
import dev.lockstep.stan.syntax.Stmt;
import dev.lockstep.stan.syntax.SyntaxTree;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A program that is valid and uses only what can be lowered, with each expression's type. */
public final class CheckedProgram {
  private final SyntaxTree tree;
  private final Findings findings;

  private CheckedProgram(SyntaxTree tree, Findings findings) {
    this.tree = tree;
    this.findings = findings;
  }

  /** Checks a program, and throws an {@code InputException} at its first mistake. */
  public static CheckedProgram of(SyntaxTree tree) {
    Findings findings = new Findings();
    Symbols symbols = new Symbols();
    UserFunctions functions = new UserFunctions(tree.statements(Block.FUNCTIONS));
    StatementChecker checker =
        new StatementChecker(
            symbols, new ExpressionChecker(symbols, functions, findings), findings);
    functions.all().forEach(checker::function);
    for (Block block : EnumSet.complementOf(EnumSet.of(Block.FUNCTIONS))) {
      checker.block(block, tree.statements(block));
    }
    return new CheckedProgram(tree, findings);
  }

  /** The user's function that a call runs, or hands to a function of the library. */
  public @Nullable UserFunction callee(Expr.Call call) {
    return findings.callees.get(call);
  }

  /** Whether a call may reach a print statement, through any number of functions. */
  public boolean prints(Expr.Call call) {
    Set<UserFunction> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<UserFunction> pending = new ArrayList<>();
    Optional.ofNullable(callee(call)).ifPresent(pending::add);
    while (!pending.isEmpty()) {
      UserFunction function = pending.remove(pending.size() - 1);
      if (seen.add(function)) {
        if (Flow.contains(
            Objects.requireNonNull(function.definition().body()),
            it ->
                it instanceof Stmt.Message message && message.kind() == Stmt.Message.Kind.PRINT)) {
          return true;
        }
        pending.addAll(findings.callsOf.getOrDefault(function, List.of()));
      }
    }
    return false;
  }

  /** Whether a call hands its callee to a function of the library. */
  public boolean isFunctional(Expr.Call call) {
    return findings.functionals.contains(call);
  }

  /** How the distribution after a tilde is truncated, if it is. */
  public @Nullable Truncated truncation(Stmt.Tilde tilde) {
    return findings.truncations.get(tilde.density());
  }

  /** An expression as it is written today. */
  public Expr modernised(Expr expression) {
    return findings.modernised.getOrDefault(expression, expression);
  }

  /** Whether the program calls target(). */
  public boolean readsTarget() {
    return findings.readsTarget;
  }

  /** The number of its words and symbols. */
  public int tokens() {
    return tree.tokens();
  }

  public String file() {
    return tree.file();
  }

  public List<Stmt> statements(Block block) {
    return tree.statements(block);
  }

  public StanType typeOf(Expr expression) {
    return Objects.requireNonNull(findings.types.get(expression));
  }
}
