package dev.lockstep.compiler.conditional;

import dev.lockstep.compiler.ir.Constant;
import dev.lockstep.compiler.ir.Declare;
import dev.lockstep.compiler.ir.Type;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The {@link Fact}s of the elements of a local buffer. */
final class Contents {
  /** An index that ranges wider than this stands for the whole buffer. */
  private static final int WIDEST = 64;

  private final Fact[] elements;
  private final boolean integer;

  /** What any element may depend on. */
  private Sources anywhere = Sources.NONE;

  /** What was stored at a place that is not known, if anything was. */
  private @Nullable Sources everywhere;

  Contents(Declare declaration) {
    Constant fill = declaration.fill();
    elements = new Fact[declaration.buffer().size()];
    integer = declaration.buffer().type() == Type.INT;
    Arrays.fill(elements, fill == null ? Fact.unknown(Sources.NONE) : Fact.exactly(fill.value()));
  }

  Sources sources() {
    return anywhere;
  }

  Fact load(Fact index) {
    int first = first(index);
    int last = last(index);
    if (last < first || last - first >= WIDEST) {
      return Fact.unknown(anywhere.union(index.sources()));
    }
    Fact found = elements[first];
    for (int i = first + 1; i <= last; i++) {
      found = either(found, elements[i]);
    }
    found = everywhere == null ? found : Fact.unknown(found.sources().union(everywhere));
    return found.alsoFrom(index.sources());
  }

  void store(Fact index, Fact value, boolean adds) {
    Sources sources = value.sources().union(index.sources());
    anywhere = anywhere.union(sources);
    int first = first(index);
    int last = last(index);
    if (last - first >= WIDEST) {
      everywhere = everywhere == null ? sources : everywhere.union(sources);
      return;
    }
    for (int i = first; i <= last; i++) {
      Fact stored = (adds ? sum(elements[i], value) : value).alsoFrom(index.sources());
      elements[i] = index.isKnown() ? stored : either(elements[i], stored);
    }
  }

  /** Makes every element unknown, and dependent on these sources as well. */
  void blur(Sources sources) {
    anywhere = anywhere.union(sources);
    Arrays.setAll(elements, i -> Fact.unknown(elements[i].sources().union(sources)));
  }

  private static Fact sum(Fact a, Fact b) {
    return a.isKnown() && b.isKnown()
        ? Fact.exactly(a.low() + b.low())
        : Fact.unknown(a.sources().union(b.sources()));
  }

  private Fact either(Fact a, Fact b) {
    Sources sources = a.sources().union(b.sources());
    return integer
        ? new Fact(Math.min(a.low(), b.low()), Math.max(a.high(), b.high()), sources)
        : Fact.unknown(sources);
  }

  private static int first(Fact index) {
    return (int) Math.max(0, index.low());
  }

  private int last(Fact index) {
    return (int) Math.min(elements.length - 1, index.high());
  }
}
