package dev.lockstep.cli;

import dev.lockstep.backend.Backend;
import dev.lockstep.backend.select.Backends;
import java.io.PrintWriter;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "devices",
    description = "Lists the CPU and the GPUs, or why no GPU can be used.",
    footer = {"lockstep devices", "lockstep devices --self-test"})
final class DevicesCommand extends Subcommand {
  @Option(
      names = "--self-test",
      description = "Check the GPU's results against the CPU's, and print the speed of each.")
  boolean selfTest;

  @Override
  void run(PrintWriter out, PrintWriter err) {
    int threads = Runtime.getRuntime().availableProcessors();
    Backends.describe(threads).forEach(out::println);
    if (selfTest) {
      try (Backend gpu = Backends.open("cuda", threads);
          Backend cpu = Backends.open("cpu", threads)) {
        out.println();
        new SelfTest(gpu, cpu, gpu.info().defaultChains(), Duration.ofSeconds(1)).run(out);
      }
    }
  }
}
