package dev.lockstep.backend.cpu.jvm.code;

import dev.lockstep.backend.cpu.engine.CpuTarget;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A subclass under construction. It is loaded as a hidden class, which unloads once unused. */
public final class GeneratedClass<T> {
  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  private final Class<T> parent;
  private final String name;
  private int helpers;

  /** A static method of a generated class. */
  public record Helper(String owner, String name, String descriptor) {}

  /** Starts a class in its parent's package. The suffix tells it from others in a profile. */
  public GeneratedClass(Class<T> parent, String suffix) {
    String parentName = Type.getInternalName(parent);
    this.parent = parent;
    this.name = parentName + "_" + suffix.replaceAll("\\W", "_");
    writer.visit(Opcodes.V17, Opcodes.ACC_FINAL | Opcodes.ACC_SUPER, name, null, parentName, null);
    MethodVisitor constructor = writer.visitMethod(0, "<init>", "()V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, parentName, "<init>", "()V", false);
    constructor.visitInsn(Opcodes.RETURN);
    constructor.visitMaxs(0, 0);
  }

  /**
   * Adds a static method of work on lanes, which starts as scalar code and turns to vector code
   * once it has used up the target's patience. The two give the same bits. Until C2 has compiled
   * it, vector code is far slower than scalar code, so only a method that runs a lot repays the
   * wait.
   *
   * @param turns gives the operand that says how many times a call runs its body on each lane
   */
  public Helper tiered(
      String prefix,
      List<Class<?>> parameters,
      CpuTarget target,
      Function<Code, Object> turns,
      BiConsumer<Code, CpuTarget> body) {
    Helper last = helper(prefix, parameters, code -> body.accept(code, target));
    if (target.width() == 1 || target.patience() == 0) {
      return last;
    }
    Helper first =
        helper(prefix + "Scalar", parameters, code -> body.accept(code, target.scalar()));
    // Threads race on the count, which only delays the change.
    String left = last.name() + "Patience";
    writer.visitField(Opcodes.ACC_STATIC, left, "I", null, target.patience() / target.chains());
    return helper(
        prefix + "Tier",
        parameters,
        code -> {
          Local count = code.readStatic(name, left);
          code.ifPositive(
              count,
              () -> {
                code.writeStatic(
                    name, left, code.apply(Opcodes.ISUB, Type.INT_TYPE, count, turns.apply(code)));
                code.forwardTo(first);
              },
              () -> code.forwardTo(last));
        });
  }

  /** Implements the parent's abstract method of this name by a {@link #tiered} one. */
  public void implement(
      String methodName,
      CpuTarget target,
      Function<Code, Object> turns,
      BiConsumer<Code, CpuTarget> body) {
    List<Class<?>> parameters = List.of(Code.named(parent, methodName).getParameterTypes());
    Helper helper = tiered(methodName, parameters, target, turns, body);
    implement(methodName, code -> code.forwardTo(helper));
  }

  /** Implements the parent's abstract method of this name. */
  public void implement(String methodName, Consumer<Code> body) {
    Method method = Code.named(parent, methodName);
    define(Opcodes.ACC_PUBLIC, methodName, Type.getMethodDescriptor(method), body);
  }

  /** Adds a static method that returns nothing. */
  public Helper helper(String prefix, List<Class<?>> parameters, Consumer<Code> body) {
    String descriptor = MethodType.methodType(void.class, parameters).toMethodDescriptorString();
    Helper helper = new Helper(name, prefix + helpers++, descriptor);
    define(Opcodes.ACC_STATIC, helper.name(), descriptor, body);
    return helper;
  }

  /** Loads the class, with a lookup made in the parent's package, and makes its one instance. */
  public T instantiate(MethodHandles.Lookup lookup) {
    try {
      Class<?> loaded = lookup.defineHiddenClass(writer.toByteArray(), true).lookupClass();
      var constructor = loaded.getDeclaredConstructor();
      constructor.setAccessible(true);
      return parent.cast(constructor.newInstance());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot load " + name, e);
    }
  }

  private void define(int access, String methodName, String descriptor, Consumer<Code> body) {
    MethodVisitor method = writer.visitMethod(access, methodName, descriptor, null, null);
    Code code = new Code(method, access == Opcodes.ACC_STATIC, descriptor);
    body.accept(code);
    code.finish();
  }
}
