package dev.memdet.cli;

import dev.memdet.Options;
import java.io.Serializable;

/** Opens the command's input, in whichever process of a cluster needs it. */
public interface Opener extends Serializable {
  /** The options give the budget and the scratch directory, for a reader that needs them. */
  Opened open(Options options);
}
