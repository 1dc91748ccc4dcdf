package dev.lockstep.engine.draws;

import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.TracedModel;
import dev.lockstep.compiler.ir.Buffer;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.compiler.ir.Range;
import dev.lockstep.compiler.ir.Rewriter;
import dev.lockstep.compiler.ir.Store;
import dev.lockstep.error.InputException;
import dev.lockstep.io.data.MemberName;
import dev.lockstep.io.data.Spelling;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The columns of a model that a run keeps. Parameters that it does not keep are still watched, so
 * that their failure to converge is not missed.
 */
public final class KeptColumns {
  private final List<String> columns;
  private final BitSet kept = new BitSet();
  private final BitSet watched = new BitSet();
  private final List<String> keptNames;

  /**
   * Takes the names of whole variables or of elements, or none for all.
   *
   * @throws InputException if the model has nothing of some name
   */
  public KeptColumns(TracedModel model, List<String> names) {
    columns = model.columns();
    kept.set(0, names.isEmpty() ? columns.size() : 0);
    // Stan's users name it out of habit. It is kept in any case.
    names.stream().filter(name -> !name.equals("lp__")).forEach(this::keep);
    if (kept.isEmpty() && !names.isEmpty()) {
      throw new InputException("keep at least one of the model's variables");
    }
    watched.set(0, model.annotations().parameterColumns());
    watched.andNot(kept);
    keptNames = kept.stream().mapToObj(columns::get).toList();
  }

  private void keep(String name) {
    int[] found =
        IntStream.range(0, columns.size())
            .filter(
                i ->
                    isPart(columns.get(i), name)
                        || isPart(MemberName.indicesLast(columns.get(i)), name))
            .toArray();
    if (found.length == 0) {
      throw new InputException("cannot keep '" + name + "', since " + whyUnknown(name));
    }
    IntStream.of(found).forEach(kept::set);
  }

  private static boolean isPart(String column, String name) {
    return column.startsWith(name)
        && (column.length() == name.length() || "[.:".indexOf(column.charAt(name.length())) >= 0);
  }

  private String whyUnknown(String name) {
    String stem = stem(name);
    List<String> elements = columns.stream().filter(column -> stem(column).equals(stem)).toList();
    if (elements.isEmpty()) {
      List<String> stems = columns.stream().map(KeptColumns::stem).distinct().toList();
      String hint = Spelling.hint(stem, stems);
      return "the model reports no variable of that name"
          + (hint.isEmpty()
              ? Spelling.nearest(stem, stems).map(s -> "; the nearest is " + s).orElse("")
              : hint);
    }
    return elements.size() == 1
        ? "there is only " + elements.get(0)
        : "the elements run from " + elements.get(0) + " to " + elements.get(elements.size() - 1);
  }

  private static String stem(String name) {
    int bracket = name.indexOf('[');
    return bracket < 0 ? name : name.substring(0, bracket);
  }

  BitSet kept() {
    return (BitSet) kept.clone();
  }

  BitSet watched() {
    return (BitSet) watched.clone();
  }

  /** The columns that are kept or watched. */
  BitSet needed() {
    BitSet needed = kept();
    needed.or(watched);
    return needed;
  }

  String name(int column) {
    return columns.get(column);
  }

  public List<String> keptNames() {
    return keptNames;
  }

  /** A model's report, without the work that only serves variables which are not needed. */
  Program prune(Program report) {
    BitSet needed = needed();
    if (needed.cardinality() == columns.size()) {
      return report;
    }
    Buffer reported = report.arguments().get(1);
    Rewriter pruning =
        new Rewriter() {
          @Override
          protected void store(Store store) {
            Range places = Range.of(store.index());
            int next = needed.nextSetBit((int) Math.max(0, places.low()));
            if (!store.buffer().equals(reported) || (next >= 0 && next <= places.high())) {
              super.store(store);
            }
          }
        };
    return Compiler.lower(pruning.rewrite(report));
  }
}
