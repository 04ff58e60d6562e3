import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;

/** Runs the C example inside a JVM that knows nothing of Memdet, which the library must join. */
@SuppressWarnings("DefaultPackage") // A program of one file.
public final class JoinJvm {
  private JoinJvm() {}

  public static void main(String[] args) throws Throwable {
    var example = SymbolLookup.libraryLookup(Path.of(args[0]), Arena.global());
    var main =
        Linker.nativeLinker()
            .downcallHandle(
                example.findOrThrow("brownian_main"), FunctionDescriptor.of(ValueLayout.JAVA_INT));
    System.exit((int) main.invokeExact());
  }
}
