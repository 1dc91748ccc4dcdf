package dev.lockstep.backend.cuda.draws;

import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.cuda.draws.Workspace.Scratch;
import dev.lockstep.backend.cuda.driver.DeviceMemory;
import java.util.List;
import java.util.stream.IntStream;

/** A series at the front of some device memory, as {@code [draw][chain]}. */
final class CudaSeries implements Series {
  /** Chains are cut into slices until there are about this many. */
  private static final int BUSY_THREADS = 1 << 16;

  private final Workspace workspace;
  private final DeviceMemory values;
  private final int chains;
  private final int length;
  private final long size;

  /** Each chain's mean, and its sum of squares about that, at the front of scratch memory. */
  private record Sums(DeviceMemory means, DeviceMemory squares) {}

  CudaSeries(Workspace workspace, DeviceMemory values, int chains, int length) {
    this.workspace = workspace;
    this.values = values;
    this.chains = chains;
    this.length = length;
    this.size = (long) chains * length;
  }

  @Override
  public int chains() {
    return chains;
  }

  @Override
  public int length() {
    return length;
  }

  @Override
  public Series affine(double scale, double shift) {
    DeviceMemory out = workspace.reals.take();
    workspace.launch("affine", size, values, size, scale, shift, out);
    return new CudaSeries(workspace, out, chains, length);
  }

  @Override
  public Series squaredDistance(double center) {
    return map("squaredDistance", center);
  }

  @Override
  public Series atMost(double bound) {
    return map("atMost", bound);
  }

  private Series map(String kernel, double argument) {
    DeviceMemory out = workspace.reals.take();
    workspace.launch(kernel, size, values, size, argument, out);
    return new CudaSeries(workspace, out, chains, length);
  }

  @Override
  public Series select(Window... windows) {
    DeviceMemory out = workspace.reals.take();
    int draws = 0;
    for (Window window : windows) {
      out.doubles((long) draws * chains, (long) window.length() * chains).copyFrom(within(window));
      draws += window.length();
    }
    return new CudaSeries(workspace, out, chains, draws);
  }

  @Override
  public Series steps() {
    DeviceMemory out = workspace.reals.take();
    workspace.launch("steps", size - chains, values, size - chains, chains, out);
    return new CudaSeries(workspace, out, chains, length - 1);
  }

  @Override
  public Series times(Series other) {
    DeviceMemory out = workspace.reals.take();
    workspace.launch("times", size, values, size, ((CudaSeries) other).values, out);
    return new CudaSeries(workspace, out, chains, length);
  }

  @Override
  public Series transposed() {
    DeviceMemory out = workspace.reals.take();
    workspace.launch("transpose", size, values, size, chains, out);
    return new CudaSeries(workspace, out, /* chains= */ length, /* length= */ chains);
  }

  @Override
  public Ordering sort() {
    return CudaOrdering.of(workspace, values, chains, length);
  }

  @Override
  public List<Moments> moments(Window window, Superchains superchains) {
    Sums each = sums(window);
    long groups = superchains.count();
    DeviceMemory out = workspace.scratch(Scratch.RESULTS, 3 * groups);
    workspace.launch(
        "superchainMoments", groups * Workspace.THREADS, each.means(), each.squares(), chains, out);
    double[] results = out.readDoubles();
    return IntStream.range(0, superchains.count())
        .mapToObj(k -> new Moments(results[3 * k], results[3 * k + 1], results[3 * k + 2]))
        .toList();
  }

  private Sums sums(Window window) {
    DeviceMemory draws = within(window);
    long count = (long) window.length() * chains;
    long slices = slices(window.length());
    DeviceMemory sums = workspace.scratch(Scratch.SUMS, slices);
    DeviceMemory squares = workspace.scratch(Scratch.SQUARES, slices);
    workspace.launch("sliceSums", slices, draws, count, chains, slices, sums, squares);
    workspace.launch("chainMoments", chains, draws, window.length(), chains, slices, sums, squares);
    return new Sums(sums, squares);
  }

  private DeviceMemory within(Window window) {
    return values.doubles((long) window.first() * chains, (long) window.length() * chains);
  }

  /** The slices of all chains. One thread adds up a chain's, so they stop at the square root. */
  private long slices(int draws) {
    return chains * Math.max(1, Math.min((long) Math.sqrt(draws), BUSY_THREADS / chains));
  }

  @Override
  public Motion motion() {
    long slices = slices(length);
    DeviceMemory moves = workspace.scratch(Scratch.SUMS, slices);
    DeviceMemory out = workspace.scratch(Scratch.RESULTS, 2);
    workspace.launch("sliceMoves", slices, values, size, chains, slices, moves);
    workspace.launch("motion", Workspace.THREADS, moves, chains, slices, out);
    double[] results = out.readDoubles();
    return new Motion((long) results[0], (int) results[1]);
  }

  @Override
  public double[] laggedProducts(Window window, int lags) {
    DeviceMemory means = sums(window).means();
    return new FftKernels(workspace, chains, window.length())
        .laggedProducts(within(window), means, lags);
  }

  @Override
  public void close() {
    workspace.reals.release(values);
  }
}
