package dev.lockstep.cli;

import java.io.PrintWriter;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * While it is open, SIGHUP and the first Ctrl-C or SIGTERM only ask the command to stop, and a
 * second Ctrl-C or SIGTERM ends the process at once. A shutdown hook could not tell the two apart,
 * nor which signal came. The JVM installs no handler for a signal that it was started to ignore, as
 * under nohup.
 */
final class Interrupts implements AutoCloseable {
  private static final int HANGUP = 129;

  /** The exit status for each signal is the shells': 128 plus its number. */
  private static final Map<String, Integer> STATUSES =
      Map.of("HUP", HANGUP, "INT", 130, "TERM", 143);

  // The JDK exports these for just this use, but the compiler warns of any code that names them.
  private static final String SIGNAL = "sun.misc.Signal";
  private static final String HANDLER = "sun.misc.SignalHandler";

  private static final int PATIENCE_SECONDS = 2;

  private final CountDownLatch worthWaiting = new CountDownLatch(1);
  private final Map<String, Object> replaced = new HashMap<>();
  private final AtomicInteger status = new AtomicInteger();
  private final AtomicBoolean interrupted = new AtomicBoolean();
  private final PrintWriter err;

  Interrupts(PrintWriter err) {
    this.err = err;
    STATUSES.forEach(
        (name, code) -> {
          try {
            replaced.put(name, install(name, handler(() -> receive(code))));
          } catch (ReflectiveOperationException e) {
            // This JVM lacks the signal, or leaves it to end the process as usual.
          }
        });
  }

  static boolean isSignal(int status) {
    return STATUSES.containsValue(status);
  }

  private void receive(int code) {
    status.compareAndSet(0, code);
    // A hang-up is never a sign of impatience. A closing terminal sends one from the shell and one
    // from the kernel, and the end of a login may send one along with SIGTERM.
    if (code != HANGUP && interrupted.getAndSet(true)) {
      System.exit(code);
    }
    err.println();
    err.println(
        "Stopping, and keeping what is finished."
            + (code == HANGUP ? "" : " Interrupt again to end at once."));
    try {
      // A backend cannot be stopped within an evaluation, and without results none is worth a wait.
      if (!worthWaiting.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        System.exit(code);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** From here on, the first signal waits for the command however long it takes. */
  void protectResults() {
    worthWaiting.countDown();
  }

  /** Whether the command should stop. */
  boolean received() {
    return status() != 0;
  }

  /** The exit status: 0, or 129 after SIGHUP, 130 after Ctrl-C and 143 after SIGTERM. */
  int status() {
    return status.get();
  }

  @Override
  public void close() {
    worthWaiting.countDown();
    try {
      for (Map.Entry<String, Object> old : replaced.entrySet()) {
        install(old.getKey(), old.getValue());
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("a signal's handler cannot be put back", e);
    }
  }

  private static Object handler(Runnable action) throws ReflectiveOperationException {
    MethodHandle run =
        MethodHandles.publicLookup()
            .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
            .bindTo(action);
    return MethodHandleProxies.asInterfaceInstance(
        Class.forName(HANDLER), MethodHandles.dropArguments(run, 0, Object.class));
  }

  /** Gives the handler that it replaces. */
  private static Object install(String name, Object handler) throws ReflectiveOperationException {
    Class<?> signal = Class.forName(SIGNAL);
    return signal
        .getMethod("handle", signal, Class.forName(HANDLER))
        .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
  }
}
