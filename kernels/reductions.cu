// Sums over chains, for warm-up. Each has one fixed order, so a seed always gives the same bits.

constexpr int SUM_THREADS = 128;
constexpr int GRAM_SIDE = 16;

// Adds up a part from each of a block's SUM_THREADS threads, and writes the total.
__device__ inline void writeTotal(double part, double* total) {
  __shared__ double parts[SUM_THREADS];
  parts[threadIdx.x] = part;
  for (int half = SUM_THREADS / 2; half > 0; half /= 2) {
    __syncthreads();
    if (threadIdx.x < half) parts[threadIdx.x] += parts[threadIdx.x + half];
  }
  if (threadIdx.x == 0) *total = parts[0];
}

// The sum of each row over each group of so many chains, by a block for each.
extern "C" __global__ void __launch_bounds__(SUM_THREADS)
    sums(const double* values, int rows, int chains, long long stride, double* totals) {
  const double* row = values + blockIdx.x % rows * stride + blockIdx.x / rows * chains;
  double part = 0;
  for (long long chain = threadIdx.x; chain < chains; chain += SUM_THREADS) part += row[chain];
  writeTotal(part, totals + blockIdx.x);
}

// How many chains have other than zero in a row, by one block.
extern "C" __global__ void __launch_bounds__(SUM_THREADS)
    countNonZero(const double* row, int chains, double* count) {
  int part = 0;
  for (long long chain = threadIdx.x; chain < chains; chain += SUM_THREADS) part += row[chain] != 0;
  writeTotal(part, count);
}

// The sum of the product of each pair of rows, over each group of so many chains. A square block
// makes a square of one group's result, and loads its rows through shared memory, whose spare
// column keeps a warp's reads in separate banks.
extern "C" __global__ void __launch_bounds__(GRAM_SIDE * GRAM_SIDE)
    gram(const double* values, int rows, int chains, long long stride, double* products) {
  __shared__ double down[GRAM_SIDE][GRAM_SIDE + 1];
  __shared__ double across[GRAM_SIDE][GRAM_SIDE + 1];
  const int x = threadIdx.x, y = threadIdx.y;
  const long long top = blockIdx.y * GRAM_SIDE, left = blockIdx.x % gridDim.y * GRAM_SIDE;
  const long long group = blockIdx.x / gridDim.y;
  values += group * chains;
  products += group * rows * rows;
  const bool inside = top + y < rows && left + x < rows;
  double sum = 0;
  for (long long first = 0; first < chains; first += GRAM_SIDE) {
    const bool present = first + x < chains;
    if (top + y < rows) down[y][x] = present ? values[(top + y) * stride + first + x] : 0;
    if (left + y < rows) across[y][x] = present ? values[(left + y) * stride + first + x] : 0;
    __syncthreads();
    if (inside) {
      for (int i = 0; i < GRAM_SIDE; i++) sum = fma(down[y][i], across[x][i], sum);
    }
    __syncthreads();
  }
  if (inside) products[(top + y) * rows + left + x] = sum;
}
