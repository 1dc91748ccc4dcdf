package dev.lockstep.compiler;

import dev.lockstep.compiler.ir.Aside;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.optimize.Simplifier;
import java.util.List;
import java.util.Set;

/**
 * A distribution of one parameter given the values of all, as a user wrote it for a sampler. Values
 * are laid out as the parameters' columns are.
 *
 * @param traced has an {@link Aside#RULE} for each use, and adds the rule's density to its own
 * @param given the values that the rule depends on
 * @param drawn where a draw goes
 * @param candidate the values among which the parameter's has its density taken
 * @param reads the parameters that the rule depends on
 */
public record TracedRule(
    Parameter parameter,
    TracedModel traced,
    Buffer given,
    Buffer drawn,
    Buffer candidate,
    Set<Parameter> reads) {
  /** The number of the aside that draws. */
  public static final int DRAW = 0;

  /** The number of the aside that takes the density. */
  public static final int DENSITY = 1;

  /** A program over (given, drawn). The rule's data joins {@code data}. */
  public Program draw(Data data) {
    return use(DRAW, List.of(given, drawn), data);
  }

  /** A program over (given, candidate, log density), which adds to the last. */
  public Program logDensity(Data data) {
    return use(DENSITY, List.of(given, candidate, traced.logDensity()), data);
  }

  private Program use(int wanted, List<Buffer> arguments, Data data) {
    Program program =
        new Aside.Resolver() {
          @Override
          protected boolean takes(Aside aside, int number) {
            return aside == Aside.RULE && number == wanted;
          }
        }.rewrite(new Program("rule", arguments, traced.annotations().program().body()));
    program
        .buffers(Buffer.Kind.DATA)
        .forEach(buffer -> data.put(buffer, traced.data().get(buffer)));
    return Simplifier.simplify(program);
  }
}
