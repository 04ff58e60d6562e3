package dev.memdet.internal.host;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/** Process-wide settings: the system property memdet.name, or else the variable MEMDET_NAME. */
public final class Settings {
  private Settings() {}

  public static Optional<String> get(String name) {
    return Optional.ofNullable(System.getProperty("memdet." + name))
        .or(() -> variable("MEMDET_" + name.toUpperCase(Locale.ROOT)));
  }

  public static Optional<String> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty());
  }

  /** The user's cache directory for Memdet, which may not exist yet. */
  public static Path cache() {
    return get("cache")
        .map(Path::of)
        .or(() -> variable("XDG_CACHE_HOME").map(home -> Path.of(home, "memdet")))
        .orElseGet(() -> Path.of(System.getProperty("user.home"), ".cache", "memdet"));
  }
}
