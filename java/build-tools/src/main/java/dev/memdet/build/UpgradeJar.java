package dev.memdet.build;

import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * A build step that rewrites a copy of picocli's jar with stack maps. It ships as Java 5 classes,
 * which the ahead-of-time cache leaves out, and loading those would triple the command's start-up
 * time.
 */
public final class UpgradeJar {
  private UpgradeJar() {}

  /** Changes the jar that is its one argument, whose classes must also be on the class path. */
  public static void main(String[] args) throws IOException {
    ClassFile classFile =
        ClassFile.of(
            ClassFile.StackMapsOption.GENERATE_STACK_MAPS,
            ClassFile.ClassHierarchyResolverOption.of(
                java.lang.classfile.ClassHierarchyResolver.ofClassLoading(
                    UpgradeJar.class.getClassLoader())));
    ClassTransform upgrade =
        ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL)
            .andThen((builder, element) -> {
              if (element instanceof java.lang.classfile.ClassFileVersion) {
                builder.withVersion(ClassFile.JAVA_8_VERSION, 0);
              } else {
                builder.with(element);
              }
            });
    try (FileSystem jar = FileSystems.newFileSystem(Path.of(args[0]));
        Stream<Path> entries = Files.list(jar.getPath("picocli"))) {
      for (Path entry : entries.filter(path -> path.toString().endsWith(".class")).toList()) {
        Files.write(
            entry, classFile.transformClass(classFile.parse(Files.readAllBytes(entry)), upgrade));
      }
    }
  }
}
