/** The memdet command. */
module dev.memdet.cli {
  requires com.fasterxml.jackson.core;
  requires dev.memdet.formats;
  requires info.picocli;
  requires static org.jspecify;

  opens dev.memdet.cli to
      info.picocli;
}
