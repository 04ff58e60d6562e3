package dev.memdet;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The order of the library's packages, which docs/architecture.md explains. */
class LayersTest {
  private static final String INTERNAL = "dev.memdet.internal.";

  /** A package may use only those of earlier layers. */
  private static final List<String> LAYERS =
      List.of(
          "index",
          "host",
          "tile",
          "blas",
          "plan",
          "engine store input",
          "cuda kernel",
          "factor",
          "factor.ldl factor.lu",
          "factor.paper",
          "checkpoint",
          "run",
          "solve",
          "cluster pseudo estimate",
          "estimate.flodance estimate.vecchia",
          "estimate.slq",
          "bridge");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(
              location -> !location.contains("-tests.jar") && !location.contains("/test/"))
          .importPackages("dev.memdet.internal");

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    List<Dependency> across =
        CLASSES.stream()
            .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
            .filter(use ->
                use.getTargetClass().getPackageName().startsWith(INTERNAL)
                    && !use.getTargetClass()
                        .getPackageName()
                        .equals(use.getOriginClass().getPackageName()))
            .toList();
    assertThat(across).hasSizeGreaterThan(1000);
    assertThat(
            across.stream()
                .filter(use ->
                    layer(use.getTargetClass().getPackageName())
                        >= layer(use.getOriginClass().getPackageName()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  @Test
  void eachPackageSaysWhatItIsFor() {
    CLASSES.stream()
        .map(type -> type.getPackageName().replace('.', '/'))
        .distinct()
        .forEach(name -> assertThat(Path.of("src/main/java", name, "package-info.java")).exists());
  }

  private static int layer(String name) {
    return IntStream.range(0, LAYERS.size())
        .filter(
            i -> List.of(LAYERS.get(i).split(" ", -1)).contains(name.substring(INTERNAL.length())))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " is in no layer"));
  }
}
