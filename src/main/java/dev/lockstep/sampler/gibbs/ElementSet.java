package dev.lockstep.sampler.gibbs;

import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.conditional.ConditionalSlice;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Builder;
import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Type;
import dev.lockstep.compiler.ir.Value;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Emits code for one set of a parameter's coordinates, which are updated together. */
record ElementSet(Builder code, ConditionalSlice slice, Buffer position, int first, Value number) {
  /** Emits a loop over the sets of a parameter. */
  static void forEach(
      Builder code,
      CompiledModel model,
      Parameter parameter,
      Buffer position,
      Consumer<ElementSet> body) {
    ConditionalSlice slice = new ConditionalSlice(model, parameter);
    code.loop(
        slice.groups(),
        number ->
            body.accept(
                new ElementSet(code, slice, position, parameter.firstCoordinate(), number)));
  }

  /** Declares a real for each member. */
  Buffer declare(String name) {
    return code.declare(name, Type.REAL, slice.width(), Constant.real(0));
  }

  void forEachMember(ConditionalSlice.Member body) {
    slice.forEachMember(code, number, body);
  }

  Value get(Value element) {
    return code.load(position, code.add(element, first));
  }

  void set(Value element, Value coordinate) {
    code.store(position, code.add(element, first), coordinate);
  }

  /** Evaluates every member's conditional log density where it now is, to be read by slot. */
  UnaryOperator<Value> evaluate() {
    return slice.evaluate(code, position, number);
  }
}
