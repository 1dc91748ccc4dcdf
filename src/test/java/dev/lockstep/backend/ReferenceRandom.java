package dev.lockstep.backend;

import java.util.Arrays;

/** The streams of {@link Purpose}, written plainly from their definition. */
final class ReferenceRandom {
  private static final int[] ROTATIONS = {
    10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20
  };

  private ReferenceRandom() {}

  static int[] threefry(int[] counter, int[] key) {
    int[] keys = Arrays.copyOf(key, 5);
    keys[4] = 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3];
    int[] x = counter.clone();
    for (int round = 0; ; round++) {
      if (round % 4 == 0) {
        for (int i = 0; i < 4; i++) {
          x[i] += keys[(round / 4 + i) % 5];
        }
        x[3] += round / 4;
      }
      if (round == 20) {
        return x;
      }
      int first = x[0] + x[1];
      int second = x[2] + x[3];
      x =
          new int[] {
            first,
            Integer.rotateLeft(x[3], ROTATIONS[2 * (round % 8) + 1]) ^ second,
            second,
            Integer.rotateLeft(x[1], ROTATIONS[2 * (round % 8)]) ^ first
          };
    }
  }

  static double uniform(long seed, Purpose purpose, long iteration, int chain, int row) {
    int[] words =
        threefry(
            new int[] {chain, row >>> 1, (int) iteration, (int) (iteration >>> 32)},
            new int[] {(int) seed, (int) (seed >>> 32), purpose.word(), 0});
    int first = 2 * (row & 1);
    long bits = (Integer.toUnsignedLong(words[first]) << 20) | (words[first + 1] >>> 12);
    return (bits + 0.5) / 0x1p52;
  }

  static double normal(long seed, Purpose purpose, long iteration, int chain, int row) {
    double radius = Math.sqrt(-2 * Math.log(uniform(seed, purpose, iteration, chain, row & ~1)));
    double angle = 2 * Math.PI * uniform(seed, purpose, iteration, chain, row | 1);
    return radius * (row % 2 == 0 ? Math.cos(angle) : Math.sin(angle));
  }
}
