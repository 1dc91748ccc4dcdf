package dev.lockstep.backend.cuda.source;

import dev.lockstep.backend.cuda.source.Meetings.By;
import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.compiler.ir.Value;
import dev.lockstep.compiler.parallel.Dependence;
import dev.lockstep.compiler.parallel.Split;
import dev.lockstep.compiler.parallel.Split.Partial;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Writes the statements that a team runs together. Between statements all workers hold the same
 * values and registers. Each works out every scalar for itself, the leader alone stores to memory
 * and runs the serial loops, and split loops are dealt out. Barriers stand only under conditions
 * and counts that are uniform, so the whole block reaches each.
 */
final class TeamEmitter {
  private final Text text;
  private final Expressions names;
  private final Schedule schedule;
  private final Layout layout;
  private final SerialEmitter serial;
  private final Meetings meetings;

  TeamEmitter(
      Text text, Expressions names, SerialEmitter serial, Schedule schedule, Layout layout) {
    this.text = text;
    this.names = names;
    this.schedule = schedule;
    this.layout = layout;
    this.serial = serial;
    this.meetings = new Meetings(text, layout);
  }

  void block(List<Statement> block) {
    block.forEach(this::statement);
  }

  private void statement(Statement statement) {
    Split split = schedule.splitOf(statement);
    Buffer written = statement.written();
    if (split != null) {
      split((Loop) statement, split);
    } else if (schedule.involvesTeam(statement)) {
      together(statement);
    } else if (!statement.blocks().isEmpty()) {
      byLeader(statement);
    } else if (written == null || layout.isInRegisters(written)) {
      meetings.before(statement.reads(), List.of(), By.ANY_WORKER);
      serial.statement(statement);
    } else if (statement instanceof Store) {
      byLeader(statement);
    } else if (statement instanceof Declare declaration && declaration.fill() != null) {
      String fill = names.of(declaration.fill());
      meetings.before(List.of(), List.of(written), By.ANY_WORKER);
      dealOut("i", written.size(), () -> text.line("%s[i] = %s;", names.of(written), fill));
    }
  }

  /** A serial loop or a branch, with a split loop inside. Each of its blocks starts afresh. */
  private void together(Statement compound) {
    meetings.settle();
    if (compound instanceof Loop loop) {
      serial.loop(loop, this::settledBlock);
    } else {
      serial.branch((Branch) compound, this::settledBlock);
    }
  }

  private void settledBlock(List<Statement> block) {
    block(block);
    meetings.settle();
  }

  private void byLeader(Statement statement) {
    meetings.before(statement.allReads(), statement.allWrites(), By.LEADER);
    text.block("if (team::leads())", () -> serial.statement(statement));
    Set<Buffer> declared = Dependence.declaredIn(statement);
    for (Buffer buffer : statement.allWrites()) {
      if (layout.isInRegisters(buffer) && !declared.contains(buffer)) {
        String name = names.of(buffer);
        serial.forEachElement(
            buffer, i -> text.line("%s[%s] = team::share(%s[%s]);", name, i, name, i));
      }
    }
  }

  private void split(Loop loop, Split split) {
    List<Buffer> writes = new ArrayList<>(split.perWorker());
    writes.addAll(split.owned());
    meetings.before(loop.allReads(), writes, By.ANY_WORKER);
    text.block(
        "",
        () -> {
          split.perWorker().forEach(this::takeOwnCopy);
          split.partials().forEach(partial -> serial.fill(partial.sums(), "0"));
          dealOut(
              names.of(loop.counter()),
              ((Constant) loop.count()).intValue(),
              () -> serial.within(split).block(loop.body()));
        });
    for (Partial partial : split.partials()) {
      if (layout.isInRegisters(partial.sums())) {
        mergeRegisters(partial);
      } else {
        mergeRows(partial);
      }
    }
  }

  /** Hides a buffer's name behind that of this worker's copy. */
  private void takeOwnCopy(Buffer buffer) {
    if (layout.isInWorkspace(buffer)) {
      text.line(
          "const Rows %s = work.from(%sLL + team::worker() * %sLL);",
          names.of(buffer), layout.rowOf(buffer), buffer.size());
    }
  }

  private void mergeRegisters(Partial partial) {
    Buffer target = partial.target();
    String sums = names.of(partial.sums());
    Value fixed = partial.fixedIndex();
    serial.forEachElement(
        partial.sums(), i -> text.line("%s[%s] = team::sum(%s[%s]);", sums, i, sums, i));
    meetings.before(List.of(), List.of(target), By.LEADER);
    List<String> conditions = new ArrayList<>();
    if (!layout.isInRegisters(target)) {
      conditions.add("team::leads()");
    }
    if (fixed != null && !(fixed instanceof Constant at && isElement(at.intValue(), target))) {
      // The addition may lie in a branch that is never taken, where its index can be anything.
      conditions.add("(unsigned)" + names.of(fixed) + " < " + target.size() + "u");
    }
    String guard = conditions.isEmpty() ? "" : "if (" + String.join(" && ", conditions) + ") ";
    serial.forEachElement(
        partial.sums(),
        i -> {
          String index = fixed != null ? names.of(fixed) : partial.first() + " + " + i;
          text.line("%s%s[%s] += %s[%s];", guard, names.of(target), index, sums, i);
        });
  }

  private static boolean isElement(int index, Buffer buffer) {
    return index >= 0 && index < buffer.size();
  }

  /** Deals out the elements; a worker adds up all the copies of each of its own, in order. */
  private void mergeRows(Partial partial) {
    int size = partial.sums().size();
    meetings.before(List.of(partial.sums()), List.of(partial.target()), By.ANY_WORKER);
    dealOut(
        "i",
        size,
        () -> {
          text.line("double sum = 0;");
          text.line(
              "for (int w = 0; w < team::WORKERS; w++) sum += %s[w * %s + i];",
              names.of(partial.sums()), size);
          text.line("%s[%s + i] += sum;", names.of(partial.target()), partial.first());
        });
  }

  /** Worker w takes iterations w, w + WORKERS and so on. Unsigned, the last step cannot wrap. */
  private void dealOut(String counter, int count, Runnable body) {
    text.block(
        "for (unsigned turn = team::worker(); turn < " + count + "u; turn += team::WORKERS)",
        () -> {
          text.line("const int %s = turn;", counter);
          body.run();
        });
  }
}
