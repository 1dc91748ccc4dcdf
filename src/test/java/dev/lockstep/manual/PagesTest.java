package dev.lockstep.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the pages point to is there. */
class PagesTest {
  private static final String PAGES = "dev.lockstep.manual.Page#all";

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }

  /** As GitHub makes them from the headings. */
  private static Stream<String> anchors(Page page) {
    return find("(?m)^#+ (.*)", page.prose()).stream()
        .map(title -> title.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d _-]", ""))
        .map(title -> title.replace(' ', '-'));
  }

  private static List<String> links(Page page) {
    return find("]\\((?!https?:)([^)\\s]+)\\)", page.prose().replaceAll("`[^`\n]*`", ""));
  }

  private static Path target(Page page, String link) {
    String file = link.split("#", 2)[0];
    return file.isEmpty() ? page.path() : page.path().resolveSibling(file).normalize();
  }

  private static boolean resolves(Page page, String link) {
    String[] parts = link.split("#", 2);
    Path target = target(page, link);
    return Files.exists(target)
        && (parts.length == 1 || anchors(Page.read(target)).anyMatch(parts[1]::equals));
  }

  @ParameterizedTest
  @MethodSource(PAGES)
  void everyRelativeLinkResolves(Page page) {
    assertThat(links(page))
        .filteredOn(link -> !resolves(page, link))
        .as("broken links of %s", page)
        .isEmpty();
  }

  @Test
  void thePagesInTheArchiveLinkOnlyToWhatItHolds() {
    String assembly = Page.read(Path.of("src/distribution/assembly.xml")).text();
    List<String> shipped = find("<include>([^<*]+)", assembly);
    Predicate<Path> isShipped = path -> shipped.stream().anyMatch(path::startsWith);
    assertThat(Page.all().filter(page -> isShipped.test(page.path())))
        .flatMap(page -> links(page).stream().map(link -> target(page, link)).toList())
        .isNotEmpty()
        .allMatch(isShipped);
  }

  @Test
  void theReadmeListsEveryPage() {
    assertThat(Page.README.text())
        .contains(
            Page.filesUnder("docs", ".md").stream()
                .map(page -> "](docs/" + page.getFileName() + ")")
                .toList());
  }

  @Test
  void everyTestThatIsNamedExists() {
    List<String> classes =
        Stream.of("src/test/java", "spark/src/test/java")
            .flatMap(tests -> Page.filesUnder(tests, ".java").stream())
            .map(file -> file.getFileName().toString().replace(".java", ""))
            .toList();
    assertThat(Page.all().flatMap(p -> find("\\b([A-Z]\\w+(Test|Contract))\\b", p.text()).stream()))
        .isNotEmpty()
        .filteredOn(name -> !classes.contains(name))
        .isEmpty();
  }

  @Test
  void theTableOfPackagesMatchesTheFolders() {
    Path root = Path.of("src/main/java/dev/lockstep");
    String table = Page.read(Path.of("docs", "architecture.md")).text().split("\n## ", 2)[0];
    List<String> listed =
        find("`([a-z][a-z\\d.]*)`", String.join("", find("(?m)^\\| (`[^|]*)", table)));
    assertThat(listed).allMatch(name -> Files.isDirectory(root.resolve(name.replace('.', '/'))));
    assertThat(Page.filesUnder(root.toString(), "package-info.java"))
        .map(root::relativize)
        .filteredOn(file -> file.getNameCount() > 1)
        .map(file -> file.getName(0).toString())
        .isSubsetOf(listed);
  }

  /** Other tests compile and run the examples. */
  @Test
  void theIntroductionsQuoteTheExamples() {
    List<String> examples =
        Page.filesUnder("examples", "").stream()
            .map(file -> unindented(Page.read(file).text()))
            .toList();
    Stream<String> quotes =
        Page.all()
            .filter(Page::isIntroduction)
            .flatMap(page -> Stream.concat(page.code("java").stream(), page.code("stan").stream()));
    assertThat(quotes.map(PagesTest::unindented))
        .isNotEmpty()
        .allMatch(quote -> examples.stream().anyMatch(example -> example.contains(quote)));
  }

  private static String unindented(String code) {
    return code.replaceAll("(?m)^ +", "");
  }
}
