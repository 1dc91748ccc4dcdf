package dev.lockstep.backend;

import dev.lockstep.compiler.ir.Data;

/** One device, held for one fit. Closing it frees all that it still holds. */
public interface Backend extends AutoCloseable {
  /**
   * The facts about a backend, which never change.
   *
   * @param name what {@code --backend} takes
   * @param description the device, in a few words for people
   * @param lanes how many chains one instruction advances
   * @param defaultChains a chain count that fills the device, whatever the number of threads
   */
  record Info(String name, String description, int lanes, int defaultChains) {}

  Info info();

  /**
   * Checks, before anything is allocated, that a run fits.
   *
   * @throws dev.lockstep.error.InputException with the size and a remedy, if it does not
   */
  void admit(Footprint footprint);

  /** Opens a set of chains. Its programs find their data buffers in {@code data}. */
  Ensemble ensemble(int chains, long seed, Data data);

  /** Makes room for {@code length} draws of each column from each chain. */
  Draws draws(int columns, int chains, int length);

  /**
   * Gives draws of another length in the place of these, which are not to be used again. Each chain
   * keeps its first draws, and any new ones are zero.
   */
  Draws resize(Draws draws, int length);

  @Override
  void close();
}
