package dev.lockstep.stan.library;

import dev.lockstep.model.trace.Tensor;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One form of a function or operator: what it takes, what it gives, and how it is traced.
 *
 * @param parameters for each argument a type, or several with bars between. Integers are promoted,
 *     {@code T} is any type and {@code array[] T} is any array, if it holds no tuples. {@code
 *     tuple} is any tuple or array of them.
 */
public record Overload(String name, List<String> parameters, Result result, LeavesEmitter emitter) {
  /** Works out the type of a call whose arguments fit the parameters one by one. */
  @FunctionalInterface
  public interface Result {
    /** The type, or null when the arguments do not go together. */
    @Nullable StanType of(List<StanType> arguments);
  }

  /** Traces a call. */
  @FunctionalInterface
  public interface Emitter {
    Tensor emit(Invocation call);
  }

  /** Traces a call that may give tuples, to the {@link StanType#leaves} of its result. */
  @FunctionalInterface
  public interface LeavesEmitter {
    List<Tensor> emit(Invocation call);
  }

  /** The type of a call, or null when this form does not take such arguments. */
  public @Nullable StanType resultFor(List<StanType> arguments) {
    if (arguments.size() != parameters.size()) {
      return null;
    }
    for (int i = 0; i < arguments.size(); i++) {
      if (!fits(parameters.get(i), arguments.get(i))) {
        return null;
      }
    }
    return result.of(arguments);
  }

  static boolean fits(String parameter, StanType argument) {
    return Stream.of(parameter.split("\\|", -1))
        .anyMatch(
            choice ->
                switch (choice) {
                  case "T" -> !argument.holdsTuples();
                  case "array[] T" -> argument.isArray() && !argument.holdsTuples();
                  case "tuple" -> argument.holdsTuples();
                  case "array[] tuple" -> argument.isArray() && argument.holdsTuples();
                  default -> StanType.parse(choice).accepts(argument);
                });
  }

  @Override
  public String toString() {
    return name + "(" + String.join(", ", parameters).replace("|", " or ") + ")";
  }
}
