package dev.lockstep.compiler.parallel;

import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Load;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.parallel.Split.Partial;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Decides whether a loop's iterations may run at the same time. They may if no iteration touches an
 * element that another writes, except to add to an element that the loop never loads or stores.
 * What cannot be proved stays serial. The loop has no products in it.
 */
public final class Dependence {
  /** Accesses to a buffer are compared in pairs, so a loop with more than this stays serial. */
  private static final int MOST_COMPARED = 1000;

  private final Loop loop;
  private final Set<Value> inside = new HashSet<>();
  private final List<Partial> partials = new ArrayList<>();
  private final Map<Store, Partial> diverted = new HashMap<>();
  private final Set<Buffer> owned = new LinkedHashSet<>();

  private record Access(Statement statement, Value index, Reach reach) {
    /** Only real sums are regrouped: integers are too rare to earn partials of their own. */
    boolean adds() {
      return statement instanceof Store store && store.adds() && store.value().type() == Type.REAL;
    }

    boolean racesWith(Access other) {
      return (statement instanceof Store || other.statement instanceof Store)
          && reach.mayMeetAcrossIterations(other.reach);
    }
  }

  private Dependence(Loop loop) {
    this.loop = loop;
    loop.walk(
        statement -> {
          if (statement instanceof Value value) {
            inside.add(value);
          } else if (statement instanceof Loop each) {
            inside.add(each.counter());
          }
        });
  }

  /**
   * How to split a loop, if that is safe. Its count must be a literal, and it must have no exit.
   */
  public static Optional<Split> split(Loop loop) {
    return loop.count() instanceof Constant count && count.intValue() > 1 && loop.exit().isEmpty()
        ? new Dependence(loop).analyse()
        : Optional.empty();
  }

  /** The buffers whose lives start inside a statement, so that nothing outside it sees them. */
  public static Set<Buffer> declaredIn(Statement compound) {
    Set<Buffer> seen = new HashSet<>();
    Set<Buffer> declared = new LinkedHashSet<>();
    compound.walk(
        statement -> {
          seen.addAll(statement.reads());
          Buffer written = statement.written();
          if (written != null && seen.add(written) && statement instanceof Declare) {
            declared.add(written);
          }
        });
    return declared;
  }

  private Optional<Split> analyse() {
    Set<Buffer> scratch = declaredIn(loop);
    Map<Buffer, List<Statement>> uses = new LinkedHashMap<>();
    for (Buffer written : loop.allWrites()) {
      if (!scratch.contains(written)) {
        uses.put(written, new ArrayList<>());
      }
    }
    loop.walk(
        statement -> {
          Buffer buffer = statement instanceof Load load ? load.buffer() : statement.written();
          List<Statement> statements = uses.get(buffer);
          if (statements != null) {
            statements.add(statement);
          }
        });
    for (Map.Entry<Buffer, List<Statement>> use : uses.entrySet()) {
      if (!resolve(use.getKey(), use.getValue())) {
        return Optional.empty();
      }
    }
    return Optional.of(new Split(partials, diverted, owned, scratch));
  }

  /** Diverts a buffer's racing additions, and says whether that leaves no race. */
  private boolean resolve(Buffer buffer, List<Statement> statements) {
    List<Access> direct = new ArrayList<>();
    List<Access> racing = new ArrayList<>();
    for (Statement statement : statements) {
      if (!(statement instanceof Load || statement instanceof Store)) {
        return false;
      }
      Value index = statement.operands().get(0);
      Access access = new Access(statement, index, Reach.of(index, loop.counter(), inside));
      (access.adds() && access.racesWith(access) ? racing : direct).add(access);
    }
    if (direct.size() > MOST_COMPARED) {
      return false;
    }
    // Only then the pairs, so that one scattered addition does not divert all the others.
    List<Access> inPairs =
        direct.stream()
            .filter(access -> access.adds() && direct.stream().anyMatch(access::racesWith))
            .toList();
    direct.removeAll(inPairs);
    racing.addAll(inPairs);
    for (Access access : direct) {
      if (direct.stream().anyMatch(access::racesWith)
          || (!access.adds() && racing.stream().anyMatch(sum -> sum.reach.mayMeet(access.reach)))) {
        return false;
      }
      if (access.statement instanceof Store) {
        owned.add(buffer);
      }
    }
    divert(buffer, racing);
    return true;
  }

  private void divert(Buffer buffer, List<Access> additions) {
    Map<Value, Partial> fixed = new HashMap<>();
    List<Access> scattered = new ArrayList<>();
    for (Access addition : additions) {
      if (inside.contains(addition.index)) {
        scattered.add(addition);
      } else {
        diverted.put(
            (Store) addition.statement,
            fixed.computeIfAbsent(addition.index, i -> add(new Partial(buffer, sums(1), 0, i))));
      }
    }
    if (scattered.isEmpty()) {
      return;
    }
    long first = buffer.size();
    long end = 0;
    for (Access addition : scattered) {
      Reach reach = addition.reach;
      first = Math.min(first, reach.isAbsolute() ? Math.max(0, reach.first()) : 0);
      end = Math.max(end, reach.isAbsolute() ? reach.last() + 1 : buffer.size());
    }
    int size = (int) Math.max(0, Math.min(end, buffer.size()) - first);
    Partial partial = add(new Partial(buffer, sums(size), (int) first, null));
    scattered.forEach(addition -> diverted.put((Store) addition.statement, partial));
  }

  private Partial add(Partial partial) {
    partials.add(partial);
    return partial;
  }

  private static Buffer sums(int size) {
    return new Buffer("partial", Buffer.Kind.LOCAL, Type.REAL, size);
  }
}
