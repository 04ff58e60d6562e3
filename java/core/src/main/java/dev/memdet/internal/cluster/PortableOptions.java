package dev.memdet.internal.cluster;

import dev.memdet.Options;
import dev.memdet.Precision;
import dev.memdet.ScratchAccess;
import dev.memdet.Structure;
import dev.memdet.Triangle;
import java.io.Serializable;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The options that a worker needs, in a form that can be sent to it. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record PortableOptions(
    Structure structure,
    @Nullable Triangle triangle,
    boolean pivoting,
    Precision precision,
    double scale,
    double shift,
    double @Nullable [] diagonalShift,
    @Nullable Long maxMemory,
    @Nullable String scratchDirectory,
    ScratchAccess scratchAccess,
    @Nullable Integer threads)
    implements Serializable {
  static PortableOptions of(Options options) {
    return new PortableOptions(
        options.structure(),
        options.triangle().orElse(null),
        options.pivoting(),
        options.precision(),
        options.scale(),
        options.shift(),
        options.diagonalShift().orElse(null),
        options.maxMemory().orElse(null),
        options.scratchDirectory().map(path -> path.toAbsolutePath().toString()).orElse(null),
        options.scratchAccess(),
        options.threads().orElse(null));
  }

  Options restore() {
    Options options =
        Options.defaults()
            .withStructure(structure)
            .withPivoting(pivoting)
            .withPrecision(precision)
            .withScale(scale)
            .withShift(shift)
            .withScratchAccess(scratchAccess);
    options = triangle == null ? options : options.withTriangle(triangle);
    options = diagonalShift == null ? options : options.withDiagonalShift(diagonalShift);
    options = maxMemory == null ? options : options.withMaxMemory(maxMemory);
    options = threads == null ? options : options.withThreads(threads);
    return scratchDirectory == null
        ? options
        : options.withScratchDirectory(Path.of(scratchDirectory));
  }
}
