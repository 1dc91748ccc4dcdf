package dev.lockstep.cli;

import dev.lockstep.Start;
import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import dev.lockstep.io.DataSet;
import dev.lockstep.io.access.DataSets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** The option that stands for a {@link Start}. */
final class StartOption {
  private static final Map<String, Start> NAMED =
      Map.of("random", Start.random(), "prior", Start.fromPrior(), "laplace", Start.fromLaplace());

  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return NAMED.keySet().stream().sorted().iterator();
    }
  }

  @Option(
      names = "--init",
      paramLabel = "FILE|NAME",
      completionCandidates = Names.class,
      description =
          "Starting values, in a format of --data; repeat it to divide the chains among several"
              + " sets. Or one of ${COMPLETION-CANDIDATES}. Default: random.")
  List<Path> files = new ArrayList<>();

  Start start() {
    for (Path file : files) {
      Start named = NAMED.get(file.toString());
      if (named != null && files.size() > 1) {
        throw new InputException("--init " + file + " cannot be combined with another --init");
      }
      if (named != null) {
        return named;
      }
    }
    return files.isEmpty()
        ? Start.random()
        : Start.at(files.stream().map(StartOption::read).toList());
  }

  private static DataSet read(Path file) {
    DataSet values = DataSet.read(file);
    if (values.names().isEmpty()) {
      throw new InputException(new Location(file.toString(), 0, 0), "has no starting values");
    }
    // A checkpoint stores whole parameters, so their elements are joined before it sees them.
    return DataSets.withElementsJoined(values, name -> true);
  }
}
