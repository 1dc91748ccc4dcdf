package dev.lockstep.stan.check;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.Stmt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that a program defines. Each can call any other, wherever that is defined. */
final class UserFunctions {
  private final List<UserFunction> all = new ArrayList<>();

  /** Checks the headers in a functions block. */
  UserFunctions(List<Stmt> block) {
    List<UserFunction> headers =
        block.stream().map(Stmt.Function.class::cast).map(UserFunction::of).toList();
    for (UserFunction function : headers) {
      checkSuffix(function);
      if (function.definition().body() != null) {
        UserFunction earlier = sameAs(function);
        if (earlier != null) {
          throw error(
              function,
              function + " is already defined, on line " + earlier.definition().at().line());
        }
        all.add(function);
      }
    }
    for (UserFunction function : headers) {
      UserFunction defined = sameAs(function);
      if (defined == null) {
        throw error(function, function + " is declared but never defined");
      }
      if (!Objects.equals(defined.result(), function.result())) {
        throw error(function, function + " is defined with another type of result");
      }
    }
  }

  List<UserFunction> all() {
    return all;
  }

  /** The forms of a function, which _lupdf and _lupmf share with _lpdf and _lpmf. */
  List<UserFunction> named(String name) {
    String defined = name.replaceFirst("_lup([dm]f)$", "_lp$1");
    return all.stream().filter(function -> function.name().equals(defined)).toList();
  }

  /** The forms that can follow a tilde under this name. */
  List<UserFunction> distributions(String name) {
    List<UserFunction> forms =
        Stream.of("_lpdf", "_lpmf").flatMap(suffix -> named(name + suffix).stream()).toList();
    return forms.isEmpty()
        ? named(name + "_log").stream().filter(form -> StanType.REAL.equals(form.result())).toList()
        : forms;
  }

  /** The form that needs the fewest promotions, if any fits. */
  static @Nullable UserFunction best(
      Location at, List<UserFunction> forms, List<StanType> arguments) {
    List<UserFunction> fitting =
        forms.stream()
            .filter(form -> form.promotions(arguments) >= 0)
            .sorted(Comparator.comparingInt(form -> form.promotions(arguments)))
            .toList();
    if (fitting.size() > 1
        && fitting.get(0).promotions(arguments) == fitting.get(1).promotions(arguments)) {
      throw new InputException(
          at,
          "this call is ambiguous: "
              + fitting.get(0)
              + " and "
              + fitting.get(1)
              + " fit it equally well");
    }
    return fitting.isEmpty() ? null : fitting.get(0);
  }

  private @Nullable UserFunction sameAs(UserFunction function) {
    return named(function.name()).stream()
        .filter(other -> other.parameters().equals(function.parameters()))
        .findFirst()
        .orElse(null);
  }

  private static void checkSuffix(UserFunction function) {
    String name = function.name();
    if (name.matches(".*_lup[dm]f")) {
      throw error(
          function,
          "define "
              + name.replaceFirst("_lup([dm]f)$", "_lp$1")
              + ", and "
              + name
              + " comes with it");
    }
    if (!name.matches(".*_(lp[dm]f|lc?cdf)")) {
      return;
    }
    if (!StanType.REAL.equals(function.result()) || function.parameters().isEmpty()) {
      throw error(function, name + " must take a variate and return a real");
    }
    boolean discrete = function.parameters().get(0).isDiscrete();
    if (name.endsWith(discrete ? "_lpdf" : "_lpmf")) {
      throw error(
          function,
          "the variate of "
              + name
              + " is "
              + function.parameters().get(0)
              + ", so its name must end with "
              + (discrete ? "_lpmf" : "_lpdf"));
    }
  }

  private static InputException error(UserFunction function, String problem) {
    return new InputException(function.definition().at(), problem);
  }
}
