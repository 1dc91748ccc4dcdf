package dev.lockstep.diagnostics.engine;

import dev.lockstep.backend.Draws;
import dev.lockstep.backend.Series;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Draws on a backend, with a name for each column. */
public final class Table {
  private final List<String> names;
  private final Map<String, Integer> columns = new HashMap<>();
  private final Draws draws;

  public Table(List<String> names, Draws draws) {
    this.names = List.copyOf(names);
    this.draws = draws;
    names.forEach(name -> columns.put(name, columns.size()));
    if (names.size() != draws.columns() || columns.size() != names.size()) {
      throw new IllegalArgumentException("each column needs a name of its own");
    }
  }

  public List<String> names() {
    return names;
  }

  public Draws draws() {
    return draws;
  }

  public boolean has(String name) {
    return columns.containsKey(name);
  }

  /**
   * Works on one column where it lives, without scores of ranks. The series is freed when {@code
   * work} returns.
   */
  public <T> T with(String name, Function<Series, T> work) {
    List<T> result = new ArrayList<>(1);
    draws.forEachColumn(
        new int[] {column(name)},
        new double[0],
        (series, unused) -> result.add(work.apply(series)));
    return result.get(0);
  }

  /** The number of a column, or -1 if there is none of that name. */
  public int column(String name) {
    return columns.getOrDefault(name, -1);
  }
}
