package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.data.DumpTokens.Kind;
import dev.lockstep.io.data.DumpTokens.Token;
import dev.lockstep.io.data.DumpValue.Named;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads what RStan's stan_rdump and R's dump and dput write. It evaluates no R code. */
final class DumpReader {
  private static final int DEEPEST = 100;

  /** A few characters must not be able to ask for all the memory. */
  private static final int LONGEST_RUN = 50_000_000;

  private final DumpTokens tokens;
  private String context = "";
  private int depth;
  private long inRuns;
  private int openLists;

  private DumpReader(DumpTokens tokens) {
    this.tokens = tokens;
  }

  /** The definitions in order. A file that holds just one list gives that list's members. */
  static List<DataVariable> read(String file, String text) {
    List<Named> definitions = new DumpReader(new DumpTokens(file, text)).definitions();
    if (definitions.size() == 1 && !definitions.get(0).value().members.isEmpty()) {
      definitions = definitions.get(0).value().members;
    }
    List<DataVariable> variables = new ArrayList<>();
    for (Named definition : definitions) {
      if (definition.name().isEmpty()) {
        throw new InputException(
            new Location(file, definition.line(), 0),
            "this value has no name; write it as in y <- c(0.5, 1.5)");
      }
      variables.add(
          definition
              .value()
              .toVariable(
                  definition.name(), definition.line(), line -> new Location(file, line, 0)));
    }
    return variables;
  }

  private List<Named> definitions() {
    List<Named> definitions = new ArrayList<>();
    while (tokens.peek().kind() != Kind.END) {
      Token first = tokens.peek();
      if (first.canName() && (tokens.peekSecond().is("<-") || tokens.peekSecond().is("="))) {
        tokens.next();
        tokens.next();
        context = " in " + first.text();
        definitions.add(new Named(first.text(), first.line(), value()));
        context = " after " + first.text();
      } else if (first.kind() == Kind.NAME && tokens.peekSecond().is("(")) {
        definitions.add(new Named("", first.line(), value()));
      } else if (!tokens.skip(";")) {
        throw unexpected(first, "a definition such as N <- 3");
      }
    }
    return definitions;
  }

  private DumpValue value() {
    int line = tokens.peek().line();
    DumpValue first = term();
    if (!tokens.skip(":")) {
      return first;
    }
    int[] from = first.integers();
    int[] to = term().integers();
    if (from == null || to == null || from.length != 1 || to.length != 1) {
      return new DumpValue().refuse(line, "has a range whose ends are not integers");
    }
    long distance = (long) to[0] - from[0];
    return run(from[0], Long.signum(distance), Math.abs(distance) + 1, line);
  }

  private DumpValue run(int start, int step, long length, int line) {
    DumpValue run = new DumpValue();
    if (length > LONGEST_RUN) {
      return run.refuse(line, "has a run of more than " + LONGEST_RUN + " values");
    }
    inRuns += length;
    if (inRuns > LONGEST_RUN) {
      return run.refuse(
          line,
          "takes the file's runs past " + LONGEST_RUN + " values; make it in transformed data");
    }
    for (int i = 0; i < length; i++) {
      run.add(start + step * i, line);
    }
    return run;
  }

  private DumpValue term() {
    boolean negative = tokens.skip("-");
    boolean signed = negative || tokens.skip("+");
    Token token = tokens.next();
    int line = token.line();
    int sign = negative ? -1 : 1;
    if (token.kind() == Kind.NUMBER) {
      double number = Double.parseDouble(token.text());
      return Double.isFinite(number)
          ? DumpValue.of(sign * number, line)
          : DumpValue.badElement(line, ValueWords.TOO_LARGE);
    }
    if (token.kind() == Kind.NAME && !signed && tokens.skip("(")) {
      return call(token);
    }
    if (!token.canName() || tokens.peek().is("<-") || tokens.peek().is("(")) {
      throw unexpected(token, "a value");
    }
    OptionalDouble word =
        token.kind() == Kind.NAME
            ? ValueWords.value(token.text())
            : ValueWords.nonFinite(token.text());
    return word.isPresent()
        ? DumpValue.of(sign * word.getAsDouble(), line)
        : DumpValue.badElement(line, ValueWords.problem(token.text()));
  }

  private DumpValue call(Token function) {
    int line = function.line();
    DumpValue result = new DumpValue();
    switch (function.text()) {
      case "c" -> arguments(argument -> result.append(argument.value()));
      case "as.numeric", "as.double", "as.vector" -> {
        return converted(line, null);
      }
      case "as.integer" -> {
        return converted(
            line, value -> Math.abs(value) < 0x1p31 ? (double) (int) value : Double.NaN);
      }
      case "as.logical" -> {
        return converted(line, value -> Math.abs(Math.signum(value)));
      }
      case "list" -> {
        openLists++;
        arguments(result.members::add);
        openLists--;
        result.refuse(line, "is a list, not a number or an array");
      }
      case "structure" -> {
        return structure(line);
      }
      case "integer", "double", "numeric", "logical" -> {
        arguments(argument -> result.append(argument.value()));
        int[] length = result.integers();
        return length == null || length.length > 1 || (length.length == 1 && length[0] < 0)
            ? result.refuse(line, "has a length that is not a count")
            : run(0, 0, length.length == 0 ? 0 : length[0], line);
      }
      default -> {
        arguments(ignored -> {});
        result.refuse(
            line,
            "calls " + function.text() + "(), but R code is not run; write its value with dump()");
      }
    }
    return result;
  }

  /** Older versions of R dump with these conversions. Like R's, they drop the dimensions. */
  private DumpValue converted(int line, @Nullable DoubleUnaryOperator conversion) {
    List<Named> arguments = new ArrayList<>();
    arguments(arguments::add);
    DumpValue result = new DumpValue();
    if (arguments.size() > 1) {
      return result.refuse(line, "has a conversion of more than one value; put them in c()");
    }
    arguments.forEach(argument -> result.append(argument.value()));
    return conversion == null ? result : result.convert(conversion);
  }

  private DumpValue structure(int line) {
    List<Named> arguments = new ArrayList<>();
    arguments(arguments::add);
    if (arguments.isEmpty() || !List.of("", ".Data").contains(arguments.get(0).name())) {
      return new DumpValue().refuse(line, "is a structure() that does not start with its values");
    }
    DumpValue value = arguments.get(0).value();
    for (Named attribute : arguments.subList(1, arguments.size())) {
      switch (attribute.name()) {
        case ".Dim", "dim" -> value.setDimensions(attribute.value(), attribute.line());
        case ".Label", "levels" ->
            value.refuse(line, "is a factor; convert it to the numbers that you mean");
        default -> {} // Names and classes do not change the numbers.
      }
    }
    if (openLists > 0 && arguments.get(0).name().equals(".Data")) {
      value.refuse(
          line,
          "is written as for BUGS, which fills an array by rows where R fills it by columns;"
              + " put the values in R's order and remove \".Data =\"");
    }
    return value;
  }

  /** Reads up to the closing parenthesis. */
  private void arguments(Consumer<Named> each) {
    if (++depth > DEEPEST) {
      throw invalid(tokens.peek(), "it is nested too deeply");
    }
    boolean more = !tokens.skip(")");
    while (more) {
      Token first = tokens.peek();
      boolean named = first.canName() && tokens.peekSecond().is("=");
      if (named) {
        tokens.next();
        tokens.next();
      }
      each.accept(new Named(named ? first.text() : "", first.line(), value()));
      more = tokens.skip(",");
      if (!more && !tokens.skip(")")) {
        throw unexpected(tokens.peek(), "a comma or )");
      }
    }
    depth--;
  }

  private InputException unexpected(Token found, String expected) {
    return invalid(
        found,
        found.kind() == Kind.END
            ? "the file ends too early"
            : "expected " + expected + ", but found " + ValueWords.quote(found.text()));
  }

  private InputException invalid(Token found, String cause) {
    return new InputException(tokens.at(found.line()), "invalid R dump" + context + ": " + cause);
  }
}
