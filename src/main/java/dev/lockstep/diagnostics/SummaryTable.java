package dev.lockstep.diagnostics;

import dev.lockstep.diagnostics.engine.Roundoff;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Lays variables out as text. A row's estimates are rounded to the third digit of its spread, so
 * that a variable near 1e6 with an sd of 1 reads as well as one near 1e-9.
 */
final class SummaryTable {
  private static final List<Statistic> ESTIMATES =
      List.of(Statistic.MEAN, Statistic.SD, Statistic.Q5, Statistic.MEDIAN, Statistic.Q95);
  private static final List<Statistic> SIZES = List.of(Statistic.ESS_BULK, Statistic.ESS_TAIL);
  private static final int ROWS_BETWEEN_HEADINGS = 50;
  private static final int SPREAD_DIGITS = 3;
  private static final int CONSTANT_DIGITS = 6;
  private static final int MOST_DIGITS = 12;
  private static final int MOST_DECIMALS = 6;
  private static final double LEAST_ORDINARY = 1e-3;
  private static final double LEAST_SCIENTIFIC = 1e9;
  private static final String UNDEFINED = "-";

  private SummaryTable() {}

  static String of(Collection<VariableSummary> variables, Statistic rhat) {
    List<String> heading = new ArrayList<>(List.of("variable"));
    // A streaming run has means, but no ranks.
    boolean streamed =
        variables.stream().anyMatch(v -> !Double.isNaN(v.mean()) && Double.isNaN(v.median()));
    List<Statistic> estimates = streamed ? List.of(Statistic.MEAN, Statistic.SD) : ESTIMATES;
    List<Statistic> sizes = streamed ? List.of(Statistic.ESS_MEAN) : SIZES;
    heading.addAll(headings(estimates, sizes, rhat));
    List<List<String>> rows =
        variables.stream().map(variable -> row(variable, estimates, sizes, rhat)).toList();
    int[] widths = heading.stream().mapToInt(String::length).toArray();
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    StringBuilder text = new StringBuilder(line(heading, widths));
    for (int i = 0; i < rows.size(); i++) {
      if (i > 0 && i % ROWS_BETWEEN_HEADINGS == 0) {
        text.append("\n\n").append(line(heading, widths));
      }
      text.append('\n').append(line(rows.get(i), widths));
    }
    return text.toString();
  }

  /** The cells of one variable of a run that kept its draws, by heading. */
  static Map<String, String> cells(VariableSummary variable, Statistic rhat) {
    Iterator<String> row = row(variable, ESTIMATES, SIZES, rhat).listIterator(1);
    Map<String, String> cells = new LinkedHashMap<>();
    headings(ESTIMATES, SIZES, rhat).forEach(heading -> cells.put(heading, row.next()));
    return cells;
  }

  private static List<String> headings(
      List<Statistic> estimates, List<Statistic> sizes, Statistic rhat) {
    return Stream.of(estimates, List.of(Statistic.MCSE_MEAN), sizes, List.of(rhat))
        .flatMap(List::stream)
        .map(Statistic::key)
        .toList();
  }

  private static String line(List<String> cells, int[] widths) {
    StringBuilder line = new StringBuilder(cells.get(0));
    line.append(" ".repeat(widths[0] - line.length()));
    for (int i = 1; i < widths.length; i++) {
      line.append(" ".repeat(2 + widths[i] - cells.get(i).length())).append(cells.get(i));
    }
    return line.toString();
  }

  private static List<String> row(
      VariableSummary variable, List<Statistic> estimates, List<Statistic> sizes, Statistic rhat) {
    List<String> cells = new ArrayList<>(List.of(variable.name()));
    int place = lastPlace(variable);
    estimates.forEach(statistic -> cells.add(rounded(variable.get(statistic), place)));
    cells.add(rounded(variable.mcseMean(), leadingPlace(variable.mcseMean()) - 1));
    sizes.forEach(statistic -> cells.add(rounded(variable.get(statistic), 0)));
    cells.add(rounded(variable.get(rhat), -3));
    return cells;
  }

  /** The power of ten of the last digit worth showing. */
  private static int lastPlace(VariableSummary variable) {
    if (!Roundoff.varies(variable.mean(), variable.sd())) {
      return leadingPlace(variable.mean()) - CONSTANT_DIGITS + 1;
    }
    // Heavy tails inflate the sd until it would round the quantiles away.
    double spread = variable.mad() > variable.sd() / 2 ? variable.sd() : variable.mad();
    return leadingPlace(spread > 0 ? spread : variable.sd()) - SPREAD_DIGITS + 1;
  }

  private static int leadingPlace(double value) {
    return value == 0 ? 0 : (int) Math.floor(Math.log10(Math.abs(value)));
  }

  private static String rounded(double value, int place) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? UNDEFINED : "inf";
    }
    int mostDecimals = Math.abs(value) < LEAST_ORDINARY ? MOST_DECIMALS : MOST_DIGITS;
    if (-place <= mostDecimals && Math.abs(value) < LEAST_SCIENTIFIC) {
      return new BigDecimal(value).setScale(-place, RoundingMode.HALF_EVEN).toPlainString();
    }
    int decimals = Math.max(0, Math.min(MOST_DIGITS - 1, leadingPlace(value) - place));
    return value == 0 ? "0" : String.format(Locale.ROOT, "%." + decimals + "e", value);
  }
}
