package dev.lockstep.friend;

import java.lang.invoke.MethodHandles;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Holds the accessor through which a public package lets the rest of Lockstep call its
 * package-private members. A class in an {@code access} package declares the accessor's interface
 * and keeps the slot. A public class, the owner, fills it from its static initialiser.
 *
 * <p>The owner is initialised by {@link #get}, and never by making a slot. If each of the two
 * classes initialised the other, two threads that began at opposite ends would deadlock. For the
 * same reason, no static initialiser may call {@link #get}.
 *
 * @param <A> the accessor's interface
 */
public final class AccessorSlot<A> {
  private final Class<?> owner;
  private final AtomicReference<@Nullable A> accessor = new AtomicReference<>();

  public AccessorSlot(Class<?> owner) {
    this.owner = owner;
  }

  /** Fills the slot, which can be done only once. */
  public void set(A implementation) {
    if (!accessor.compareAndSet(null, implementation)) {
      throw new IllegalStateException(owner.getName() + " has registered an accessor already");
    }
  }

  /** The accessor. The first call initialises the owner, or waits for the thread that does. */
  public A get() {
    A found = accessor.get();
    if (found == null) {
      initialiseOwner();
      found = accessor.get();
    }
    if (found == null) {
      throw new IllegalStateException(owner.getName() + " has registered no accessor");
    }
    return found;
  }

  private void initialiseOwner() {
    try {
      MethodHandles.lookup().ensureInitialized(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(owner.getName() + " must be public", e);
    }
  }
}
