package dev.lockstep.backend.cpu.x86;

import static dev.lockstep.backend.cpu.x86.code.Location.Register.RAX;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RCX;
import static java.util.Objects.requireNonNull;

import dev.lockstep.backend.Programs;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.plan.Analysis;
import dev.lockstep.backend.cpu.plan.Layout;
import dev.lockstep.backend.cpu.plan.Lifetimes;
import dev.lockstep.backend.cpu.plan.Schedule;
import dev.lockstep.backend.cpu.plan.Step;
import dev.lockstep.backend.cpu.x86.code.Assembler;
import dev.lockstep.backend.cpu.x86.code.Assembler.Condition;
import dev.lockstep.backend.cpu.x86.code.Assembler.Dyadic;
import dev.lockstep.backend.cpu.x86.code.Assembler.Immediate;
import dev.lockstep.backend.cpu.x86.code.Assembler.Label;
import dev.lockstep.backend.cpu.x86.code.Location.Address;
import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Emits a program as one function: its loops and branches here, and the steps within them. */
final class ProgramCode {
  /** A longer segment holds so many values that its vectors could not go in step. */
  private static final int BUDGET = 400;

  private final Program program;
  private final FunctionCode function;
  private final Assembler code;
  private final Analysis analysis;
  private final Layout layout;
  private final Addresses addresses;
  private final ScalarCode scalars;
  private final @Nullable DrawCode draws;

  ProgramCode(Program program, CpuTarget target) {
    this.program = program;
    function = new FunctionCode(target);
    code = function.code;
    analysis = new Analysis(program);
    layout = new Layout(program, analysis, Layout.Space.REALS);
    addresses = new Addresses(function, analysis, layout);
    scalars = new ScalarCode(function, addresses);
    draws = Programs.draws(program) ? new DrawCode(function, analysis, layout, addresses) : null;
  }

  X86Routine compile() {
    Schedule schedule = new Schedule(analysis, function.target, BUDGET, List.of());
    block(schedule.steps(program.body(), 1), new Label());
    return function.finish(program.name(), layout.size(Layout.Space.ROWS), addresses.depth());
  }

  /** An exit, which only the body of a loop has, jumps to {@code after}. */
  private void block(List<Step> steps, Label after) {
    Lifetimes lifetimes = new Lifetimes(steps, analysis, layout);
    for (Step step : steps) {
      lifetimes.enterNext();
      addresses.forget();
      step(step, after);
      lifetimes.leave();
    }
  }

  private void step(Step step, Label after) {
    Statement first = step.statements().get(0);
    if (step instanceof Step.Segment) {
      segment().onVectors(step.statements());
    } else if (step instanceof Step.LaneByLane) {
      segment().laneByLane(step.statements());
    } else if (step instanceof Step.LeafLoop leaf) {
      loop(leaf.loop(), end -> segment().onVectors(leaf.body()));
    } else if (step instanceof Step.Driver driver && first instanceof Loop loop) {
      loop(loop, end -> block(driver.blocks().get(0), end));
    } else if (step instanceof Step.Driver driver) {
      branch(((Branch) first).condition(), driver.blocks(), after);
    } else if (first instanceof Exit exit) {
      exit(exit.condition(), after);
    } else if (first instanceof Product product) {
      new ProductCode(function, product).emit(addresses);
    } else {
      requireNonNull(draws).emit((Compute) first);
    }
  }

  private SegmentCode segment() {
    return new SegmentCode(function, analysis, layout, addresses);
  }

  private void loop(Loop loop, Consumer<Label> body) {
    Label top = new Label();
    Label end = new Label();
    layout.allocate(loop.counter());
    Address counter = addresses.of(loop.counter());
    scalars.fetch(RCX, loop.count());
    code.onInt(Immediate.COMPARE, RCX, 0);
    code.jumpIf(Condition.NOT_GREATER, end);
    code.onInt(Immediate.SET, RAX, 0);
    code.mark(top);
    code.onInt(Dyadic.STORE, RAX, counter);
    body.accept(end);
    code.onInt(Dyadic.LOAD, RAX, counter);
    code.onInt(Immediate.ADD, RAX, 1);
    scalars.fetch(RCX, loop.count());
    code.onInt(Dyadic.COMPARE, RAX, RCX);
    code.jumpIf(Condition.LESS, top);
    code.mark(end);
    layout.release(loop.counter());
  }

  private void branch(Value condition, List<List<Step>> blocks, Label after) {
    Label otherwise = new Label();
    Label end = new Label();
    jumpUnless(condition, otherwise);
    block(blocks.get(0), after);
    code.jump(end);
    code.mark(otherwise);
    block(blocks.get(1), after);
    code.mark(end);
  }

  /** Leaves the loop if the condition holds for every lane that is a chain. */
  private void exit(Value condition, Label after) {
    Label stay = new Label();
    if (analysis.isVarying(condition)) {
      Label next = new Label();
      Address row = addresses.of(condition);
      code.onInt(Dyadic.LOAD, Addresses.LANE, Header.CHAINS.address());
      code.shiftLeft(Addresses.LANE, 3);
      code.mark(next);
      code.onLong(Immediate.COMPARE, Addresses.inLane(row.plus(-Double.BYTES)), 0);
      code.jumpIf(Condition.EQUAL, stay);
      code.onInt(Immediate.ADD, Addresses.LANE, -Double.BYTES);
      code.jumpIf(Condition.NOT_EQUAL, next);
    } else {
      jumpUnless(condition, stay);
    }
    code.jump(after);
    code.mark(stay);
  }

  private void jumpUnless(Value condition, Label target) {
    scalars.fetch(RAX, condition);
    code.onInt(Immediate.COMPARE, RAX, 0);
    code.jumpIf(Condition.EQUAL, target);
  }
}
