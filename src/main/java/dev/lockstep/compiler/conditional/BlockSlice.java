package dev.lockstep.compiler.conditional;

import dev.lockstep.compiler.BlockDensity;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.optimize.Simplifier;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts from a model its density as a function of a block of coordinates, given the rest. */
public final class BlockSlice {
  private BlockSlice() {}

  /** Compiles it for the given coordinates. Any table that it needs joins the model's data. */
  public static BlockDensity of(CompiledModel model, int[] coordinates) {
    Redirection pass = new Redirection(model, coordinates);
    List<Buffer> arguments =
        List.of(pass.block, model.source().logDensity(), model.source().position());
    Program density = new Program("density", arguments, pass.rewrite(model.density()).body());
    return Compiler.entryPoints(model.source(), Simplifier.simplify(density), model.data());
  }

  private static final class Redirection extends Rewriter {
    private static final int OUTSIDE = -1;

    private final Buffer position;
    private final Buffer block;
    private final Influence influence;

    /** For each coordinate, its place in the block. */
    private final double[] places;

    private final Buffer table;

    Redirection(CompiledModel model, int[] coordinates) {
      position = model.source().position();
      block = Buffer.input("block", coordinates.length);
      influence = new Influence(model.density(), model.data(), 0, 0, (term, at, of, sources) -> {});
      places = new double[position.size()];
      Arrays.fill(places, OUTSIDE);
      for (int place = 0; place < coordinates.length; place++) {
        places[coordinates[place]] = place;
      }
      table = model.data().add("places", Type.INT, places);
    }

    @Override
    protected void statement(Statement statement) {
      if (statement instanceof Load load && load.buffer().equals(position)) {
        bind(load, read(copyOf(load.index()), influence.reach(load)));
      } else {
        super.statement(statement);
      }
    }

    private Value read(Value index, Range reach) {
      int low = (int) reach.low();
      int high = (int) reach.high();
      if (IntStream.rangeClosed(low, high).allMatch(i -> places[i] == OUTSIDE)) {
        return code.load(position, index);
      }
      double shift = places[low] - low;
      if (places[low] != OUTSIDE
          && IntStream.rangeClosed(low, high).allMatch(i -> places[i] == i + shift)) {
        return code.load(block, code.add(index, shift));
      }
      Value place = code.load(table, index);
      Value inside = code.load(block, code.max(place, Constant.integer(0)));
      return code.select(code.eq(place, OUTSIDE), code.load(position, index), inside);
    }
  }
}
