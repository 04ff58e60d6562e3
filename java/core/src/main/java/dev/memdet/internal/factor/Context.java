package dev.memdet.internal.factor;

import dev.memdet.Precision;
import dev.memdet.internal.engine.Engine;
import dev.memdet.internal.host.Team;
import dev.memdet.internal.input.Loader;
import dev.memdet.internal.store.TileIo;
import dev.memdet.internal.tile.Tile;
import dev.memdet.internal.tile.Workspace;

/**
 * What a factorization works with.
 *
 * @param engine does the factorization's arithmetic
 * @param host does the arithmetic of the guards, which is small and not counted
 */
public record Context(
    Attempt attempt,
    Loader loader,
    TileIo io,
    Engine engine,
    Engine host,
    Team team,
    Workspace workspace,
    StepScheduler scheduler) {
  public int order() {
    return attempt.plan().order();
  }

  public Precision precision() {
    return attempt.plan().problem().precision();
  }

  /** Room for the tile that is worked on. */
  public Tile resident(long entries) {
    return Tile.dense(workspace.allocate(entries * precision().bytes(), team), 0, 0, precision());
  }
}
