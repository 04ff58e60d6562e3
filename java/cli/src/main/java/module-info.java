/** The memdet command. */
module dev.memdet.cli {
  requires com.fasterxml.jackson.core;
  requires dev.memdet.formats;
  requires info.picocli;
  requires java.desktop;
  requires org.apache.xmlgraphics.batik.svggen;
  requires org.jfree.jfreechart;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  opens dev.memdet.cli to
      info.picocli;
}
