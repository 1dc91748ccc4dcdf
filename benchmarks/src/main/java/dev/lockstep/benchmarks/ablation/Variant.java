package dev.lockstep.benchmarks.ablation;

import dev.lockstep.adapt.WarmupPolicy;
import java.lang.reflect.RecordComponent;
import java.util.stream.Stream;

/** The standard policy with some values changed, written as {@code pooling.reach=1e9}. */
record Variant(String changes) {
  WarmupPolicy policy() {
    WarmupPolicy policy = WarmupPolicy.STANDARD;
    for (String change : changes.isEmpty() ? new String[0] : changes.split(",", -1)) {
      String[] parts = change.split("=", -1);
      policy = (WarmupPolicy) changed(policy, parts[0], Double.parseDouble(parts[1]));
    }
    return policy;
  }

  /** A copy of a record in which the component at a path has another value. */
  private static Object changed(Object original, String path, double value) {
    String[] names = path.split("\\.", 2);
    RecordComponent[] components = original.getClass().getRecordComponents();
    if (Stream.of(components).noneMatch(component -> component.getName().equals(names[0]))) {
      throw new IllegalArgumentException("no policy has " + path);
    }
    Object[] values = new Object[components.length];
    try {
      for (int i = 0; i < values.length; i++) {
        values[i] = components[i].getAccessor().invoke(original);
        if (components[i].getName().equals(names[0])) {
          Object number = values[i] instanceof Integer ? (Object) (int) value : (Object) value;
          values[i] = names.length == 1 ? number : changed(values[i], names[1], value);
        }
      }
      return original.getClass().getConstructors()[0].newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
