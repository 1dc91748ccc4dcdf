package dev.lockstep.backend.cpu.lanes;

import java.util.Arrays;
import java.util.List;

/** The random numbers of {@link dev.lockstep.backend.Purpose}, with a chain in each lane. */
public final class RandomLanes {
  private static final int ROUNDS = 20;
  private static final int[][] ROTATIONS = {
    {10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}
  };
  private static final long KEY_PARITY = twice(0x1BD11BDA);
  private static final long LOW_WORD = 0xFFFF_FFFFL;

  private RandomLanes() {}

  /** A word in both halves of a long. */
  public static long twice(int word) {
    return words(word, word);
  }

  /** Two words side by side. */
  public static long words(int high, int low) {
    return ((long) high << 32) | Integer.toUnsignedLong(low);
  }

  /**
   * The four uniforms of two blocks. A lane has room for two words, so its low half works on one
   * block and its high half on the other, and no word ever changes lanes.
   *
   * @param chain the chain's number, as a real
   * @param counter the counter's other three words, as bits
   * @param key the key's first three words, as bits
   */
  public static List<Lane> uniforms(Lane chain, List<Lane> counter, List<Lane> key) {
    Lane[] x = blocks(chain, counter, key);
    return List.of(
        fromLowHalves(x[0], x[1]),
        fromLowHalves(x[2], x[3]),
        fromHighHalves(x[0], x[1]),
        fromHighHalves(x[2], x[3]));
  }

  /** The counter's word for the two blocks that hold a draw, whose number is a real. */
  public static Lane blocksOf(Lane number) {
    Lane even = Rounding.toLowWord(number).and(number.bits(LOW_WORD & -4)).shiftRight(1);
    return even.shiftLeft(32).or(even).or(number.bits(words(1, 0)));
  }

  /** Bits that are all zero if a draw is in the given blocks. */
  public static Lane misses(Lane number, Lane blocks) {
    return blocksOf(number).xor(blocks.asBits());
  }

  /** A draw, from the four uniforms of {@link #blocksOf its blocks}. */
  public static Lane pick(Lane number, List<Lane> rows) {
    Lane bits = Rounding.toLowWord(number);
    Lane odd = isSet(bits, 1);
    return isSet(bits, 2)
        .select(odd.select(rows.get(3), rows.get(2)), odd.select(rows.get(1), rows.get(0)));
  }

  private static Lane isSet(Lane bits, long bit) {
    Lane marked = bits.and(bits.bits(bit)).or(bits.bits(Double.doubleToLongBits(1)));
    return marked.asReal().ne(bits.real(1));
  }

  private static Lane[] blocks(Lane chain, List<Lane> counter, List<Lane> key) {
    Lane id = Rounding.toLowWord(chain).shiftLeft(32);
    Lane[] x = {id.or(id.shiftRight(32)), counter.get(0), counter.get(1), counter.get(2)};
    Lane parity = key.stream().reduce(chain.bits(KEY_PARITY), Lane::xor);
    Lane[] schedule = {key.get(0), key.get(1), key.get(2), chain.bits(0), parity};
    Arrays.setAll(x, i -> x[i].asWords());
    Arrays.setAll(schedule, i -> schedule[i].asWords());
    threefry(x, schedule);
    Arrays.setAll(x, i -> x[i].asBits());
    return x;
  }

  /** Box and Muller's two normals from two uniforms. */
  public static List<Lane> normals(Lane first, Lane second) {
    Lane radius = Elementary.logOfNormal(first).mul(first.real(-2)).sqrt();
    Elementary.Direction direction = Elementary.direction(second);
    return List.of(radius.mul(direction.cosine()), radius.mul(direction.sine()));
  }

  /** Threefry-4x32-20 of Salmon, Moraes, Dror and Shaw (2011), in place. */
  private static void threefry(Lane[] x, Lane[] schedule) {
    inject(x, schedule, 0);
    for (int round = 0; round < ROUNDS; round++) {
      int[] rotations = ROTATIONS[round % ROTATIONS.length];
      int partner = round % 2 == 0 ? 1 : 3;
      mix(x, 0, partner, rotations[0]);
      mix(x, 2, 4 - partner, rotations[1]);
      if (round % 4 == 3) {
        int injection = round / 4 + 1;
        inject(x, schedule, injection);
        x[3] = x[3].add(x[3].bits(twice(injection)).asWords());
      }
    }
  }

  private static void mix(Lane[] x, int a, int b, int rotation) {
    x[a] = x[a].add(x[b]);
    x[b] = x[b].rotateLeft(rotation).xor(x[a]);
  }

  private static void inject(Lane[] x, Lane[] schedule, int injection) {
    Arrays.setAll(x, i -> x[i].add(schedule[(injection + i) % schedule.length]));
  }

  private static Lane fromLowHalves(Lane first, Lane second) {
    return uniform(first.shiftLeft(32).or(second.and(second.bits(LOW_WORD))));
  }

  private static Lane fromHighHalves(Lane first, Lane second) {
    return uniform(first.and(first.bits(~LOW_WORD)).or(second.shiftRight(32)));
  }

  /** The top 52 bits, as the middle of one of 2^52 equal parts of (0, 1). */
  private static Lane uniform(Lane bits) {
    Lane between1And2 = bits.shiftRight(12).or(bits.bits(Double.doubleToLongBits(1))).asReal();
    return between1And2.add(0x1p-53 - 1);
  }
}
