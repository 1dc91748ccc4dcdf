package dev.lockstep.backend;

/**
 * The memory of a leapfrog trajectory. What is written overlaps nothing else.
 *
 * @param start read
 * @param end written
 * @param momentum in whitened coordinates; the first momentum going in, the last coming out
 * @param stepSize one row, read
 * @param logRatio one row, written: the energy at the start less that at the end, where the energy
 *     is half the squared momentum less the log density; it may be NaN or infinite
 */
public record Trajectory(Point start, Point end, Field momentum, Field stepSize, Field logRatio) {
  public Trajectory {
    Overlaps.refuse(i -> i != 0 && i != 3, start.all(), end.all(), momentum, stepSize, logRatio);
  }
}
