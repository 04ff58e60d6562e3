package dev.memdet.cli;

import dev.memdet.MemdetException;
import dev.memdet.cli.Curves.Point;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Rectangle2D;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGraphics2D;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogarithmicAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.CombinedDomainXYPlot;
import org.jfree.chart.plot.DatasetRenderingOrder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.DeviationRenderer;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** Draws FLODANCE's curves, as SVG or PNG, with no display. */
final class Plot {
  private static final int WIDTH = 800;
  private static final int HEIGHT = 680;
  private static final int MOST_DOTS = 2000;
  private static final int EXACT = 0x555555;
  private static final int FITTED = 0xe69f00;
  private static final int EXTRAPOLATED = 0x0072b2;

  private Plot() {}

  static void requireKnownType(Path file) {
    if (!file.toString().matches("(?is).*\\.(svg|png)")) {
      throw Output.usage("--plot needs a name that ends in .svg or .png, not " + file + ".");
    }
  }

  static void save(Curves curves, String title, Path file) {
    System.setProperty("java.awt.headless", "true");
    try {
      // XML cannot hold control characters, even escaped.
      JFreeChart chart = chart(curves, title.replaceAll("\\p{Cc}", " "));
      Output.save(file, file.toString().matches("(?is).*\\.svg") ? svg(chart) : png(chart));
    } catch (IOException | ParserConfigurationException | LinkageError | InternalError e) {
      throw new MemdetException(
          MemdetException.Kind.RESOURCE,
          "Cannot draw "
              + file
              + " ("
              + e.getMessage()
              + "). Install fontconfig and a font, or use --curves.",
          e);
    }
  }

  private static JFreeChart chart(Curves curves, String title) {
    int step = Math.ceilDiv(curves.samples(), MOST_DOTS);
    List<Point> inside =
        curves.points().stream()
            .filter(p -> p.n() <= curves.samples() && (p.n() < 200 || p.n() % step == 0))
            .toList();
    List<Point> beyond = curves.points().stream().filter(p -> p.n() >= curves.samples()).toList();
    XYPlot ratios = panel("ln of the ratio of successive determinants");
    add(ratios, series("Exact", inside, Point::ratio, false), EXACT, true);
    add(ratios, series("Fitted law", inside, Point::fittedRatio, false), FITTED, true);
    add(
        ratios,
        series("Extrapolation, with 95% band", beyond, Point::fittedRatio, false),
        EXTRAPOLATED,
        true);
    XYPlot means = panel("Log-determinant per point");
    add(means, series("", inside, p -> p.observed() / p.n(), false), EXACT, false);
    add(means, series("", inside, p -> p.fitted() / p.n(), false), FITTED, false);
    add(means, series("", beyond, p -> p.fitted() / p.n(), true), EXTRAPOLATED, false);

    CombinedDomainXYPlot both = new CombinedDomainXYPlot(new LogarithmicAxis("Data points"));
    both.getDomainAxis().setRange(1, (double) curves.points().getLast().n());
    both.add(ratios);
    both.add(means);
    both.setGap(20);
    JFreeChart chart = new JFreeChart(title, both);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new org.jfree.chart.ui.RectangleInsets(8, 8, 8, 24));
    return chart;
  }

  private static XYPlot panel(String label) {
    NumberAxis axis = new NumberAxis(label);
    axis.setAutoRangeIncludesZero(false);
    XYPlot panel = new XYPlot(null, null, axis, null);
    panel.setDatasetRenderingOrder(DatasetRenderingOrder.FORWARD);
    return panel;
  }

  private static YIntervalSeries series(
      String name, List<Point> points, ToDoubleFunction<Point> value, boolean band) {
    YIntervalSeries series = new YIntervalSeries(name);
    for (Point p : points) {
      double y = value.applyAsDouble(p);
      boolean wide = band && !Double.isNaN(p.low());
      if (!Double.isNaN(y)) {
        series.add((double) p.n(), y, wide ? p.low() / p.n() : y, wide ? p.high() / p.n() : y);
      }
    }
    return series;
  }

  private static void add(XYPlot panel, YIntervalSeries series, int colour, boolean inLegend) {
    DeviationRenderer renderer = new DeviationRenderer(colour != EXACT, colour == EXACT);
    renderer.setSeriesPaint(0, new Color(colour));
    renderer.setSeriesFillPaint(0, new Color(colour));
    renderer.setSeriesStroke(0, new BasicStroke(2));
    renderer.setSeriesShape(0, new Ellipse2D.Double(-1.2, -1.2, 2.4, 2.4));
    renderer.setDrawOutlines(false);
    renderer.setSeriesVisibleInLegend(0, inLegend);
    renderer.setAlpha(0.25f);
    YIntervalSeriesCollection data = new YIntervalSeriesCollection();
    data.addSeries(series);
    int index = panel.getDataset(0) == null ? 0 : panel.getDatasetCount();
    panel.setDataset(index, data);
    panel.setRenderer(index, renderer);
  }

  private static byte[] svg(JFreeChart chart) throws IOException, ParserConfigurationException {
    var document =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .getDOMImplementation()
            .createDocument("http://www.w3.org/2000/svg", "svg", null);
    SVGGraphics2D canvas = new SVGGraphics2D(document);
    canvas.setSVGCanvasSize(new Dimension(WIDTH, HEIGHT));
    chart.draw(canvas, new Rectangle2D.Double(0, 0, WIDTH, HEIGHT));
    StringWriter text = new StringWriter();
    canvas.stream(text, true);
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }

  private static byte[] png(JFreeChart chart) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ImageIO.write(
        chart.createBufferedImage(2 * WIDTH, 2 * HEIGHT, WIDTH, HEIGHT, null), "png", bytes);
    return bytes.toByteArray();
  }
}
