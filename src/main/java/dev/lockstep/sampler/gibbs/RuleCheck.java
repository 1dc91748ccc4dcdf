package dev.lockstep.sampler.gibbs;

import dev.lockstep.chains.Chains;
import dev.lockstep.chains.Groups;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedRule;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Interpreter;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Cost;
import dev.lockstep.error.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Tries a user's rules on the host, at the points where some of the chains are. */
final class RuleCheck {
  private static final int FEWEST_POINTS = 4;
  private static final int MOST_POINTS = 64;

  /** What the points may cost together, by the measure of {@link Cost}. */
  private static final double WORK = 1e6;

  /** The draws compared from each point, and the most that are tried to get them. */
  private static final int COMPARISONS = 3;

  private static final int ATTEMPTS = 30;

  /** No run could tell a smaller error in a log ratio. */
  private static final double TOLERANCE = 1e-4;

  private static final double ROUNDING = 1e-10;

  /** A point this much less likely than the draw may have a chance that rounds to zero. */
  private static final double NEGLIGIBLE = 10;

  private final Chains chains;
  private final CompiledModel model;
  private final List<TracedRule> rules;
  private final UserMove move;

  RuleCheck(Chains chains, List<TracedRule> rules, UserMove move) {
    this.chains = chains;
    model = chains.groups().code();
    this.rules = rules;
    this.move = move;
  }

  /** Refuses a rule whose distribution cannot be formed, as with a negative scale. */
  void requireValidArguments() {
    forEachGroup(this::requireValidArguments);
  }

  /** Gives a check each group's points, and its data together with the tables of the rules. */
  private void forEachGroup(BiConsumer<List<double[]>, Data> check) {
    Groups groups = chains.groups();
    double[][] positions = groups.read(chains.current().position());
    double affordable = Math.max(FEWEST_POINTS, WORK / Cost.of(model.logDensity()));
    int wanted = (int) Math.min(MOST_POINTS, affordable);
    for (int group : groups.active()) {
      Data data = groups.model(group).data().copy();
      model.data().buffers().forEach(buffer -> data.put(buffer, model.data().get(buffer)));
      List<double[]> points = new ArrayList<>();
      for (long k = 0; k < wanted; k++) {
        points.add(groups.lane(positions[group], (int) (k * groups.size() / wanted)));
      }
      try {
        check.accept(points, data);
      } catch (InputException wrong) {
        groups.fail(group, wrong);
      }
    }
  }

  private void requireValidArguments(List<double[]> points, Data data) {
    Buffer position = Buffer.input("position", model.dimension());
    Buffer out = Buffer.state("values", model.source().annotations().parameterColumns());
    Interpreter constrain =
        onHost(
            data,
            List.of(position, out),
            code ->
                Copies.range(
                    code,
                    move.values(code, position, code.accumulator("unread")),
                    0,
                    out,
                    0,
                    out.size()));

    for (TracedRule rule : rules) {
      Interpreter draw = new Interpreter(rule.draw(data), data);
      for (double[] point : points) {
        double[] values = new double[out.size()];
        constrain.run(point, values);
        try {
          draw.run(values, values.clone());
        } catch (InputException fault) {
          throw new InputException(
              fault.location().orElse(null),
              "cannot draw " + rule.parameter().name() + ", since " + fault.problem());
        }
      }
    }
  }

  /**
   * Refuses a rule that is not the full conditional. Between any two values of the parameter, its
   * log density and the model's must change by the same amount.
   *
   * @param mustDraw whether to refuse as well a rule whose draws all miss the constraint
   */
  void requireConditional(boolean mustDraw) {
    forEachGroup((points, data) -> requireConditional(points, data, mustDraw));
  }

  private void requireConditional(List<double[]> points, Data data, boolean mustDraw) {
    requireValidArguments(points, data);
    Interpreter trial = trial(data);
    int total = 0;
    long seed = 0;
    for (double[] point : points) {
      int compared = 0;
      for (int attempt = 0; attempt < ATTEMPTS && compared < COMPARISONS; attempt++) {
        double[] found = new double[4];
        trial.setUniforms(Interpreter.stream(seed++));
        trial.run(point, found);
        if (found[0] != 0) {
          compare(found[1], found[2], found[3]);
          compared++;
        }
      }
      total += compared;
    }
    if (mustDraw && total == 0) {
      throw wrong("none of its draws meets the parameter's constraint");
    }
  }

  private void compare(double inModel, double inRule, double magnitude) {
    boolean fromNegligible = inModel > NEGLIGIBLE && inRule > NEGLIGIBLE;
    // A model that is broken at the draw is reported with its own cause.
    if (fromNegligible || inModel == Double.POSITIVE_INFINITY) {
      return;
    }
    if (!(Math.abs(inModel - inRule) <= TOLERANCE + ROUNDING * magnitude)) {
      throw wrong(
          String.format(
              Locale.ROOT,
              "between two values of the parameter its log density changes by %.6g, but the model's"
                  + " by %.6g",
              inRule,
              inModel));
    }
  }

  private InputException wrong(String evidence) {
    return new InputException(
        "the full conditional of "
            + rules.get(0).parameter().name()
            + " does not match the model: "
            + evidence);
  }

  /** Moves a point by one draw, and gives: whether it did, both changes, and their terms' size. */
  private Interpreter trial(Data data) {
    Buffer position = Buffer.state("position", model.dimension());
    Buffer out = Buffer.state("found", 4);
    return onHost(
        data,
        List.of(position, out),
        code -> {
          Value before = move.logDensity(code, position);
          UserMove.Drawn drawn = move.draw(code, position);
          UserMove.Comparison found = move.compare(code, drawn, before);
          code.store(out, 0, code.toReal(code.and(drawn.isSound(), code.isFinite(before))));
          code.store(out, 1, found.gain());
          code.store(out, 2, code.sub(found.forward(), found.backward()));
          code.store(out, 3, code.abs(before));
          move.take(code, drawn, drawn.isSound(), position);
        });
  }

  private static Interpreter onHost(Data data, List<Buffer> arguments, Consumer<Builder> body) {
    return new Interpreter(Compiler.lower(Program.of("check", arguments, body)), data);
  }
}
