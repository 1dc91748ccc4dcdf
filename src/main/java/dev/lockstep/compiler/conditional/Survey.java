package dev.lockstep.compiler.conditional;

import static java.util.Objects.requireNonNull;

import dev.lockstep.compiler.Parameter;
import dev.lockstep.compiler.ir.Data;
import dev.lockstep.compiler.ir.Loop;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Store;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.Set;

/** The terms of a density that touch one parameter, and which of its elements meet in them. */
final class Survey {
  /** The most entries of a table that says whose each execution of a term is. */
  private static final int LARGEST_TABLE = 1 << 24;

  private final int elements;
  private final Influence influence;
  private final Set<Store> touched = Collections.newSetFromMap(new IdentityHashMap<>());
  private final IdentityHashMap<Store, Sources[]> sources = new IdentityHashMap<>();
  private boolean entangled;

  Survey(Program density, Data data, Parameter parameter) {
    elements = parameter.coordinates();
    influence = new Influence(density, data, parameter.firstCoordinate(), elements, this::note);
  }

  private void note(Store term, int execution, int executions, Sources found) {
    if (found.isEmpty()) {
      return;
    }
    touched.add(term);
    entangled |= elements == 1 || found.isMany() || executions > LARGEST_TABLE;
    if (!entangled) {
      sources.computeIfAbsent(term, unused -> untouched(executions))[execution] = found;
    }
  }

  private static Sources[] untouched(int executions) {
    Sources[] none = new Sources[executions];
    Arrays.fill(none, Sources.NONE);
    return none;
  }

  boolean touches(Store term) {
    return !influence.isComplete() || touched.contains(term);
  }

  /** Which elements can be updated together, or nothing if they must go one at a time. */
  Optional<Colouring> colouring() {
    if (entangled || !influence.isComplete()) {
      return Optional.empty();
    }
    long longest = sources.values().stream().mapToInt(term -> term.length).max().orElse(0);
    return Optional.of(new Colouring(elements, sources.values()))
        .filter(found -> found.count() < elements && found.count() * longest <= LARGEST_TABLE);
  }

  /** What each execution of a touched term depends on, when there is a colouring. */
  Sources[] sources(Store term) {
    return requireNonNull(sources.get(term));
  }

  /** The bound by which the iterations of a loop are numbered. */
  int bound(Loop loop) {
    return influence.bounds().of(loop);
  }
}
