package dev.lockstep.cli;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The text of {@code --help}. picocli's own groups cannot span mixins, and it breaks lines inside
 * words such as {@code --until-ess}. A command's footer holds its examples.
 */
final class HelpPage {
  private static final int WIDTH = 80;
  private static final int COMMAND_COLUMN = 14;
  private static final int OPTION_COLUMN = 26;

  private final List<String> lines = new ArrayList<>();
  private final Map<String, String> ownHelp;

  private HelpPage(Map<String, String> ownHelp) {
    this.ownHelp = ownHelp;
  }

  static String of(CommandSpec command) {
    HelpPage page =
        new HelpPage(command.userObject() instanceof Subcommand own ? own.ownHelp() : Map.of());
    page.introduce(command);
    page.listCommands(command);
    page.listOptions(command);
    page.heading("Examples");
    for (String line : command.usageMessage().footer()) {
      page.lines.add("  " + line);
    }
    page.lines.add("");
    return String.join(System.lineSeparator(), page.lines);
  }

  private void introduce(CommandSpec command) {
    List<String> words = new ArrayList<>(List.of("Usage:", command.qualifiedName()));
    if (!command.subcommands().isEmpty()) {
      words.add("COMMAND");
    }
    command.positionalParameters().forEach(parameter -> words.add(label(parameter)));
    command.options().stream().filter(ArgSpec::required).forEach(o -> words.add(label(o)));
    lines.add(String.join(" ", words) + " [OPTIONS]");
    lines.add("");
    wrap("", 0, command.usageMessage().description());
  }

  private void listCommands(CommandSpec command) {
    if (!command.subcommands().isEmpty()) {
      heading("Commands");
    }
    for (CommandLine below : command.subcommands().values()) {
      String purpose = below.getCommandSpec().usageMessage().description()[0];
      wrap("  " + below.getCommandName(), COMMAND_COLUMN, purpose);
    }
  }

  private void listOptions(CommandSpec command) {
    list("Arguments", command.positionalParameters());
    for (OptionGroup group : OptionGroup.values()) {
      list(
          group.heading(),
          command.options().stream()
              .filter(option -> OptionGroup.of(option.longestName()) == group)
              .sorted(Comparator.comparing(o -> group.options().indexOf(o.longestName())))
              .toList());
    }
  }

  private void list(String heading, List<? extends ArgSpec> arguments) {
    if (!arguments.isEmpty()) {
      heading(heading);
    }
    arguments.forEach(each -> wrap("  " + label(each), OPTION_COLUMN, description(each)));
  }

  private String[] description(ArgSpec argument) {
    String own = argument instanceof OptionSpec option ? ownHelp.get(option.longestName()) : null;
    return own == null ? argument.description() : new String[] {own};
  }

  private static String label(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option)) {
      return argument.paramLabel() + (argument.isMultiValue() ? "..." : "");
    }
    String names = String.join(", ", option.names());
    String value = option.paramLabel() + (option.splitRegex().isEmpty() ? "" : ",...");
    return option.arity().max() == 0 ? names : names + " " + value;
  }

  private void heading(String text) {
    lines.add("");
    lines.add(text + ":");
  }

  /** Fills lines from a column on. A label that leaves no gap before it gets a line of its own. */
  private void wrap(String label, int column, String... sentences) {
    String line = label;
    if (!label.isEmpty() && label.length() + 2 > column) {
      lines.add(label);
      line = "";
    }
    for (String word : String.join(" ", sentences).split(" ", -1)) {
      if (line.length() > column && line.length() + 1 + word.length() > WIDTH) {
        lines.add(line);
        line = "";
      }
      line += (line.length() > column ? " " : " ".repeat(column - line.length())) + word;
    }
    lines.add(line);
  }
}
