package dev.memdet.formats.internal.numpy;

import dev.memdet.ElementType;
import dev.memdet.formats.internal.BadFile;
import java.nio.ByteOrder;

/** A NumPy data type that holds real numbers. */
public record Dtype(ElementType type, ByteOrder byteOrder) {
  /** Reads a name such as float32, or a code such as {@code <f4}. */
  public static Dtype parse(String text, String file) {
    boolean marked = !text.isEmpty() && "<>|=".indexOf(text.charAt(0)) >= 0;
    String code = marked ? text.substring(1) : text;
    ElementType type =
        switch (code) {
          case "f8", "float64" -> ElementType.FLOAT64;
          case "f4", "float32" -> ElementType.FLOAT32;
          case "f2", "float16" -> ElementType.FLOAT16;
          case "bfloat16" -> ElementType.BFLOAT16;
          case "i1", "int8" -> ElementType.INT8;
          case "i2", "int16" -> ElementType.INT16;
          case "i4", "int32" -> ElementType.INT32;
          case "i8", "int64" -> ElementType.INT64;
          case "u1", "uint8" -> ElementType.UINT8;
          case "u2", "uint16" -> ElementType.UINT16;
          case "u4", "uint32" -> ElementType.UINT32;
          case "u8", "uint64" -> ElementType.UINT64;
          case "b1", "bool" -> ElementType.BOOL;
          default -> throw unsupported(text, code, file);
        };
    return new Dtype(type, text.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  private static RuntimeException unsupported(String text, String code, String file) {
    if (code.startsWith("c")) {
      return BadFile.because(
          file, "has complex entries (%.40s). Only real matrices are supported.", text);
    }
    if (code.startsWith("O")) {
      return BadFile.because(
          file,
          "holds pickled Python objects. If you trust it, convert it: numpy.save('matrix.npy',"
              + " numpy.load(FILE, allow_pickle=True).astype(float))");
    }
    return BadFile.because(
        file,
        "has entries of the unsupported type '%.40s'. Use float64, float32, float16, an integer"
            + " type or bool.",
        text);
  }
}
