package dev.lockstep.backend.cpu.jvm;

import dev.lockstep.backend.Programs;
import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.jvm.Memory.Address;
import dev.lockstep.backend.cpu.jvm.code.Code;
import dev.lockstep.backend.cpu.jvm.code.GeneratedClass;
import dev.lockstep.backend.cpu.jvm.code.GeneratedClass.Helper;
import dev.lockstep.backend.cpu.jvm.code.Local;
import dev.lockstep.backend.cpu.plan.Analysis;
import dev.lockstep.backend.cpu.plan.Layout;
import dev.lockstep.backend.cpu.plan.Lifetimes;
import dev.lockstep.backend.cpu.plan.Schedule;
import dev.lockstep.backend.cpu.plan.Step;
import dev.lockstep.compiler.ir.Branch;
import dev.lockstep.compiler.ir.Compute;
import dev.lockstep.compiler.ir.Exit;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Op;
import dev.lockstep.compiler.ir.Product;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Statement;
import dev.lockstep.compiler.ir.Value;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.objectweb.asm.Type;

/** Emits a program's class: a method for each step, and the scalar methods that call them. */
final class ProgramEmitter {
  /** The most calls in one method, which keeps it short enough to be compiled. */
  private static final int MOST_CALLS = 200;

  /**
   * With no more backward jumps than this in a call, HotSpot compiles a method as a whole first.
   */
  private static final int MOST_JUMPS = 50;

  /** A class holds 65,535 constants, and may have to hold both blocks of a branch. */
  private static final int MOST_CONSTANTS = 30_000;

  /**
   * For a statement that is a step by itself: the names of its methods, its literals and offsets.
   */
  private static final int CONSTANTS_PER_STATEMENT = 24;

  /** The most Vector API calls in a method. C2 starts to allocate vectors at several hundred. */
  private static final int BUDGET = 128;

  private final String name;
  private final GeneratedClass<Entry> generated;
  private final Analysis analysis;
  private final Layout layout;
  private final CpuTarget target;

  /** The further classes of a program that is too long for one. */
  private final List<Entry> parts;

  private ProgramEmitter(
      String name, Analysis analysis, Layout layout, CpuTarget target, List<Entry> parts) {
    this.name = name;
    this.generated = new GeneratedClass<>(Entry.class, name);
    this.analysis = analysis;
    this.layout = layout;
    this.target = target;
    this.parts = parts;
  }

  static JvmRoutine compile(Program program, CpuTarget target) {
    Analysis analysis = new Analysis(program);
    Layout layout = new Layout(program, analysis, Layout.Space.INTEGERS);
    layout.allocate("margin", Layout.Space.REALS, Frame.MARGIN);
    layout.allocate("operands", Layout.Space.INTEGERS, Frame.MARGIN + layout.operands());
    List<Entry> parts = new ArrayList<>();
    ProgramEmitter emitter = new ProgramEmitter(program.name(), analysis, layout, target, parts);
    Entry entry =
        emitter.load(
            emitter.block(
                new Schedule(analysis, target, BUDGET, RowRoutines.FUNCTIONS)
                    .steps(program.body(), 1)));
    return new JvmRoutine(entry, parts, layout);
  }

  private Entry load(List<Helper> body) {
    generated.implement("run", code -> call(code, body));
    return generated.instantiate(MethodHandles.lookup());
  }

  private List<Helper> block(List<Step> steps) {
    Lifetimes lifetimes = new Lifetimes(steps, analysis, layout);
    if (steps.stream().mapToLong(ProgramEmitter::constants).sum() <= MOST_CONSTANTS) {
      return methods(steps, lifetimes);
    }
    List<Helper> calls = new ArrayList<>();
    int first = 0;
    long constants = 0;
    for (int i = 0; i < steps.size(); i++) {
      long own = constants(steps.get(i));
      if (i > first && constants + own > MOST_CONSTANTS) {
        calls.add(part(steps.subList(first, i), lifetimes));
        first = i;
        constants = 0;
      }
      constants += own;
    }
    calls.add(part(steps.subList(first, steps.size()), lifetimes));
    return grouped(calls);
  }

  /** A bound on the entries that a step's methods add to the constant pool of their class. */
  private static long constants(Step step) {
    long[] count = {0};
    step.statements().forEach(outer -> outer.walk(inner -> count[0]++));
    return count[0] * CONSTANTS_PER_STATEMENT;
  }

  private List<Helper> methods(List<Step> steps, Lifetimes lifetimes) {
    List<Helper> methods = new ArrayList<>();
    for (Step step : steps) {
      lifetimes.enterNext();
      methods.add(method(step));
      lifetimes.leave();
    }
    return grouped(methods);
  }

  /** Puts steps in a class of their own. Hidden classes have no names, so the frame holds it. */
  private Helper part(List<Step> steps, Lifetimes lifetimes) {
    ProgramEmitter emitter = new ProgramEmitter(name, analysis, layout, target, parts);
    parts.add(emitter.load(emitter.methods(steps, lifetimes)));
    int number = parts.size() - 1;
    return helper(
        "part",
        code -> {
          Local part = code.element(memory(code).field("parts", Entry[].class), number);
          code.run(Code.named(Entry.class, "run"), part, code.parameter(0));
        });
  }

  private List<Helper> grouped(List<Helper> methods) {
    if (methods.size() <= MOST_CALLS) {
      return methods;
    }
    List<Helper> groups = new ArrayList<>();
    for (int first = 0; first < methods.size(); first += MOST_CALLS) {
      List<Helper> group = methods.subList(first, Math.min(methods.size(), first + MOST_CALLS));
      groups.add(helper("group", code -> call(code, group)));
    }
    return grouped(groups);
  }

  private Helper method(Step step) {
    if (step instanceof Step.Segment) {
      return generated.tiered(
          "segment",
          List.of(Frame.class),
          target,
          code -> 1,
          (code, tier) -> segment(code, tier, step.statements()).segment());
    }
    if (step instanceof Step.LaneByLane) {
      return helper("lanes", code -> segment(code, target.scalar(), step.statements()).segment());
    }
    if (step instanceof Step.LeafLoop leaf) {
      return leafLoop(leaf);
    }
    if (step instanceof Step.Driver driver) {
      return driver.statement() instanceof Loop loop
          ? loop(loop, driver.blocks().get(0))
          : branch((Branch) driver.statement(), driver.blocks());
    }
    Statement called = ((Step.Call) step).statement();
    if (called instanceof Exit exit) {
      return helper("exit", code -> exit(code, exit.condition()));
    }
    if (Programs.isDraw(called)) {
      return helper("draw", code -> draw(code, (Compute) called));
    }
    return called instanceof Product product
        ? helper("product", code -> product(code, product))
        : helper("function", code -> function(code, (Compute) called));
  }

  /**
   * Runs a leaf loop a stretch at a time. A method that is caught in one long loop gets compiled
   * for that loop alone, then again as a whole, and again when the loop first ends.
   */
  private Helper leafLoop(Step.LeafLoop leaf) {
    Helper stretch =
        generated.tiered(
            "leaf",
            List.of(Frame.class, int.class, int.class),
            target,
            code -> code.parameter(2),
            (code, tier) ->
                segment(code, tier, leaf.body())
                    .stretch(leaf.loop().counter(), leaf.unrolled() && tier.equals(target)));
    return helper(
        "stretches",
        code ->
            code.stretches(
                memory(code).read(leaf.loop().count()),
                leaf.unrolled() ? MOST_JUMPS : MOST_JUMPS / (target.vectors() + 1),
                (first, turns) -> code.run(stretch, code.parameter(0), first, turns)));
  }

  private Helper loop(Loop loop, List<Step> steps) {
    layout.allocate(loop.counter());
    List<Helper> body = block(steps);
    Helper method =
        helper(
            "loop",
            code -> {
              Memory memory = memory(code);
              Address counter = memory.of(loop.counter());
              Local end = code.copy(Type.INT_TYPE, memory.read(loop.count()));
              code.loop(
                  end,
                  1,
                  turn -> {
                    memory.write(counter, turn);
                    call(code, body);
                    if (loop.exit().isPresent()) {
                      Local leaves = code.field(memory.frame(), "leaves", int.class);
                      code.ifPositive(leaves, () -> code.assign(end, turn), () -> {});
                    }
                  });
            });
    layout.release(loop.counter());
    return method;
  }

  private Helper branch(Branch branch, List<List<Step>> blocks) {
    List<Helper> then = block(blocks.get(0));
    List<Helper> otherwise = block(blocks.get(1));
    return helper(
        "branch",
        code ->
            code.ifPositive(
                memory(code).read(branch.condition()),
                () -> call(code, then),
                () -> call(code, otherwise)));
  }

  private void product(Code code, Product product) {
    Memory memory = memory(code);
    Address matrix = memory.of(product.matrix());
    Address vector = memory.of(product.vector());
    Address result = memory.of(product.result());
    code.run(
        Code.named(MatrixProduct.class, "multiply"),
        memory.field("product", MatrixProduct.class),
        matrix.array(),
        matrix.index(),
        product.transposed() ? 1 : 0,
        vector.array(),
        vector.index(),
        product.vector().size(),
        result.array(),
        result.index(),
        product.result().size(),
        product.adds() ? 1 : 0);
  }

  private void function(Code code, Compute compute) {
    Memory memory = memory(code);
    Address from = memory.of(compute.operand(0));
    Address to = memory.of(compute);
    code.run(
        Code.named(RowRoutines.class, RowRoutines.methodName((Op) compute.operation())),
        memory.field("routines", RowRoutines.class),
        from.array(),
        from.index(),
        to.array(),
        to.index());
  }

  private void exit(Code code, Value condition) {
    Memory memory = memory(code);
    if (analysis.isVarying(condition)) {
      Address row = memory.of(condition);
      code.run(Code.named(Frame.class, "leaveIfAll"), memory.frame(), row.array(), row.index());
    } else {
      code.run(Code.named(Frame.class, "leaveIf"), memory.frame(), memory.read(condition));
    }
  }

  private void draw(Code code, Compute draw) {
    Memory memory = memory(code);
    Local stream = memory.field("stream", RandomStream.class);
    Value number = draw.operand(0);
    Address to = memory.of(draw);
    if (analysis.isVarying(number)) {
      Address from = memory.of(number);
      code.run(
          Code.named(RandomStream.class, "drawEach"),
          stream,
          from.array(),
          from.index(),
          to.array(),
          to.index());
    } else {
      code.run(
          Code.named(RandomStream.class, "draw"),
          stream,
          memory.read(number),
          to.array(),
          to.index());
    }
  }

  private static void call(Code code, List<Helper> methods) {
    methods.forEach(code::forwardTo);
  }

  private Helper helper(String prefix, Consumer<Code> body) {
    return generated.helper(prefix, List.of(Frame.class), body);
  }

  private SegmentEmitter segment(Code code, CpuTarget tier, List<Statement> statements) {
    return new SegmentEmitter(code, analysis, layout, tier, statements);
  }

  private Memory memory(Code code) {
    return new Memory(code, analysis, layout, target);
  }
}
