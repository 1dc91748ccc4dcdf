package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class HelpTest {
  private static final CommandLine ROOT = Main.allCommands();

  static Stream<String> commands() {
    return ROOT.getSubcommands().keySet().stream();
  }

  private static List<String> options(String command) {
    return ROOT.getSubcommands().get(command).getCommandSpec().options().stream()
        .map(OptionSpec::longestName)
        .toList();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void listsEveryOptionOnceWithin80Columns(String command) {
    String help = Call.of(command, "--help").out();
    assertThat(help).startsWith("Usage: lockstep " + command).doesNotContain("${");
    assertThat(help.lines()).allMatch(line -> line.length() <= 80 && !line.endsWith(" "));
    for (String option : options(command)) {
      assertThat(help.lines().filter(line -> line.matches("  (-., )?" + option + "( .*)?")))
          .as(option)
          .hasSize(1);
    }
  }

  @ParameterizedTest
  @MethodSource("commands")
  void givesExamplesOfItsOwnThatParse(String command) {
    String help = Call.of(command, "--help").out();
    String examples = help.substring(help.indexOf("Examples:")).replaceAll("\\\\\\R", "");
    assertThat(examples.lines().skip(1))
        .isNotEmpty()
        .allSatisfy(
            example -> {
              String call = example.replaceAll("^.*?lockstep |[>)].*", "");
              assertThat(ROOT.parseArgs(call.split(" +")).subcommand().commandSpec().name())
                  .isEqualTo(command);
            });
  }

  @ParameterizedTest
  @MethodSource("commands")
  void rewordsOnlyOptionsThatItHas(String command) {
    Subcommand subcommand = ROOT.getSubcommands().get(command).getCommand();
    assertThat(subcommand.ownHelp().keySet()).isSubsetOf(options(command));
  }

  @Test
  void aSharedOptionShowsTheDefaultOfEachCommand() {
    assertThat(words("sample"))
        .contains("--chains N Any count. Default: enough to fill the device");
    assertThat(words("study"))
        .contains("--chains N The chains of each data set. Default: 8")
        .doesNotContain("fill the device");
    assertThat(words("laplace")).doesNotContain("chains");
  }

  private static String words(String command) {
    return Call.of(command, "--help").out().replaceAll("\\s+", " ");
  }

  @Test
  void groupsNameEachOptionThatExistsAndNoOther() {
    assertThat(Arrays.stream(OptionGroup.values()).flatMap(group -> group.options().stream()))
        .containsExactlyInAnyOrderElementsOf(
            commands().flatMap(command -> options(command).stream()).distinct().toList());
  }

  @Test
  void showsWhatIsRequiredAndOnlyTheGroupsInUse() {
    assertThat(Call.of("compare", "--help").out())
        .startsWith("Usage: lockstep compare MODEL.stan --samplers NAME,... [OPTIONS]")
        .containsSubsequence("Input:", "--data", "Run:", "--samplers", "Output:", "--report")
        .doesNotContain("Checkpoints:");
  }

  @Test
  void givesEachCommandOneLine() {
    String help = Call.of("--help").out();
    assertThat(help.lines().dropWhile(line -> !line.equals("Commands:")).skip(1))
        .map(line -> line.strip().split(" ", 2)[0])
        .startsWith(commands().toArray(String[]::new));
  }
}
