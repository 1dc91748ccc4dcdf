package dev.lockstep.backend.cpu.engine;

/**
 * The machine that code is generated for.
 *
 * @param width the doubles in one vector; 1 means scalar code, which needs no Vector API
 * @param vectors the vectors in one row of a tile
 * @param fused whether the hardware has a fused multiply-add
 * @param patience the lanes that a method works through as scalar code before it takes to vectors
 */
public record CpuTarget(int width, int vectors, boolean fused, int patience) {
  /** Scalar code for the same tiles. */
  public CpuTarget scalar() {
    return new CpuTarget(1, chains(), fused, 0);
  }

  /** The chains in a tile, and so the distance between its rows. */
  public int chains() {
    return width * vectors;
  }
}
