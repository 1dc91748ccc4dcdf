package dev.lockstep.start;

import dev.lockstep.backend.Field;
import dev.lockstep.backend.Purpose;
import dev.lockstep.chains.Groups;
import dev.lockstep.chains.HostValues;
import dev.lockstep.chains.Step;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Value;
import java.util.List;

/**
 * Gives integer coordinates random values within their bounds. Where that keeps failing, it also
 * tries a parameter all at one bound: the data often rule out one side for some of the elements, as
 * when an animal that was seen must exist.
 */
final class IntegerStarts {
  private static final int PLAIN_ATTEMPTS = 5;

  /** Keeps its random numbers apart from those of the real coordinates. */
  private static final long STREAM = 1L << 40;

  private final Groups groups;
  private final HostValues chanceOfEachBound;
  private final Step step;

  IntegerStarts(Groups groups, Field positions, List<Parameter> integers) {
    this.groups = groups;
    chanceOfEachBound = groups.values(1);
    Step.Writer writer = groups.writer("integer_starts");
    Buffer position = writer.writes(positions);
    Buffer chance = writer.reads(chanceOfEachBound);
    step =
        writer.compile(
            code ->
                integers.forEach(
                    parameter -> fill(code, parameter, position, code.load(chance, 0))));
  }

  private static void fill(Builder code, Parameter parameter, Buffer position, Value chance) {
    Range range = parameter.integers().orElseThrow();
    Value low = Constant.real((double) range.low());
    Value high = Constant.real((double) range.high());
    Value choice = code.uniform();
    code.loop(
        parameter.coordinates(),
        i -> {
          Value steps =
              code.apply(Op.FLOOR, code.mul(code.uniform(), code.add(code.sub(high, low), 1)));
          Value random = code.select(code.lt(choice, chance), low, code.add(low, steps));
          Value start = code.select(code.lt(code.sub(1, choice), chance), high, random);
          code.store(position, code.add(i, parameter.firstCoordinate()), start);
        });
  }

  /** Writes the integer coordinates for an attempt, counted from 0. */
  void draw(long attempt) {
    for (int group : groups.active()) {
      chanceOfEachBound.set(group, attempt < PLAIN_ATTEMPTS ? 0 : 1.0 / 3);
    }
    groups.run(tile -> step.run(tile, Purpose.START, STREAM + attempt));
  }
}
