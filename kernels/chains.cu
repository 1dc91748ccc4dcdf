// What samplers do to all chains, element by element. Chains run along x and rows along y.
#include "team.cuh"
#include "random.cuh"
#include "metric.cuh"

// A grid's height is limited, so a thread may have several rows.
__device__ inline long long firstRow() { return (long long)blockIdx.y * blockDim.y + threadIdx.y; }
__device__ inline long long rowStep() { return (long long)gridDim.y * blockDim.y; }

// Fills rows with uniforms, or with normals by the Box-Muller transform.
extern "C" __global__ void randomise(double* out, int rows, long long stride, long long seed,
                                     const int* ids, int purpose, long long iteration, int normal) {
  const Rows values = rowsOf(out, stride);
  for (long long pair = firstRow(); 2 * pair < rows; pair += rowStep()) {
    Uniforms u = uniformsOf(seed, purpose, ids[thisChain()], pair, iteration);
    if (normal) {
      const double radius = sqrt(-2 * log(u.first));
      double sine, cosine;
      sincospi(2 * u.second, &sine, &cosine);
      u = {radius * cosine, radius * sine};
    }
    values[2 * pair] = u.first;
    if (2 * pair + 1 < rows) values[2 * pair + 1] = u.second;
  }
}

// to = from + scale * stepSize * L direction: a proposal, or a kick or drift of a trajectory that
// the host drives. `to` may be `from`, but not `direction`.
extern "C" __global__ void advance(double* from, double* direction, const double* stepSize,
                                   double scale, int kind, const double* factor, int rows,
                                   long long stride, double* to) {
  const double step = scale * stepSize[thisChain()];
  for (long long row = firstRow(); row < rows; row += rowStep()) {
    const double change = transformed<4>(kind, factor, rows, rowsOf(direction, stride), row);
    rowsOf(to, stride)[row] = fma(step, change, rowsOf(from, stride)[row]);
  }
}

// Gives each chain the rows of its source. The two arrays do not overlap.
extern "C" __global__ void gather(const double* from, const int* sources, int rows,
                                  long long stride, double* to) {
  for (long long row = firstRow(); row < rows; row += rowStep()) {
    rowsOf(to, stride)[row] = from[row * stride + sources[thisChain()]];
  }
}
