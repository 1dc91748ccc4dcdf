// Transforms and moments of a series. Sums along a chain are cut into interleaved slices: thread i
// takes elements i, i + slices * chains and so on, which are all of chain i % chains. Reads are
// then coalesced, and the device is busy, for few chains as for many.
#include "draws_common.cuh"

extern "C" __global__ void affine(const double* x, long long size, double scale, double shift,
                                  double* out) {
  const long long i = threadNumber();
  if (i < size) out[i] = x[i] * scale - shift;
}

extern "C" __global__ void squaredDistance(const double* x, long long size, double center,
                                           double* out) {
  const long long i = threadNumber();
  if (i < size) out[i] = (x[i] - center) * (x[i] - center);
}

extern "C" __global__ void atMost(const double* x, long long size, double bound, double* out) {
  const long long i = threadNumber();
  if (i < size) out[i] = x[i] <= bound ? 1 : 0;
}

extern "C" __global__ void steps(const double* x, long long size, int chains, double* out) {
  const long long i = threadNumber();
  if (i < size) out[i] = x[i + chains] - x[i];
}

extern "C" __global__ void times(const double* x, long long size, const double* y, double* out) {
  const long long i = threadNumber();
  if (i < size) out[i] = x[i] * y[i];
}

extern "C" __global__ void transpose(const double* x, long long size, int chains, double* out) {
  const long long i = threadNumber();
  if (i < size) out[i % chains * (size / chains) + i / chains] = x[i];
}

// Copies `count` chains from `first` on, which have `size` values in all.
extern "C" __global__ void takeChains(const double* x, long long size, int chains, int first,
                                      int count, double* out) {
  const long long i = threadNumber();
  if (i < size) out[i] = x[i / count * chains + first + i % count];
}

// Sums each slice's distances from its chain's first draw, so that little cancels, and their squares.
extern "C" __global__ void sliceSums(const double* x, long long size, int chains, long long stride,
                                     double* sums, double* squares) {
  const long long slice = threadNumber();
  if (slice >= stride) return;
  const double origin = x[slice % chains];
  double sum = 0, square = 0;
  for (long long i = slice; i < size; i += stride) {
    const double distance = x[i] - origin;
    sum += distance;
    square += distance * distance;
  }
  sums[slice] = sum;
  squares[slice] = square;
}

// Replaces each chain's first slice with its mean, and with its sum of squares about that mean.
extern "C" __global__ void chainMoments(const double* x, int length, int chains, long long stride,
                                        double* sums, double* squares) {
  const long long chain = threadNumber();
  if (chain >= chains) return;
  double sum = 0, square = 0;
  for (long long slice = chain; slice < stride; slice += chains) {
    sum += sums[slice];
    square += squares[slice];
  }
  const double offset = sum / length;
  sums[chain] = x[chain] + offset;
  squares[chain] = fmax(0.0, square - offset * sum);
}

// One block for each superchain. It writes a Series.Moments.
extern "C" __global__ void superchainMoments(const double* means, const double* squares, int chains,
                                             double* out) {
  const long long group = blockIdx.x, groups = gridDim.x;
  const long long from = firstChain(group, groups, chains);
  const long long to = firstChain(group + 1, groups, chains);
  double offsets = 0, within = 0, between = 0;
  for (long long chain = from + threadIdx.x; chain < to; chain += DRAW_THREADS) {
    offsets += means[chain] - means[from];
    within += squares[chain];
  }
  const double mean = means[from] + sumOverBlock(offsets) / (to - from);
  for (long long chain = from + threadIdx.x; chain < to; chain += DRAW_THREADS) {
    between += (means[chain] - mean) * (means[chain] - mean);
  }
  between = sumOverBlock(between);
  within = sumOverBlock(within);
  if (threadIdx.x == 0) {
    out[3 * group] = mean;
    out[3 * group + 1] = between;
    out[3 * group + 2] = within;
  }
}

// Counts the draws of each slice that differ from the one before.
extern "C" __global__ void sliceMoves(const double* x, long long size, int chains, long long stride,
                                      double* moves) {
  const long long slice = threadNumber();
  if (slice >= stride) return;
  int count = 0;
  for (long long i = slice; i + chains < size; i += stride) count += x[i + chains] != x[i];
  moves[slice] = count;
}

// One block. It writes a Series.Motion.
extern "C" __global__ void motion(const double* moves, int chains, long long stride, double* out) {
  double total = 0, still = 0;
  for (long long chain = threadIdx.x; chain < chains; chain += DRAW_THREADS) {
    double count = 0;
    for (long long slice = chain; slice < stride; slice += chains) count += moves[slice];
    total += count;
    still += count == 0;
  }
  total = sumOverBlock(total);
  still = sumOverBlock(still);
  if (threadIdx.x == 0) {
    out[0] = total;
    out[1] = still;
  }
}
