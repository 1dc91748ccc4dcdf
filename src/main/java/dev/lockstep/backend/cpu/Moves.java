package dev.lockstep.backend.cpu;

import dev.lockstep.backend.Metric;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Value;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The arithmetic of a tile's primitives, as programs for the backend's own compiler. */
enum Moves {
  /** Takes (from, noise, step size, factor, to). */
  PROPOSE,
  /**
   * The first kick and a drift. Takes (from, gradient, step size, factor, momentum, to, energy).
   */
  FIRST_STEP,
  /** A kick and a drift. Takes (position, gradient, step size, factor, momentum). */
  INNER_STEP,
  /**
   * The last kick. Takes (first log density, gradient, step size, factor, momentum, last log
   * density, energy), and turns the first step's kinetic energy into the log ratio.
   */
  LAST_KICK;

  /** With a rank, the matrices P and Q are two further arguments. A kick is counted in steps. */
  Program program(int rows, boolean dense, int rank, double kick) {
    Shape shape = new Shape(rows, dense, rank, kick);
    return switch (this) {
      case PROPOSE -> shape.propose();
      case FIRST_STEP -> shape.firstStep();
      case INNER_STEP -> shape.innerStep();
      case LAST_KICK -> shape.lastKick();
    };
  }

  private static final class Shape {
    private final Builder code = new Builder();
    private final int rows;
    private final boolean dense;
    private final int rank;
    private final double kick;
    private final Buffer left;
    private final Buffer right;
    private final Buffer from;
    private final Buffer to;
    private final Buffer gradient;
    private final Buffer momentum;
    private final Buffer factor;
    private final Buffer stepSize = Buffer.input("stepSize", 1);
    private final Buffer energy = Buffer.state("energy", 1);

    Shape(int rows, boolean dense, int rank, double kick) {
      this.kick = kick;
      left = Buffer.shared("left", rank * rows);
      right = Buffer.shared("right", rank * rows);
      this.rank = rank;
      this.rows = rows;
      this.dense = dense;
      from = Buffer.input("from", rows);
      to = Buffer.state("to", rows);
      gradient = Buffer.input("gradient", rows);
      momentum = Buffer.state("momentum", rows);
      factor = Buffer.shared("factor", Metric.size(rows, dense, rank));
    }

    Program propose() {
      Buffer noise = Buffer.input("noise", rows);
      UnaryOperator<Value> direction = timesFactor(noise, false);
      code.loop(rows, i -> drift(from, direction, i));
      return build("propose", from, noise, stepSize, factor, to);
    }

    Program firstStep() {
      code.store(energy, 0, kineticEnergy(i -> code.load(momentum, i)));
      kickAndDrift(from);
      return build("firstStep", from, gradient, stepSize, factor, momentum, to, energy);
    }

    Program innerStep() {
      kickAndDrift(to);
      return build("innerStep", to, gradient, stepSize, factor, momentum);
    }

    Program lastKick() {
      Buffer first = Buffer.input("firstLogDensity", 1);
      Buffer last = Buffer.input("lastLogDensity", 1);
      UnaryOperator<Value> force = timesFactor(gradient, true);
      Value kinetic = kineticEnergy(i -> kick(force, i));
      Value gain = code.sub(code.load(last, 0), code.load(first, 0));
      code.store(energy, 0, code.add(gain, code.sub(code.load(energy, 0), kinetic)));
      return build("lastKick", first, gradient, stepSize, factor, momentum, last, energy);
    }

    private void kickAndDrift(Buffer position) {
      UnaryOperator<Value> force = timesFactor(gradient, true);
      boolean mixes = dense || rank > 0;
      if (mixes) {
        code.loop(rows, i -> kick(force, i));
      }
      UnaryOperator<Value> velocity = timesFactor(momentum, false);
      code.loop(
          rows,
          i -> {
            if (!mixes) {
              kick(force, i);
            }
            drift(position, velocity, i);
          });
    }

    private Value kick(UnaryOperator<Value> force, Value i) {
      Value time = code.mul(code.load(stepSize, 0), kick);
      Value kicked = code.add(code.load(momentum, i), code.mul(time, force.apply(i)));
      code.store(momentum, i, kicked);
      return kicked;
    }

    private void drift(Buffer position, UnaryOperator<Value> velocity, Value i) {
      Value distance = code.mul(code.load(stepSize, 0), velocity.apply(i));
      code.store(to, i, code.add(code.load(position, i), distance));
    }

    private Value kineticEnergy(UnaryOperator<Value> element) {
      return code.mul(code.sum(rows, i -> code.square(element.apply(i))), 0.5);
    }

    /** The elements of L or L' times a vector. A dense factor multiplies now, a diagonal on use. */
    private UnaryOperator<Value> timesFactor(Buffer vector, boolean transposed) {
      if (dense) {
        Buffer product = code.product(factor, transposed, vector, rows);
        return i -> code.load(product, i);
      }
      if (rank == 0) {
        return i -> code.mul(code.load(factor, i), code.load(vector, i));
      }
      Buffer along = code.product(transposed ? left : right, false, vector, rank);
      Buffer correction = code.product(transposed ? right : left, true, along, rows);
      return i ->
          code.add(code.load(correction, i), code.mul(code.load(factor, i), code.load(vector, i)));
    }

    private Program build(String name, Buffer... arguments) {
      Stream<Buffer> parts = rank * rows == 0 ? Stream.of() : Stream.of(left, right);
      return code.build(name, Stream.concat(Stream.of(arguments), parts).toList());
    }
  }
}
