// Counter-based random numbers: Threefry-4x32-20 (Salmon, Moraes, Dror and Shaw, 2011), keyed as
// dev.lockstep.backend.Purpose specifies, so that the integers are the same on every backend.

struct Uniforms {
  double first, second;
};

__device__ inline void mix(unsigned& a, unsigned& b, int rotation) {
  a += b;
  b = (b << rotation | b >> (32 - rotation)) ^ a;
}

// Encrypts the counter in x.
__device__ inline void threefry(unsigned (&x)[4], unsigned k0, unsigned k1, unsigned k2,
                                unsigned k3) {
  constexpr int ROTATIONS[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                   {6, 20},  {17, 11}, {25, 10}, {18, 20}};
  const unsigned key[5] = {k0, k1, k2, k3, 0x1BD11BDAu ^ k0 ^ k1 ^ k2 ^ k3};
#pragma unroll
  for (int round = 0; round <= 20; round++) {
    if (round % 4 == 0) {
#pragma unroll
      for (int i = 0; i < 4; i++) x[i] += key[(round / 4 + i) % 5];
      x[3] += round / 4;
    }
    if (round < 20) {
      mix(x[0], x[round % 2 == 0 ? 1 : 3], ROTATIONS[round % 8][0]);
      mix(x[2], x[round % 2 == 0 ? 3 : 1], ROTATIONS[round % 8][1]);
    }
  }
}

// 52 bits and a half, which is exact and never 0 or 1.
__device__ inline double toUniform(unsigned high, unsigned low) {
  return ((double)((unsigned long long)high << 20 | low >> 12) + 0.5) * 0x1p-52;
}

// The uniforms of rows 2 * pair and 2 * pair + 1 of a chain.
__device__ inline Uniforms uniformsOf(unsigned long long seed, unsigned purpose, unsigned chain,
                                      unsigned pair, unsigned long long iteration) {
  unsigned words[4] = {chain, pair, (unsigned)iteration, (unsigned)(iteration >> 32)};
  threefry(words, (unsigned)seed, (unsigned)(seed >> 32), purpose, 0);
  return {toUniform(words[0], words[1]), toUniform(words[2], words[3])};
}

// One chain's random numbers in one run of a program.
struct Stream {
  long long seed, iteration;
  unsigned purpose, chain;

  __device__ double draw(int number) const {
    Uniforms pair = uniformsOf(seed, purpose, chain, (unsigned)number >> 1, iteration);
    return number & 1 ? pair.second : pair.first;
  }
};
