package dev.lockstep.backend;

/** Rows of reals on a backend, with one element in each row for each chain. */
public non-sealed interface Field extends Operand {
  int rows();

  /** A view of some consecutive rows. */
  Field slice(int first, int count);

  /** A view of one row. */
  default Field row(int row) {
    return slice(row, 1);
  }

  /** Whether the two have a row in common. */
  boolean overlaps(Field other);
}
