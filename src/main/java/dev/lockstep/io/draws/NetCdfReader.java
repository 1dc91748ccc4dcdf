package dev.lockstep.io.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.diagnostics.engine.Phase;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.error.LockstepException;
import dev.lockstep.io.data.ValueWords;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;

/** Reads ArviZ's layout, whether we wrote it or ArviZ did. */
final class NetCdfReader {
  private static final byte[] SIGNATURE = {(byte) 0x89, 'H', 'D', 'F'};

  /** As many as a CSV file may have. */
  private static final int MOST_COLUMNS = 1 << 22;

  private record Named(String name, NetCdfArray array) {
    List<String> elementNames() {
      return ArrayVariable.elementNames(name, array.shape());
    }
  }

  private final HdfFile file;
  private final Location place;
  private final Backend backend;
  private final Optional<Provenance> provenance;
  private final Set<String> leftOut = new LinkedHashSet<>();

  private NetCdfReader(HdfFile file, Location place, Backend backend) {
    this.file = file;
    this.place = place;
    this.backend = backend;
    this.provenance = group(NetCdfWriter.POSTERIOR).flatMap(this::provenance);
  }

  static boolean recognises(Path file) {
    // A pipe can be read only once.
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(in.readNBytes(SIGNATURE.length), SIGNATURE);
    } catch (IOException e) {
      return false; // Reading it as text will say what is wrong with it.
    }
  }

  static Found read(Path path, Backend backend) {
    Location place = new Location(path.toString(), 0, 0);
    // jHDF leaves a file open that it refuses, so the channel is ours to close.
    try (FileChannel channel = FileChannel.open(path)) {
      HdfFile file = new HdfFile(channel);
      long size = file.getHdfBackingStorage().getSuperblock().getEndOfFileAddress();
      if (channel.size() < size) {
        throw new InputException(
            place,
            "the file has " + channel.size() + " of its " + size + " bytes, so it was cut short");
      }
      return new NetCdfReader(file, place, backend).read();
    } catch (LockstepException | CancellationException ours) {
      throw ours;
    } catch (OutOfMemoryError e) {
      // jHDF makes room for whatever length a structure claims, before it checks the structure.
      throw new InputException(
          place,
          "this NetCDF file claims more memory than the heap has; it is damaged, or else needs a"
              + " larger -Xmx");
    } catch (IOException | RuntimeException | StackOverflowError e) {
      // jHDF meets a damaged file with whatever exception the wrong numbers lead to.
      throw new InputException(
          place,
          "this NetCDF file is damaged or cut short, or needs a part of HDF5 that Lockstep cannot"
              + (" read (" + e.getMessage() + ")"));
    }
  }

  private Found read() {
    Phase sampling =
        phase("").orElseThrow(() -> fault("there are no draws in a group named posterior"));
    Optional<Phase> warmup = phase(NetCdfWriter.WARMUP).flatMap(phase -> ifLike(phase, sampling));
    List<Group> described =
        Stream.of(
                group(NetCdfWriter.STATISTICS),
                group(NetCdfWriter.POSTERIOR),
                Optional.<Group>of(file))
            .flatMap(Optional::stream)
            .toList();
    return new Found(
        sampling,
        warmup,
        NetCdfAttributes.maxTreeDepth(described),
        provenance.stream().toList(),
        provenance.isEmpty(),
        TextColumns.note(List.copyOf(leftOut), "text or constants, not draws"));
  }

  /** Warm-up is of use only if it has the chains and the columns of sampling. */
  private static Optional<Phase> ifLike(Phase warmup, Phase sampling) {
    if (warmup.values().draws().chains() == sampling.values().draws().chains()
        && warmup.values().names().equals(sampling.values().names())
        && statistics(warmup).equals(statistics(sampling))) {
      return Optional.of(warmup);
    }
    warmup.close();
    return Optional.empty();
  }

  private static List<String> statistics(Phase phase) {
    return phase.statistics().map(table -> table.names()).orElse(List.of());
  }

  private Optional<Phase> phase(String prefix) {
    Group posterior = group(prefix + NetCdfWriter.POSTERIOR).orElse(null);
    if (posterior == null
        || size(posterior, NetCdfWriter.CHAIN) == 0
        || size(posterior, NetCdfWriter.DRAW) == 0) {
      return Optional.empty();
    }
    int chains = size(posterior, NetCdfWriter.CHAIN);
    int length = size(posterior, NetCdfWriter.DRAW);
    List<Named> arrays = variables(posterior);
    group(prefix + NetCdfWriter.STATISTICS)
        .ifPresent(group -> arrays.addAll(statistics(group, chains, length)));
    double columns = arrays.stream().mapToDouble(named -> named.array().elements()).sum();
    if (columns > MOST_COLUMNS) {
      throw fault("a draw has more than the " + MOST_COLUMNS + " values that can be read");
    }
    List<String> names = arrays.stream().flatMap(named -> named.elementNames().stream()).toList();
    Destination destination = new Destination(backend, names, chains, length, place);
    int[] places = new int[chains * length];
    Arrays.setAll(places, row -> Destination.place(row / length, row % length, chains));
    arrays.forEach(named -> load(named, destination, places));
    return Optional.of(destination.phase());
  }

  private void load(Named named, Destination destination, int[] places) {
    List<String> names = named.elementNames();
    int[] columns = ArrayVariable.rowMajorPlaces(named.array().shape());
    try (Spool spool = new Spool(columns.length, Spool.BAND_VALUES)) {
      named.array().readInto(spool, place);
      for (int i = 0; i < columns.length; i++) {
        destination.fill(names.get(i), spool, columns[i], places);
      }
    }
  }

  private List<Named> variables(Group group) {
    List<Named> variables = new ArrayList<>();
    List<Dataset> datasets = dataVariables(group);
    Set<String> labels = NetCdfAttributes.coordinates(group, datasets);
    for (Dataset dataset : datasets) {
      String name = dataset.getName();
      NetCdfArray array = new NetCdfArray(dataset);
      if (labels.contains(name)
          || NetCdfAttributes.text(dataset, "CLASS").equals("DIMENSION_SCALE")) {
        continue;
      }
      if (!array.isNumeric() || array.isConstantAlong(dimension(group, NetCdfWriter.DRAW))) {
        leftOut.add(name);
        continue;
      }
      if (!isOfDraws(array, group)) {
        throw fault(
            ValueWords.quote(name) + " is not an array of numbers along chain and then draw");
      }
      if (array.elements() > 0) {
        variables.add(new Named(provenance.map(run -> run.originalName(name)).orElse(name), array));
      }
    }
    return variables;
  }

  /** Samplers record all sorts of things. Only those with one number for each draw are kept. */
  private List<Named> statistics(Group group, int chains, int length) {
    if (size(group, NetCdfWriter.CHAIN) != chains || size(group, NetCdfWriter.DRAW) != length) {
      throw fault(group.getName() + " has other chains or draws than the variables have");
    }
    List<Named> statistics = new ArrayList<>();
    for (Dataset dataset : dataVariables(group)) {
      NetCdfArray array = new NetCdfArray(dataset);
      if (array.isNumeric() && isOfDraws(array, group) && array.shape().isEmpty()) {
        statistics.add(
            new Named(
                Statistics.fromArviz(dataset.getName(), group.getChildren().keySet()), array));
      }
    }
    return statistics;
  }

  /** Draws have two axes at least. Links are not followed. */
  private static List<Dataset> dataVariables(Group group) {
    List<Dataset> datasets = new ArrayList<>();
    for (Node member : group) {
      if (member instanceof Dataset dataset && dataset.getDimensions().length > 1) {
        datasets.add(dataset);
      }
    }
    return datasets;
  }

  private boolean isOfDraws(NetCdfArray array, Group group) {
    return array.runsAlong(
        dimension(group, NetCdfWriter.CHAIN), dimension(group, NetCdfWriter.DRAW));
  }

  private int size(Group group, String dimension) {
    return Math.toIntExact(dimension(group, dimension).getSize());
  }

  private Dataset dimension(Group group, String name) {
    if (group.getChildren().get(name) instanceof Dataset dataset) {
      return dataset;
    }
    throw fault("the group " + group.getName() + " has no dimension named " + name);
  }

  private Optional<Group> group(String name) {
    return file.getChildren().get(name) instanceof Group group
        ? Optional.of(group)
        : Optional.empty();
  }

  private Optional<Provenance> provenance(Group group) {
    Map<String, String> fields = new HashMap<>();
    group
        .getAttributes()
        .forEach(
            (key, attribute) -> {
              if (key.startsWith(Provenance.PREFIX) && !attribute.isEmpty()) {
                fields.put(
                    key.substring(Provenance.PREFIX.length()), NetCdfAttributes.text(group, key));
              }
            });
    return Provenance.read(fields, place);
  }

  private InputException fault(String problem) {
    return new InputException(place, problem);
  }
}
