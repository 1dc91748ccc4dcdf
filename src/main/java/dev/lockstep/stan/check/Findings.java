package dev.lockstep.stan.check;

import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Expr;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What checking learns about the parts of a program. */
final class Findings {
  final IdentityHashMap<Expr, StanType> types = new IdentityHashMap<>();

  /** The user's function that a call runs, or hands to a function of the library. */
  final IdentityHashMap<Expr.Call, UserFunction> callees = new IdentityHashMap<>();

  /** Calls in an old spelling, with what they are today. */
  final IdentityHashMap<Expr, Expr> modernised = new IdentityHashMap<>();

  /** The calls that hand their callee to a function of the library. */
  final Set<Expr.Call> functionals = Collections.newSetFromMap(new IdentityHashMap<>());

  /** By the call that follows the tilde. */
  final IdentityHashMap<Expr.Call, Truncated> truncations = new IdentityHashMap<>();

  /** For each function, the user's functions that its body calls. */
  final IdentityHashMap<UserFunction, List<UserFunction>> callsOf = new IdentityHashMap<>();

  boolean readsTarget;

  /** Notes a call's callee, and the function that it is made in, if any. */
  void noteCall(@Nullable UserFunction caller, Expr.Call call, UserFunction callee) {
    callees.put(call, callee);
    if (caller != null) {
      callsOf.computeIfAbsent(caller, unused -> new ArrayList<>()).add(callee);
    }
  }
}
