package dev.lockstep.io.draws;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.data.ValueWords;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.DatasetReader;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import io.jhdf.storage.HdfBackingStorage;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** A NetCDF variable along chains and draws, which is read a slab at a time. */
final class NetCdfArray {
  private final Dataset dataset;
  private final int[] sizes;

  NetCdfArray(Dataset dataset) {
    this.dataset = dataset;
    this.sizes = dataset.getDimensions();
  }

  /** The sizes after those of the chains and the draws. */
  List<Integer> shape() {
    return Arrays.stream(sizes).skip(2).boxed().toList();
  }

  /** The values in one draw, as a double since a damaged file may claim any number. */
  double elements() {
    return Arrays.stream(sizes).skip(2).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  boolean isNumeric() {
    return dataset.getDataType() instanceof FloatingPoint
        || dataset.getDataType() instanceof FixedPoint;
  }

  /** Goes by the dimensions themselves, since there may be as many chains as draws. */
  boolean runsAlong(Dataset chain, Dataset draw) {
    Attribute dimensions = dataset.getAttribute("DIMENSION_LIST");
    return sizes.length >= 2
        && sizes[0] == chain.getSize()
        && sizes[1] == draw.getSize()
        && dimensions != null
        && dimensions.getData() instanceof Object[] axes
        && Array.getLong(axes[0], 0) == chain.getAddress()
        && Array.getLong(axes[1], 0) == draw.getAddress();
  }

  /** Whether it names its dimensions, and this is none of them. */
  boolean isConstantAlong(Dataset dimension) {
    Attribute dimensions = dataset.getAttribute("DIMENSION_LIST");
    return dimensions != null
        && dimensions.getData() instanceof Object[] axes
        && Arrays.stream(axes).noneMatch(axis -> Array.getLong(axis, 0) == dimension.getAddress());
  }

  /** Adds a row for each draw of each chain, whose last index is fastest. */
  void readInto(Spool spool, Location place) {
    if (dataset.getAttribute("scale_factor") != null
        || dataset.getAttribute("add_offset") != null) {
      throw new InputException(
          place, ValueWords.quote(dataset.getName()) + " is packed; save it without scale_factor");
    }
    double missing = fillValue();
    int width = (int) elements();
    int rows = Math.max(1, Spool.BAND_VALUES / width);
    int drawStep = Math.min(rows, sizes[1]);
    int chainStep = Math.max(1, rows / sizes[1]);
    for (int chain = 0; chain < sizes[0]; chain += chainStep) {
      for (int draw = 0; draw < sizes[1]; draw += drawStep) {
        double[] slab =
            slab(
                chain,
                Math.min(chainStep, sizes[0] - chain),
                draw,
                Math.min(drawStep, sizes[1] - draw));
        Arrays.setAll(slab, i -> slab[i] == missing ? Double.NaN : slab[i]);
        for (int from = 0; from < slab.length; from += width) {
          spool.add(slab, from);
        }
      }
    }
  }

  /** Whole chains, or some draws of one, so that a slab is one piece of a contiguous dataset. */
  private double[] slab(int chain, int chains, int draw, int draws) {
    HdfBackingStorage storage = dataset.getHdfFile().getHdfBackingStorage();
    int width = (int) elements();
    int count = chains * draws * width;
    int size = dataset.getDataType().getSize();
    ByteBuffer bytes;
    if (dataset instanceof ContiguousDataset contiguous) {
      // jHDF's own slices take a system call for each run of the last index.
      long start = ((long) chain * sizes[1] + draw) * width * size;
      bytes = storage.readBufferFromAddress(contiguous.getDataAddress() + start, count * size);
    } else {
      int[] extent = sizes.clone();
      extent[0] = chains;
      extent[1] = draws;
      long[] corner = Arrays.copyOf(new long[] {chain, draw}, sizes.length);
      bytes = ((DatasetBase) dataset).getSliceDataBuffer(corner, extent);
    }
    bytes.order(((OrderedDataType) dataset.getDataType()).getByteOrder());
    return doubles(DatasetReader.readDataset(dataset.getDataType(), bytes, count, storage));
  }

  private double fillValue() {
    Attribute fill = dataset.getAttribute("_FillValue");
    return fill == null ? Double.NaN : doubles(fill.getData())[0];
  }

  private static double[] doubles(Object values) {
    if (values instanceof double[] doubles) {
      return doubles;
    }
    if (values instanceof Number number) {
      return new double[] {number.doubleValue()};
    }
    double[] doubles = new double[Array.getLength(values)];
    Arrays.setAll(doubles, i -> ((Number) Array.get(values, i)).doubleValue());
    return doubles;
  }
}
