package dev.memdet;

import dev.memdet.internal.run.Machine;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** What Memdet finds on this machine. */
public sealed interface Environment permits Machine {
  /** {@return the BLAS and LAPACK library's path, and its own account of its build} */
  String library();

  /** {@return the name of the library's code for this processor, or "unknown"} */
  String cpuKernel();

  /** {@return the number of threads that a run takes by default} */
  int threads();

  /** {@return the bytes that this process could take now, container limits included} */
  long availableMemoryBytes();

  /** {@return the budget of a run that names none: half the available memory} */
  long defaultBudgetBytes();

  /** {@return the directory for the scratch of a run that names none} */
  Path scratchDirectory();

  /** {@return the names of the CUDA devices, of which runs use the first} */
  List<String> devices();

  /** {@return what is missing, if there are no CUDA devices} */
  Optional<String> deviceProblem();

  /**
   * {@return roughly how many seconds a plan would take here} It times a matrix product, for a
   * fraction of a second, and assumes that the disk moves 500 MB/s meanwhile.
   *
   * @param plan the plan
   */
  double expectedSeconds(Plan plan);

  /** {@return the CUDA libraries in use, if there is a device} */
  List<Path> deviceLibraries();

  /**
   * {@return what went wrong, unless small factorizations of each kind agree on the GPU and the
   * CPU}
   */
  Optional<String> checkDevice();
}
