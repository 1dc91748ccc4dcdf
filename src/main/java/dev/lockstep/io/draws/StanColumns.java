package dev.lockstep.io.draws;

import dev.lockstep.io.data.MemberName;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The columns of variables in Stan's CSV, under Stan's names and in its order. */
final class StanColumns {
  /**
   * One column.
   *
   * @param source its number among the draws' columns
   */
  record Column(String header, int source) {}

  private static final Pattern PART = Pattern.compile("[.:]\\d++");

  private StanColumns() {}

  static List<Column> of(List<ArrayVariable> variables) {
    Map<String, List<Column>> groups = new LinkedHashMap<>();
    Set<String> tuples = new HashSet<>();
    for (ArrayVariable variable : variables) {
      Optional<String> tuple = MemberName.of(variable.storedName()).map(MemberName::variable);
      tuple.ifPresent(tuples::add);
      List<Column> group =
          groups.computeIfAbsent(tuple.orElse(variable.storedName()), unused -> new ArrayList<>());
      List<String> names =
          ArrayVariable.elementNames(
              tuple.isPresent() ? variable.pattern() : variable.storedName(), variable.shape());
      for (int i = 0; i < names.size(); i++) {
        String header =
            names.get(i).replace('.', ':').replace('[', '.').replace(',', '.').replace("]", "");
        group.add(new Column(header, variable.columns().get(i)));
      }
    }
    // Readers rely on an array of tuples being written a tuple at a time.
    tuples.forEach(tuple -> groups.put(tuple, inOrder(Objects.requireNonNull(groups.get(tuple)))));
    return groups.values().stream().flatMap(List::stream).toList();
  }

  private static List<Column> inOrder(List<Column> columns) {
    Map<Column, int[]> keys = new HashMap<>();
    columns.forEach(column -> keys.put(column, key(column.header())));
    return columns.stream().sorted(Comparator.comparing(keys::get, Arrays::compare)).toList();
  }

  /** The numbers of a header, with each run of indices reversed, since the first is the fastest. */
  private static int[] key(String header) {
    List<Integer> key = new ArrayList<>();
    int run = 0;
    for (Matcher part = PART.matcher(header); part.find(); ) {
      Integer number = Integer.valueOf(part.group().substring(1));
      if (part.group().startsWith(":")) {
        key.add(number);
        run = key.size();
      } else {
        key.add(run, number);
      }
    }
    return key.stream().mapToInt(Integer::intValue).toArray();
  }
}
