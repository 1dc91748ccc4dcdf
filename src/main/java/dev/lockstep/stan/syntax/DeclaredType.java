package dev.lockstep.stan.syntax;

import dev.lockstep.error.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A variable's type as written, with its sizes and constraint.
 *
 * @param arraySizes the sizes of the array, if it is one
 * @param elementSizes the sizes that follow the base type
 * @param limits what stands between the angle brackets
 * @param members those of a tuple, and otherwise none
 */
public record DeclaredType(
    Location at,
    BaseType base,
    List<Expr> arraySizes,
    List<Expr> elementSizes,
    Map<Limit, Expr> limits,
    List<DeclaredType> members) {

  /** A key between the angle brackets. */
  public enum Limit {
    LOWER,
    UPPER,
    OFFSET,
    MULTIPLIER;

    /** Whether this restricts the values, rather than only rescaling them. */
    public boolean isBound() {
      return this == LOWER || this == UPPER;
    }
  }

  /** All the sizes, outermost first. */
  public List<Expr> sizes() {
    return Stream.concat(arraySizes.stream(), blockSizes().stream()).toList();
  }

  /** The sizes of one vector or matrix. The one size of a square type counts twice. */
  public List<Expr> blockSizes() {
    return base.isSquare() && elementSizes.size() == 1
        ? List.of(elementSizes.get(0), elementSizes.get(0))
        : elementSizes;
  }

  /**
   * For each of {@link Stmt.Declaration#leaves}, the name of an element with # for each index. The
   * indices stand where a program writes them, as in {@code t[#].2[#,#]}.
   */
  public List<String> elementPatterns(String name) {
    int rank = sizes().size();
    String element = name + (rank == 0 ? "" : "[#" + ",#".repeat(rank - 1) + "]");
    List<String> patterns = new ArrayList<>();
    for (int i = 0; i < members.size(); i++) {
      patterns.addAll(members.get(i).elementPatterns(Names.member(element, i + 1)));
    }
    return members.isEmpty() ? List.of(element) : patterns;
  }

  DeclaredType arrayOf(List<Expr> sizes) {
    return new DeclaredType(at, base, sizes, elementSizes, limits, members);
  }
}
