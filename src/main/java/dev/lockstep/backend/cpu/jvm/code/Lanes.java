package dev.lockstep.backend.cpu.jvm.code;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.lanes.Lane;
import dev.lockstep.backend.cpu.lanes.Lane.Binary;
import dev.lockstep.backend.cpu.lanes.Lane.Comparison;
import dev.lockstep.backend.cpu.lanes.Lane.Kind;
import dev.lockstep.backend.cpu.lanes.Lane.Unary;
import java.util.List;
import org.objectweb.asm.Type;

/** The bytecode that a {@link Lane} turns into. Every width gives each lane the same bits. */
public abstract sealed class Lanes permits ScalarLanes, VectorLanes {
  final Code code;
  final boolean fused;

  Lanes(Code code, boolean fused) {
    this.code = code;
    this.fused = fused;
  }

  public static Lanes of(Code code, CpuTarget target) {
    return target.width() == 1 ? scalar(code, target) : new VectorLanes(code, target);
  }

  /** One lane, for values that all chains share. */
  public static Lanes scalar(Code code, CpuTarget target) {
    return new ScalarLanes(code, target.fused());
  }

  public Lane real(double literal) {
    Local local = code.once(List.of(this, literal), () -> spread(Kind.REAL, literal));
    return new LocalLane(this, Kind.REAL, local);
  }

  public Lane bits(long literal) {
    Local local = code.once(List.of(this, literal), () -> spread(Kind.BITS, literal));
    return new LocalLane(this, Kind.BITS, local);
  }

  /** Puts a double, or the bits of a long, in every lane. */
  public Lane broadcast(Local scalar) {
    Kind kind = scalar.type().equals(Type.DOUBLE_TYPE) ? Kind.REAL : Kind.BITS;
    return new LocalLane(this, kind, code.once(List.of(this, scalar), () -> spread(kind, scalar)));
  }

  public Lane load(Local array, Local index) {
    return new LocalLane(this, Kind.REAL, read(array, index));
  }

  public void store(Lane value, Local array, Local index) {
    write(array, index, local(value));
  }

  /** A copy that can be given new values, as by the turns of a loop. */
  public Lane variable(Lane value) {
    return new LocalLane(this, Kind.REAL, code.copy(local(value).type(), local(value)));
  }

  public void assign(Lane variable, Lane value) {
    code.assign(local(variable), local(value));
  }

  /** The variable that holds a lane of bytecode. */
  public static Local local(Lane lane) {
    return ((LocalLane) lane).local;
  }

  abstract Local spread(Kind kind, Object scalar);

  abstract Local read(Local array, Local index);

  abstract void write(Local array, Local index, Local reals);

  abstract Local binary(Kind kind, Binary operator, Local a, Local b);

  abstract Local unary(Unary operator, Local reals);

  abstract Local fusedMultiplyAdd(Local a, Local b, Local c);

  abstract Local compare(Comparison comparison, Local a, Local b);

  abstract Local not(Local mask);

  abstract Local select(Local mask, Local then, Local otherwise);

  /** Shifts left, or right with zeros when the distance is negative. */
  abstract Local shift(Local bits, int distance);

  abstract Local rotateLeft(Local words, int distance);

  abstract Local reinterpret(Kind from, Kind to, Local value);
}
