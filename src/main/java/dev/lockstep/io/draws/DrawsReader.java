package dev.lockstep.io.draws;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Superchains;
import dev.lockstep.diagnostics.Posterior;
import dev.lockstep.diagnostics.access.Posteriors;
import dev.lockstep.diagnostics.engine.Sample;
import dev.lockstep.error.InputException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Reads draws from files of any format, which it tells by their contents. */
public final class DrawsReader {
  private static final String NOT_ONE_RUN =
      "These are not the draws of exactly one run, so each chain is taken to have its own start,"
          + " which may flatter the diagnostics; give the number of superchains if chains shared"
          + " starts.";

  private DrawsReader() {}

  /**
   * Loads files, or the CSV files of directories, onto a backend. That passes to the posterior, or
   * is closed if there is none.
   */
  public static Posterior read(List<Path> paths, OptionalInt superchains, Backend backend) {
    try {
      List<Path> files = InputFiles.of(paths);
      Optional<Path> netCdf = files.stream().filter(NetCdfReader::recognises).findFirst();
      if (netCdf.isPresent() && files.size() > 1) {
        throw InputFiles.fault(netCdf.get(), "a NetCDF file holds a whole run, so give it alone");
      }
      Found found =
          netCdf.isPresent()
              ? NetCdfReader.read(netCdf.get(), backend)
              : CsvDrawsReader.read(SideFiles.leftOutOf(files), backend);
      return Posteriors.of(
          sample(found, superchains),
          () -> {
            try (backend) {
              found.sampling().close();
              found.warmup().ifPresent(phase -> phase.close());
            }
          });
    } catch (RuntimeException | Error failure) {
      try (backend) {
        throw failure;
      }
    }
  }

  private static Sample sample(Found found, OptionalInt superchains) {
    Draws draws = found.sampling().values().draws();
    Optional<Provenance> whole = wholeRun(found, draws);
    int chains = draws.chains();
    int count = superchains.orElse(whole.map(Provenance::superchains).orElse(chains));
    if (count > chains) {
      throw new InputException(chains + " chains cannot form " + count + " superchains");
    }
    Set<String> warnings = new LinkedHashSet<>(found.notes());
    found.provenances().forEach(provenance -> warnings.addAll(provenance.warnings()));
    boolean sharedStarts =
        found.provenances().stream().anyMatch(run -> run.superchains() < run.chains());
    if (whole.isEmpty() && superchains.isEmpty() && sharedStarts) {
      warnings.add(NOT_ONE_RUN);
    }
    return new Sample(
        found.sampling(),
        found.warmup(),
        new Superchains(chains, count),
        found.provenances().isEmpty()
            ? found.maxTreeDepth()
            : found.provenances().get(0).maxTreeDepth(),
        whole.flatMap(Provenance::run).map(run -> run.chains(chains, count)),
        List.copyOf(warnings));
  }

  /** The provenance of a run of ours, if the files hold all of it and nothing else. */
  private static Optional<Provenance> wholeRun(Found found, Draws draws) {
    return found.provenances().stream()
        .findFirst()
        .filter(run -> !found.foreign() && found.provenances().size() == 1)
        .filter(run -> run.chains() == draws.chains() && run.kept() == draws.length());
  }
}
