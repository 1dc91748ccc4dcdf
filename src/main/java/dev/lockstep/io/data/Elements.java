package dev.lockstep.io.data;

import dev.lockstep.error.InputException;
import dev.lockstep.error.Location;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Joins entries named x[1], x[2] or x.1, x.2 into one array x, as a table's columns are joined. */
public final class Elements {
  private record Element(ElementName name, DataEntry entry) {}

  private Elements() {}

  /** The entries, with the elements of each wanted variable replaced by that variable. */
  public static List<DataEntry> join(Collection<DataEntry> entries, Predicate<String> wanted) {
    List<DataEntry> joined = new ArrayList<>();
    Map<String, List<Element>> arrays = new LinkedHashMap<>();
    for (DataEntry entry : entries) {
      ElementName name = ElementName.of(entry.name());
      if (name.index().isEmpty()
          || (entry instanceof DataVariable given && given.isMember())
          || !wanted.test(name.variable())) {
        joined.add(entry);
      } else {
        arrays
            .computeIfAbsent(name.variable(), key -> new ArrayList<>())
            .add(new Element(name, entry));
      }
    }
    arrays.forEach((name, elements) -> joined.add(arrayOrFault(name, elements)));
    return joined;
  }

  private static DataVariable arrayOrFault(String name, List<Element> elements) {
    elements.sort(Comparator.comparing(Element::name, ElementName.ROW_MAJOR));
    try {
      return array(name, elements);
    } catch (InputException fault) {
      return new DataVariable(name, fault.location().orElse(null), fault.problem());
    }
  }

  /** An element may itself be an array, as a row of a matrix is. */
  private static DataVariable array(String name, List<Element> elements) {
    List<ElementName> names = elements.stream().map(Element::name).toList();
    if (!ElementName.areDistinct(names)) {
      throw refusal(name, elements, "each element must be given once, with as many indices");
    }
    int[] outer =
        ElementName.shape(names).orElseThrow(() -> refusal(name, elements, ElementName.INCOMPLETE));
    DataEntry first = elements.get(0).entry();
    int[] inner = first.shape();
    DoubleStream.Builder all = DoubleStream.builder();
    for (Element element : elements) {
      Arrays.stream(element.entry().as(inner).reals(inner)).forEach(all);
    }
    double[] values = all.build().toArray();
    int each = Math.max(1, values.length / elements.size());
    Location place = first.location(0).orElse(null);
    return new DataVariable(
        name,
        IntStream.concat(Arrays.stream(outer), Arrays.stream(inner)).toArray(),
        values,
        place,
        i -> elements.get(i / each).entry().location(i % each).orElse(place));
  }

  private static InputException refusal(String name, List<Element> elements, String why) {
    String given =
        elements.stream().map(element -> element.entry().name()).collect(Collectors.joining(", "));
    return new InputException(
        elements.get(0).entry().location(0).orElse(null),
        name + " is given as " + ValueWords.quote(given) + ": " + why);
  }
}
