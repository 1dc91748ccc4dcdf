package dev.lockstep.io.draws;

import io.jhdf.api.Attribute;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What other programs say of their draws in the attributes of a NetCDF file. */
final class NetCdfAttributes {
  private static final String DEPTH_KEY = "max_?(?:tree_?)?depth";
  private static final List<String> DEPTH_KEYS =
      List.of("max_depth", "max_treedepth", "max_tree_depth", "maxdepth");

  /** Attributes that hold all of a sampler's settings as JSON, as PyStan's and nutpie's do. */
  private static final List<String> SETTINGS = List.of("args", "inference_library_settings");

  private static final Pattern COUNT = Pattern.compile("\\W*+([1-9]\\d?)\\b");
  private static final Pattern DEPTH_SETTING =
      Pattern.compile("\"" + DEPTH_KEY + "\"\\s*+:" + COUNT.pattern());

  private NetCdfAttributes() {}

  /**
   * An attribute's first value as text, or nothing. netCDF-C stores a number as an array of one.
   */
  static String text(Node node, String name) {
    Attribute attribute = node.getAttribute(name);
    if (attribute == null || attribute.isEmpty()) {
      return "";
    }
    Object value = attribute.getData();
    return String.valueOf(value.getClass().isArray() ? Array.get(value, 0) : value);
  }

  /** The limit on the depth of trees, from the first node that gives one. */
  static OptionalInt maxTreeDepth(List<? extends Node> nodes) {
    for (Node node : nodes) {
      for (String key : DEPTH_KEYS) {
        Matcher count = COUNT.matcher(text(node, key));
        if (count.lookingAt()) {
          return OptionalInt.of(Integer.parseInt(count.group(1)));
        }
      }
      for (String key : SETTINGS) {
        Matcher setting = DEPTH_SETTING.matcher(text(node, key));
        if (setting.find()) {
          return OptionalInt.of(Integer.parseInt(setting.group(1)));
        }
      }
    }
    return OptionalInt.empty();
  }

  /** The names of the labels that a group or its variables declare, as xarray writes them. */
  static Set<String> coordinates(Node group, List<? extends Node> variables) {
    Set<String> names = new HashSet<>(words(group));
    variables.forEach(variable -> names.addAll(words(variable)));
    return names;
  }

  private static List<String> words(Node node) {
    return List.of(text(node, "coordinates").split("\\s+", -1));
  }
}
