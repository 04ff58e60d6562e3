package dev.memdet;

/** Where the arithmetic runs. */
public enum Backend {
  /** On a GPU if one works and the matrix is large enough to gain by it, otherwise on the CPU. */
  AUTO,
  /** On the CPU, through BLAS and LAPACK. */
  CPU,
  /** On an NVIDIA GPU, through cuBLAS and cuSOLVER. */
  CUDA
}
