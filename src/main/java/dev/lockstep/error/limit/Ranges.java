package dev.lockstep.error.limit;

import dev.lockstep.error.InputException;

/** Refuses a setting that is out of range. */
public final class Ranges {
  private Ranges() {}

  public static void requireAtLeast(int least, int value, String what) {
    if (value < least) {
      throw new InputException(what + " must be at least " + least + ", but is " + value);
    }
  }

  public static void requireAtMost(int most, int value, String what) {
    if (value > most) {
      throw new InputException(what + " must be at most " + most + ", but is " + value);
    }
  }
}
