package dev.lockstep.backend.cpu.x86;

import static dev.lockstep.backend.cpu.x86.code.Location.Register.R12;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.R13;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.R14;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.R15;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RAX;
import static dev.lockstep.backend.cpu.x86.code.Location.Register.RBX;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import dev.lockstep.backend.cpu.x86.code.Assembler;
import dev.lockstep.backend.cpu.x86.code.Assembler.Immediate;
import dev.lockstep.backend.cpu.x86.code.Assembler.Label;
import dev.lockstep.backend.cpu.x86.code.Location.Register;
import dev.lockstep.backend.cpu.x86.code.VectorAssembler;
import java.util.List;

/** A routine that is being written: its assemblers, its entry and its two ways out. */
final class FunctionCode {
  /** What the System V convention has a function preserve, of the registers that are used. */
  private static final List<Register> PRESERVED = List.of(RBX, R12, R13, R14, R15);

  final CpuTarget target;
  final Assembler code = new Assembler();
  final VectorAssembler vectors;
  final Label outOfRange = new Label();

  FunctionCode(CpuTarget target) {
    this.target = target;
    vectors = new VectorAssembler(code, target.width());
    PRESERVED.forEach(code::push);
  }

  int rowBytes() {
    return target.chains() * Double.BYTES;
  }

  X86Routine finish(String name, int rows, int depth) {
    Label exit = new Label();
    code.onInt(Immediate.SET, RAX, 0);
    code.mark(exit);
    vectors.clearUpperHalves();
    for (int i = PRESERVED.size() - 1; i >= 0; i--) {
      code.pop(PRESERVED.get(i));
    }
    code.returnToCaller();
    code.mark(outOfRange);
    code.onInt(Immediate.SET, RAX, 1);
    code.jump(exit);
    return X86Routine.of(name, vectors.image(), rows, depth);
  }
}
