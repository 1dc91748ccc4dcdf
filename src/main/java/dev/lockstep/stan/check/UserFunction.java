package dev.lockstep.stan.check;

import dev.lockstep.stan.library.StanType;
import dev.lockstep.stan.syntax.BaseType;
import dev.lockstep.stan.syntax.DeclaredType;
import dev.lockstep.stan.syntax.Stmt;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A function that the program defines.
 *
 * @param result null for void
 */
public record UserFunction(
    Stmt.Function definition, List<StanType> parameters, @Nullable StanType result) {
  static UserFunction of(Stmt.Function definition) {
    return new UserFunction(
        definition,
        definition.arguments().stream().map(argument -> typeOf(argument.type())).toList(),
        definition.result() == null ? null : typeOf(definition.result()));
  }

  private static StanType typeOf(Stmt.Unsized type) {
    if (type.base() == BaseType.TUPLE) {
      return StanType.tuple(type.members().stream().map(UserFunction::typeOf).toList())
          .inArray(type.dimensions());
    }
    DeclaredType element =
        new DeclaredType(type.at(), type.base(), List.of(), List.of(), Map.of(), List.of());
    return DeclarationChecker.typeOf(element).inArray(type.dimensions());
  }

  public String name() {
    return definition.name();
  }

  /**
   * How many of the arguments, or of their members, must be promoted to fit, or -1 if they do not
   * fit.
   */
  int promotions(List<StanType> arguments) {
    if (arguments.size() != parameters.size()) {
      return -1;
    }
    int count = 0;
    for (int i = 0; i < arguments.size(); i++) {
      if (!parameters.get(i).accepts(arguments.get(i))) {
        return -1;
      }
      List<StanType> wanted = parameters.get(i).leaves();
      List<StanType> given = arguments.get(i).leaves();
      for (int leaf = 0; leaf < wanted.size(); leaf++) {
        count += wanted.get(leaf).equals(given.get(leaf)) ? 0 : 1;
      }
    }
    return count;
  }

  @Override
  public String toString() {
    return name() + listed(parameters);
  }

  static String listed(List<StanType> types) {
    return types.stream().map(StanType::toString).collect(Collectors.joining(", ", "(", ")"));
  }
}
