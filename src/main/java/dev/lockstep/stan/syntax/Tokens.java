package dev.lockstep.stan.syntax;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.limit.Heap;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** The parsers' shared position in a program's tokens. */
final class Tokens {
  /** Every later stage recurses over the tree, so its depth is bounded here. */
  static final int DEEPEST = 250;

  /** A sum deepens the tree with each term, but the code that it becomes stays flat. */
  private static final int TALLEST = 2000;

  private static final int MOST = 1_000_000;

  /** A token with its place, its node in the tree and that node's type. */
  private static final int BYTES_EACH = 400;

  /** Stan also reserves array, lower, upper, offset and multiplier, which older programs use. */
  private static final Set<String> RESERVED =
      Set.of(
          ("for in while repeat until if then else true false target break continue return void"
                  + " print reject fatal_error profile tuple functions model data parameters"
                  + " quantities transformed generated var fvar struct typedef export auto extern"
                  + " static")
              .split(" ", -1));

  private final List<Token> tokens;
  private final Set<String> declared = new HashSet<>();
  private int position;
  private int depth;

  Tokens(List<Token> tokens) {
    this.tokens = tokens;
  }

  /** Refuses the token that has so many before it, if that is too many. */
  static void checkCount(int before, Location at) {
    if (before > MOST) {
      throw new InputException(
          at,
          "the program has more than a million words and symbols; move its numbers to a data file,"
              + " and put what repeats in a loop");
    }
    if (before % 1024 == 0 && before > Heap.holds(BYTES_EACH)) {
      throw Heap.exceeded(at, "the program");
    }
  }

  int count() {
    return tokens.size();
  }

  Token peek() {
    return peek(0);
  }

  Token peek(int ahead) {
    return tokens.get(Math.min(position + ahead, tokens.size() - 1));
  }

  Token next() {
    Token token = peek();
    position++;
    return token;
  }

  boolean at(String spelling) {
    return peek().is(spelling);
  }

  boolean accept(String spelling) {
    boolean found = at(spelling);
    position += found ? 1 : 0;
    return found;
  }

  /** Takes a word or symbol. The purpose completes "expected ';' ...". */
  Token expect(String spelling, String purpose) {
    if (at(spelling)) {
      return next();
    }
    String wanted = "'" + spelling + "' " + purpose;
    Token previous = tokens.get(Math.max(0, position - 1));
    Location last = previous.at();
    if (spelling.equals(";") && last.line() < peek().at().line()) {
      // The fault is at the end of that line, not at the start of this one.
      int column = last.column() + previous.text().length();
      throw new InputException(
          new Location(last.file(), last.line(), column), "expected " + wanted);
    }
    throw expected(wanted);
  }

  /** Takes the bracket that matches an earlier one. */
  void close(String bracket, Token opening) {
    if (!accept(bracket)) {
      throw expected(
          "'"
              + bracket
              + "' to close the "
              + opening.describe()
              + " on line "
              + opening.at().line());
    }
  }

  InputException expected(String wanted) {
    return new InputException(peek().at(), "expected " + wanted + ", found " + peek().describe());
  }

  /** Takes the name of something that is being declared. */
  Token newName() {
    if (peek().kind() != Token.Kind.WORD) {
      throw expected("a name");
    }
    Token name = next();
    if (isReserved(name)) {
      throw new InputException(
          name.at(), name.text() + " is a reserved word, and cannot be a name");
    }
    if (name.text().endsWith("__")) {
      throw new InputException(name.at(), "a name cannot end with two underscores");
    }
    declared.add(name.text());
    return name;
  }

  /** Whether the program has so far declared anything by this name. */
  boolean hasNamed(String name) {
    return declared.contains(name);
  }

  static boolean isReserved(Token word) {
    return RESERVED.contains(word.text()) || BaseType.named(word.text()) != null;
  }

  /** One or more items with commas between them. */
  <T> List<T> separated(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    do {
      items.add(item.get());
    } while (accept(","));
    return List.copyOf(items);
  }

  /** Parses something that may contain its own kind. */
  <T> T nested(Supplier<T> rule) {
    if (++depth > DEEPEST) {
      throw new InputException(
          peek().at(),
          "the program is nested more than " + DEEPEST + " levels deep here; split it up");
    }
    T result = rule.get();
    depth--;
    return result;
  }

  /** Refuses an expression whose tree is too tall. */
  static void checkHeight(int height, Location at) {
    if (height > TALLEST) {
      throw new InputException(
          at,
          "this expression chains more than "
              + TALLEST
              + " operations; split it up, or use a loop");
    }
  }

  /** A tuple's members, given the first, up to the closing bracket. A lone one has a comma. */
  <T> List<T> restOfTuple(Token opening, T first, Supplier<T> member) {
    expect(",", "after a tuple's first member, even if it is the only one");
    List<T> members = new ArrayList<>(List.of(first));
    if (!at(")")) {
      members.addAll(separated(member));
    }
    close(")", opening);
    return List.copyOf(members);
  }
}
