package dev.lockstep.backend.cpu.draws;

import dev.lockstep.backend.Ordering;
import dev.lockstep.backend.Series;
import dev.lockstep.backend.Superchains;
import dev.lockstep.backend.cpu.draws.ChainSums.ChainMoments;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A series at the front of an array, as {@code [draw][chain]}. */
final class CpuSeries implements Series {
  private final Workspace workspace;
  private final double[] values;
  private final int chains;
  private final int length;
  private final int size;
  private final List<Known> known = new ArrayList<>();

  private @Nullable RareEvents events;

  /** What has been summed over a window so far. */
  private static final class Known {
    final Window window;
    final ChainMoments moments;
    double[] products = new double[0];

    Known(Window window, ChainMoments moments) {
      this.window = window;
      this.moments = moments;
    }
  }

  CpuSeries(Workspace workspace, double[] values, int chains, int length) {
    this.workspace = workspace;
    this.values = values;
    this.chains = chains;
    this.length = length;
    this.size = chains * length;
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
    double[] out = workspace.reals.take();
    for (int i = 0; i < size; i++) {
      out[i] = values[i] * scale - shift;
    }
    return new CpuSeries(workspace, out, chains, length);
  }

  @Override
  public Series squaredDistance(double center) {
    double[] out = workspace.reals.take();
    for (int i = 0; i < size; i++) {
      out[i] = (values[i] - center) * (values[i] - center);
    }
    return new CpuSeries(workspace, out, chains, length);
  }

  @Override
  public Series atMost(double bound) {
    double[] out = workspace.reals.take();
    CpuSeries indicator = new CpuSeries(workspace, out, chains, length);
    indicator.events = new RareEvents(values, size, bound, out, workspace.places.take());
    return indicator;
  }

  @Override
  public Series select(Window... windows) {
    double[] out = workspace.reals.take();
    int draws = 0;
    for (Window window : windows) {
      System.arraycopy(
          values, window.first() * chains, out, draws * chains, window.length() * chains);
      draws += window.length();
    }
    return new CpuSeries(workspace, out, chains, draws);
  }

  @Override
  public Series steps() {
    double[] out = workspace.reals.take();
    for (int i = 0; i < size - chains; i++) {
      out[i] = values[i + chains] - values[i];
    }
    return new CpuSeries(workspace, out, chains, length - 1);
  }

  @Override
  public Series times(Series other) {
    double[] factors = ((CpuSeries) other).values;
    double[] out = workspace.reals.take();
    for (int i = 0; i < size; i++) {
      out[i] = values[i] * factors[i];
    }
    return new CpuSeries(workspace, out, chains, length);
  }

  @Override
  public Series transposed() {
    double[] out = workspace.reals.take();
    for (int chain = 0; chain < chains; chain++) {
      for (int draw = 0; draw < length; draw++) {
        out[chain * length + draw] = values[draw * chains + chain];
      }
    }
    return new CpuSeries(workspace, out, /* chains= */ length, /* length= */ chains);
  }

  @Override
  public Ordering sort() {
    return CpuOrdering.of(workspace, values, chains, length);
  }

  @Override
  public List<Moments> moments(Window window, Superchains superchains) {
    ChainMoments each = chainMoments(window);
    List<Moments> moments = new ArrayList<>();
    for (int k = 0; k < superchains.count(); k++) {
      moments.add(
          pool(each.means(), each.squares(), superchains.first(k), superchains.first(k + 1)));
    }
    return moments;
  }

  /** A summary asks for the halves too, so the whole of an even length is made from those. */
  private ChainMoments chainMoments(Window window) {
    int half = length / 2;
    int parts = window.length() == length && length == 2 * half ? 2 : 1;
    ChainMoments[] each = new ChainMoments[parts];
    for (int i = 0; i < parts; i++) {
      each[i] = known(parts == 1 ? window : new Window(i * half, half)).moments;
    }
    return parts == 1 ? each[0] : ChainSums.join(each[0], half, each[1], half);
  }

  private Known known(Window window) {
    for (Known some : known) {
      if (some.window.first() == window.first() && some.window.length() == window.length()) {
        return some;
      }
    }
    Known fresh = new Known(window, workspace.chainSums(chains).moments(values, window));
    known.add(fresh);
    return fresh;
  }

  private static Moments pool(double[] means, double[] squares, int from, int to) {
    double offsets = 0;
    double within = 0;
    for (int c = from; c < to; c++) {
      offsets += means[c] - means[from];
      within += squares[c];
    }
    double mean = means[from] + offsets / (to - from);
    double between = 0;
    for (int c = from; c < to; c++) {
      between += (means[c] - mean) * (means[c] - mean);
    }
    return new Moments(mean, between, within);
  }

  @Override
  public Motion motion() {
    int still = 0;
    for (int chain = 0; chain < chains; chain++) {
      int i = chain + chains;
      while (i < size && values[i] == values[chain]) {
        i += chains;
      }
      still += i >= size ? 1 : 0;
    }
    return new Motion(moves(), still);
  }

  private long moves() {
    long moves = 0;
    for (int i = chains; i < size; i++) {
      moves += Bits.differ(values[i], values[i - chains]);
    }
    return moves;
  }

  @Override
  public double[] laggedProducts(Window window, int lags) {
    Known sums = known(window);
    double[] means = sums.moments.means();
    if (sums.products.length >= lags) {
      return sums.products.clone();
    }
    if (lags > FftLaggedProducts.breakEven(chains)) {
      sums.products = workspace.spectrum.of(values, means, window);
    } else if (events != null && events.areRare()) {
      sums.products = events.laggedProducts(sums.products, lags, window, means);
    } else {
      double[] centred = workspace.reals.take();
      workspace.chainSums(chains).centre(values, window, means, centred);
      sums.products = LaggedProducts.extend(sums.products, lags, centred, chains, window.length());
      workspace.reals.release(centred);
    }
    return sums.products.clone();
  }

  @Override
  public void close() {
    workspace.reals.release(values);
    if (events != null) {
      workspace.places.release(events.places);
    }
  }
}
