package dev.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command line in a process of its own, with both of its streams in one pipe. */
final class Child implements AutoCloseable {
  private final Process process;
  private final StringBuilder log = new StringBuilder();

  /** Runs a shell command first, such as {@code ulimit}, and then the arguments in a directory. */
  Child(Path directory, String setUp, String heap, String arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("sh", "-c", setUp + "\nexec \"$@\"", "sh"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xmx" + heap));
    command.addAll(List.of("-cp", absoluteClassPath(), Main.class.getName()));
    command.addAll(List.of(arguments.split(" ", -1)));
    process =
        new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true).start();
  }

  private static String absoluteClassPath() {
    return Stream.of(System.getProperty("java.class.path").split(":", -1))
        .map(entry -> Path.of(entry).toAbsolutePath().toString())
        .collect(Collectors.joining(":"));
  }

  /** Reads on until the process has written a text. */
  void await(String text) throws IOException {
    while (log.indexOf(text) < 0) {
      int next = process.getInputStream().read();
      assertThat(next).as(() -> "it ended without '" + text + "': " + log).isNotNegative();
      log.append((char) next);
    }
  }

  /** Sends SIGTERM, which a process started in the background does not ignore as it may SIGINT. */
  void signal() {
    process.toHandle().destroy();
  }

  /** Sends a signal by its name, such as HUP. */
  void signal(String name) throws IOException, InterruptedException {
    new ProcessBuilder("sh", "-c", "kill -s " + name + " " + process.pid()).start().waitFor();
  }

  /** Waits for the end. All that the process wrote is in {@link Call#err}. */
  Call finish() throws IOException, InterruptedException {
    log.append(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
    return new Call(process.waitFor(), "", log.toString());
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
