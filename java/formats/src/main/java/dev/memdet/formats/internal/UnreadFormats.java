package dev.memdet.formats.internal;

import dev.memdet.MemdetException;
import dev.memdet.formats.internal.container.ZipStore;
import java.util.List;
import java.util.regex.Pattern;

/** The formats that are recognized but not read, each with a line that converts it. */
final class UnreadFormats {
  private record Format(String start, String name, String conversion) {}

  private static final String R = "Rscript -e \"write.csv(as.matrix(%s), 'matrix.csv')\"";
  private static final String EXCEL =
      python(
          "pandas",
          "pandas.read_excel('FILE', header=None).to_csv('matrix.csv', header=False, index=False)");

  private static final List<Format> FORMATS =
      List.of(
          new Format(
              "PAR1",
              "a Parquet file",
              python("pandas", "pandas.read_parquet('FILE').to_csv('matrix.csv')")),
          new Format(
              "ARROW1|FEA1",
              "a Feather file",
              python("pandas", "pandas.read_feather('FILE').to_csv('matrix.csv')")),
          new Format(
              "CDF[\1\2\5]",
              "a NetCDF-3 file",
              python(
                  "xarray",
                  "xarray.open_dataset('FILE').to_netcdf('matrix.nc', format='NETCDF4')")),
          new Format("\u00d0\u00cf\u0011\u00e0", "an Excel workbook", EXCEL),
          new Format("X\n\0\0\0", "an RDS file from R", R.formatted("readRDS('FILE')")),
          new Format("RDX[23]\n", "an RData file from R", R.formatted("get(load('FILE'))")),
          new Format(
              "Octave-1-",
              "in Octave's binary format",
              "octave --eval \"s = load('FILE'); save('-v7', 'matrix.mat', '-struct', 's')\""),
          new Format(
              "([\0-\64]\0\0\0.{8}[\0\1]\0\0\0[\2-@]\0\0\0|\0\0[\3\4]..{8}\0\0\0[\0\1]\0\0\0[\2-@])[A-Za-z]",
              "a MATLAB file of version 4",
              python("scipy.io", "scipy.io.savemat('matrix.mat', scipy.io.loadmat('FILE'))")),
          new Format(
              "\u0080[\2-\5]",
              "a pickle (loading one can run any code, so you must trust it)",
              python(
                  "numpy, pickle", "numpy.save('matrix.npy', pickle.load(open('FILE', 'rb')))")));

  private UnreadFormats() {}

  /** Fails if bytes that start so, each written as one character, are in one of them. */
  static void refuse(String start, String file) {
    for (Format format : FORMATS) {
      if (Pattern.compile(format.start(), Pattern.DOTALL).matcher(start).lookingAt()) {
        throw refusal(file, format.name(), format.conversion());
      }
    }
  }

  static void refuse(ZipStore zip) {
    if (zip.keys().contains("xl/workbook.xml")) {
      throw refusal(zip.name(), "an Excel workbook (xlsx)", EXCEL);
    }
  }

  private static MemdetException refusal(String file, String format, String conversion) {
    return BadFile.because(
        file,
        "is %s, which Memdet does not read. Convert it: %s",
        format,
        conversion.replace("FILE", file));
  }

  private static String python(String modules, String code) {
    return "python -c \"import " + modules + "; " + code + "\"";
  }
}
