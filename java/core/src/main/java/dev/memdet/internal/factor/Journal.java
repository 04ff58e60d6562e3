package dev.memdet.internal.factor;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Sees a factorization's steps in order, and may spare it those that an earlier run finished. */
public interface Journal {
  /** Runs every step, and remembers nothing. */
  Journal NONE =
      new Journal() {
        @Override
        public <T> T step(Supplier<T> work, BiConsumer<T, Note> save, Function<Note, T> restore) {
          return work.get();
        }
      };

  /** Either does the work and saves its note, or restores what was saved. */
  <T> T step(Supplier<T> work, BiConsumer<T, Note> save, Function<Note, T> restore);

  /** The same, for a step without a result. */
  default void step(Runnable work, Consumer<Note> save, Consumer<Note> restore) {
    this.<Boolean>step(
        () -> {
          work.run();
          return true;
        },
        (_, note) -> save.accept(note),
        note -> {
          restore.accept(note);
          return true;
        });
  }
}
