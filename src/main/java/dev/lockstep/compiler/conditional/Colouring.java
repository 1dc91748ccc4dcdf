package dev.lockstep.compiler.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * A partition of a parameter's elements into colours, such that no term depends on two elements of
 * one colour. Each element has a slot, which is its rank within its colour.
 */
final class Colouring {
  private final int[] colours;
  private final int[] slots;
  private final int[] sizes;

  /** Colours greedily, given what each execution of each term depends on. */
  Colouring(int elements, Collection<Sources[]> terms) {
    List<List<int[]>> meetings =
        Stream.<List<int[]>>generate(ArrayList::new).limit(elements).toList();
    for (Sources[] term : terms) {
      for (Sources sources : term) {
        int[] met = sources.elements();
        // The first of them is coloured before the others, and need not know.
        for (int i = 1; i < met.length; i++) {
          meetings.get(met[i]).add(met);
        }
      }
    }
    colours = new int[elements];
    slots = new int[elements];
    int[] members = new int[elements];
    BitSet taken = new BitSet();
    for (int element = 0; element < elements; element++) {
      taken.clear();
      for (int[] met : meetings.get(element)) {
        for (int i = 0; met[i] < element; i++) {
          taken.set(colours[met[i]]);
        }
      }
      colours[element] = taken.nextClearBit(0);
      slots[element] = members[colours[element]]++;
    }
    sizes = Arrays.stream(members).filter(size -> size > 0).toArray();
  }

  int count() {
    return sizes.length;
  }

  /** The size of the largest colour. */
  int width() {
    return Arrays.stream(sizes).max().orElse(0);
  }

  /** The elements, colour after colour, each colour in the order of its slots. */
  int[] members() {
    int[] starts = starts();
    int[] members = new int[colours.length];
    for (int element = 0; element < members.length; element++) {
      members[starts[colours[element]] + slots[element]] = element;
    }
    return members;
  }

  /** Where each colour starts in {@link #members}, and then where the last one ends. */
  int[] starts() {
    int[] starts = new int[count() + 1];
    for (int colour = 0; colour < count(); colour++) {
      starts[colour + 1] = starts[colour] + sizes[colour];
    }
    return starts;
  }

  /**
   * For each colour and each execution of a term, the slot of the element that it depends on, or
   * {@link #width} if there is none.
   */
  int[] owners(Sources[] term) {
    int[] owners = new int[count() * term.length];
    Arrays.fill(owners, width());
    for (int execution = 0; execution < term.length; execution++) {
      for (int element : term[execution].elements()) {
        owners[colours[element] * term.length + execution] = slots[element];
      }
    }
    return owners;
  }
}
