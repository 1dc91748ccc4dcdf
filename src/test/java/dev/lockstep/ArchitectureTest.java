package dev.lockstep;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceRule;
import dev.lockstep.backend.Kernel;
import dev.lockstep.backend.Tile;
import dev.lockstep.friend.AccessorSlot;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dependencies point one way. */
class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.lockstep");

  private static String[] packages(String names) {
    return Stream.of(names.split(" "))
        .map(name -> "dev.lockstep." + name + "..")
        .toArray(String[]::new);
  }

  @ParameterizedTest
  @CsvSource({
    "friend, friend",
    "error, error",
    "compiler, compiler error",
    "backend, backend compiler error",
    "model, model compiler error",
    "diagnostics, diagnostics backend error",
    "report, report io diagnostics backend error",
    "markov, markov error",
    "optimize, optimize backend compiler error",
    "chains, chains io.checkpoint backend compiler error",
    "adapt, adapt chains optimize backend compiler error",
    "sampler, sampler adapt chains optimize model backend compiler error",
    "start, start chains optimize io backend compiler error",
    "engine, engine sampler adapt start chains laplace optimize diagnostics io model backend compiler error",
    "laplace, laplace optimize diagnostics backend compiler error",
    "io, io laplace diagnostics backend error",
    "nd4j, nd4j io diagnostics error",
    "stan, stan io model compiler error",
    "error.text, error.text",
    "compiler.ir, compiler.ir error",
    "compiler.parallel, compiler.parallel compiler.ir",
    "compiler.optimize, compiler.optimize compiler.ir",
    "compiler.data, compiler.data compiler.optimize compiler.ir error",
    "compiler.autodiff, compiler.autodiff compiler.data compiler.optimize compiler.ir error",
    "compiler.lanes, compiler.lanes compiler.data compiler.optimize compiler.ir error",
    "backend.cpu.lanes, backend.cpu.lanes compiler.ir",
    "backend.cpu.x86.code, backend.cpu.x86.code backend.cpu.lanes",
    "backend.cpu.x86.linux, backend.cpu.x86.linux backend.cpu.x86.code error",
    "backend.cuda.driver, backend.cuda.driver error",
    "diagnostics.engine, diagnostics.engine backend error",
    "io.csv, io.csv error",
    "io.hdf5, io.hdf5 error",
    "io.data, io.data error",
    "report.page, report.page",
    "study.calibration, study.calibration"
  })
  void eachLayerUsesOnlyThoseBelowIt(String layer, String allowed) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(layer))
        .should()
        .dependOnClassesThat(
            resideInAPackage("dev.lockstep..")
                .and(resideOutsideOfPackages(packages(allowed + " friend"))))
        .check(CLASSES);
  }

  @Test
  void theRootPackageHoldsOnlyPublicTypes() {
    assertThat(CLASSES)
        .filteredOn(type -> type.getPackageName().equals("dev.lockstep") && type.isTopLevelClass())
        .filteredOn(type -> !type.getSimpleName().equals("package-info"))
        .isNotEmpty()
        .allMatch(type -> type.getModifiers().contains(JavaModifier.PUBLIC));
  }

  @Test
  void directMonteCarloNeedsNoSampler() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("montecarlo"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("engine sampler adapt chains start optimize laplace stan cli"))
        .check(CLASSES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"study", "compare", "cli"})
  void onlyTheCommandLineUsesTheTopLayers(String layer) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(layer + " cli"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(layer))
        .check(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({"x86, jvm", "jvm, x86"})
  void neitherEngineOfTheCpuUsesTheOther(String engine, String other) {
    noClasses()
        .that()
        .resideInAnyPackage(packages("backend.cpu." + engine))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("backend.cpu." + other))
        .check(CLASSES);
  }

  @Test
  void whoeverRunsAKernelHasItsArgumentsChecked() {
    assertThat(CLASSES)
        .filteredOn(type -> calls(type, Tile.class, "run"))
        .isNotEmpty()
        .allMatch(type -> calls(type, Kernel.class, "bind"));
  }

  private static boolean calls(JavaClass caller, Class<?> owner, String method) {
    return caller.getMethodCallsFromSelf().stream()
        .anyMatch(
            call -> call.getTargetOwner().isEquivalentTo(owner) && call.getName().equals(method));
  }

  @Test
  void packagesHaveNoCycles() {
    SliceRule rule = slices().matching("dev.(**)").should().beFreeOfCycles();
    // A package refers to its own access package only to register accessors.
    for (JavaClass holder : accessorHolders()) {
      rule =
          rule.ignoreDependency(
              resideInAPackage(ownersPackage(holder)),
              name(holder.getName()).or(name(holder.getName() + "$Accessor")));
    }
    rule.check(CLASSES);
  }

  private static List<JavaClass> accessorHolders() {
    return CLASSES.get(AccessorSlot.class).getConstructorCallsToSelf().stream()
        .map(JavaAccess::getOriginOwner)
        .toList();
  }

  private static String ownersPackage(JavaClass holder) {
    return holder.getPackage().getParent().orElseThrow().getName();
  }

  /** Otherwise the first call would work or fail by which classes happened to be initialised. */
  @Test
  void eachAccessorIsRegisteredByTheInitialiserOfTheClassThatItsSlotNames() {
    assertThat(accessorHolders()).isNotEmpty();
    for (JavaClass holder : accessorHolders()) {
      assertThat(holder.getPackageName()).endsWith(".access");
      JavaClass owner =
          holder
              .getStaticInitializer()
              .orElseThrow()
              .getReferencedClassObjects()
              .iterator()
              .next()
              .getValue();
      assertThat(holder.getMethodCallsToSelf())
          .as("the calls to %s from the package above it", holder.getName())
          .filteredOn(call -> call.getOriginOwner().getPackageName().equals(ownersPackage(holder)))
          .singleElement()
          .matches(call -> call.getName().equals("register"))
          .extracting(JavaAccess::getOrigin)
          .isEqualTo(owner.getStaticInitializer().orElseThrow());
    }
  }

  /** Two classes whose initialisers need each other can deadlock two threads. */
  @Test
  void aHolderOfAnAccessorInitialisesNothingButItsSlot() {
    for (JavaClass holder : accessorHolders()) {
      assertThat(holder.getStaticInitializer().orElseThrow().getAccessesFromSelf())
          .extracting(access -> access.getTargetOwner().getName())
          .containsOnly(holder.getName(), AccessorSlot.class.getName());
    }
  }

  /**
   * The compiler cannot follow a name in a string. The bytecode emitter has to name what its code
   * calls, and the other exceptions look up only classes of the JDK or of JCuda.
   */
  @Test
  void nothingLooksUpAClassOrMemberByName() {
    Pattern lookUp =
        Pattern.compile(
            "java\\.lang\\.(Class\\.(forName|get(Declared)?(Method|Field|Constructor)s?)"
                + "|ClassLoader\\.loadClass|invoke\\.MethodHandles\\$Lookup\\.(find\\w+|bind))\\(.*");
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.lockstep.backend.cpu.jvm.code")
        .and()
        .haveNameNotMatching(
            ".*\\.(cpu.Hardware|driver.Library|cli.Interrupts|cli.Launcher)(\\$.*)?")
        .should()
        .accessTargetWhere(
            describe(
                "the target is a reflective look-up",
                access -> lookUp.matcher(access.getTarget().getFullName()).matches()))
        .check(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({
    "dev.lockstep.backend.cpu.., backend.cpu backend.select cli",
    "dev.lockstep.backend.cuda.., backend.cuda backend.select cli",
    "dev.lockstep.backend.cpu.x86.code.., backend.cpu.x86",
    "dev.lockstep.backend.cpu.x86.linux.., backend.cpu.x86",
    "dev.lockstep.backend.cpu.jvm.code.., backend.cpu.jvm",
    "dev.lockstep.backend.cpu.plan.., backend.cpu.plan backend.cpu.jvm backend.cpu.x86",
    "jcuda.., backend.cuda",
    "org.objectweb.., backend.cpu.jvm",
    "io.jhdf.., io.draws io.hdf5",
    "org.nd4j.., nd4j",
    "picocli.., cli",
    "me.tongfei.., cli"
  })
  void backendsAndTheirLibrariesStayBehindTheInterface(String used, String users) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(users))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(used)
        .check(CLASSES);
  }
}
