package dev.lockstep;

import dev.lockstep.backend.BackendContract;
import dev.lockstep.backend.ProgramCase;
import dev.lockstep.compiler.CompiledModel;
import dev.lockstep.compiler.Compiler;
import dev.lockstep.compiler.RandomModels;
import dev.lockstep.compiler.ir.Program;
import dev.lockstep.model.ModelCatalogue;
import dev.lockstep.model.ModelCatalogue.Entry;
import dev.lockstep.model.access.Models;
import dev.lockstep.stan.LanguagePrograms;
import dev.lockstep.stan.SolverPrograms;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every entry point of whole compiled models computes what the interpreter does, to 1e-10. */
public abstract class ModelContract extends BackendContract {
  /** More than one block of a GPU's teams, or one of a CPU's vectors, and not a whole number. */
  private static final int CHAINS = 17;

  private static final int MODELS_IN_BATCH = 16;
  private static final int SAMPLE = 8;

  @Test
  void someRandomModels() {
    check(random(0, SAMPLE));
  }

  @Test
  @Tag("long")
  void manyRandomModels() {
    check(random(SAMPLE, 128));
  }

  @Test
  void aSampleOfTheCatalogue() {
    List<Entry> all = ModelCatalogue.all();
    check(
        IntStream.rangeClosed(1, SAMPLE)
            .mapToObj(i -> all.get(i * all.size() / SAMPLE - 1))
            .toList());
  }

  @Test
  @Tag("long")
  void theWholeCatalogue() {
    check(ModelCatalogue.all());
  }

  @Test
  void theExamples() throws IOException {
    check(
        Problems.examples().stream()
            .map(name -> new Entry(name, Models.traced(Problems.example(name))))
            .toList());
  }

  @Test
  void functionsAndJumpsInStan() {
    check(
        LanguagePrograms.NAMES.stream()
            .map(name -> new Entry(name, LanguagePrograms.traced(name)))
            .toList());
  }

  @Test
  @Tag("long")
  void solvers() {
    check(
        List.of(
            new Entry("a root and an integral", SolverPrograms.rootAndIntegral()),
            new Entry("a stiff system", SolverPrograms.stiff())));
  }

  /** Long enough for a GPU to split the loops, and no multiple of its team. */
  @Test
  void manyObservations() {
    check(ModelCatalogue.programs(301));
  }

  private static List<Entry> random(int firstSeed, int endSeed) {
    return IntStream.range(firstSeed, endSeed)
        .mapToObj(
            seed ->
                new Entry(
                    "random model " + seed,
                    seed % 2 == 0
                        ? RandomModels.generate(seed)
                        : RandomModels.generateDiverging(seed)))
        .toList();
  }

  /** The entry points of one model share buffers, so a batch has the same one of several models. */
  private void check(List<Entry> entries) {
    for (int first = 0; first < entries.size(); first += MODELS_IN_BATCH) {
      List<List<ProgramCase>> batch =
          entries.stream()
              .skip(first)
              .limit(MODELS_IN_BATCH)
              .map(ModelContract::entryPoints)
              .toList();
      for (int i = 0; i < batch.get(0).size(); i++) {
        int entryPoint = i;
        ProgramCase.checkTogether(
            batch.stream().map(cases -> cases.get(entryPoint)).toList(), backend);
      }
    }
  }

  private static List<ProgramCase> entryPoints(Entry entry) {
    CompiledModel model = Compiler.compile(entry.model());
    List<ProgramCase> cases = new ArrayList<>();
    for (Program program : model.programs()) {
      Program named =
          new Program(program.name() + " of " + entry.name(), program.arguments(), program.body());
      ProgramCase seeded = ProgramCase.seeded(named, model.data(), CHAINS);
      double[] positions = seeded.arguments().get(0);
      // The catalogue's models are well behaved up to 1 on every axis.
      Arrays.setAll(positions, i -> positions[i] / 2);
      cases.add(seeded);
    }
    return cases;
  }
}
