package dev.memdet;

/** The floating-point type of the arithmetic, whatever type the matrix is stored in. */
public enum Precision {
  /** IEEE 754 double precision. */
  FLOAT64(ElementType.FLOAT64),
  /** IEEE 754 single precision: about twice as fast, in half the memory. */
  FLOAT32(ElementType.FLOAT32);

  private final ElementType type;

  Precision(ElementType type) {
    this.type = type;
  }

  /** {@return the size of one number in bytes} */
  public int bytes() {
    return type.bytes();
  }

  /** {@return the largest relative error of one rounding} */
  public double roundoff() {
    return type.roundoff();
  }
}
