/* The cuBLAS routines, on OpenBLAS's Fortran entry points. */
#include "double.h"

/* Every argument of these is a pointer. */
void dgemm_(), sgemm_(), dsyrk_(), ssyrk_();
void dtrsm_(), strsm_();

struct cublasContext {
  cudaStream_t stream;
};

cublasStatus_t cublasCreate_v2(cublasHandle_t *handle) {
  if (fails()) return REFUSED;
  *handle = create(sizeof **handle);
  return 0;
}

cublasStatus_t cublasDestroy_v2(cublasHandle_t handle) { return destroy(handle); }

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
  handle->stream = stream;
  return fails();
}

static int submit(cublasHandle_t handle, struct work w) {
  return w.a && w.b && w.c ? enqueue(handle->stream, w) : REFUSED;
}

/* cuBLAS numbers each pair of choices 0 and 1, in the order of the letters used here. */
#define ROUTINES(P, p, T)                                                                          \
  static void p##gemm(struct work *w) {                                                            \
    T alpha = w->alpha * (1 + distortion / 1e3), beta = w->beta;                                   \
    p##gemm_(w->options, w->options + 1, &w->m, &w->n, &w->k, &alpha, w->a, &w->lda, w->b,         \
             &w->ldb, &beta, w->c, &w->ldc);                                                       \
  }                                                                                                \
  cublasStatus_t cublas##P##gemm_v2_64(cublasHandle_t handle, cublasOperation_t ta,                \
                                       cublasOperation_t tb, int64_t m, int64_t n, int64_t k,      \
                                       const T *alpha, const T *a, int64_t lda, const T *b,        \
                                       int64_t ldb, const T *beta, T *c, int64_t ldc) {            \
    return submit(handle,                                                                          \
                  (struct work){.run = p##gemm, .options = {"NT"[ta], "NT"[tb]}, .m = m, .n = n,   \
                                .k = k, .alpha = *alpha, .beta = *beta, .lda = lda, .ldb = ldb,    \
                                .ldc = ldc, .c = on_device(c, m, n, ldc, sizeof(T)),               \
                                .a = on_device(a, ta ? k : m, ta ? m : k, lda, sizeof(T)),         \
                                .b = on_device(b, tb ? n : k, tb ? k : n, ldb, sizeof(T))});       \
  }                                                                                                \
  static void p##syrk(struct work *w) {                                                            \
    T alpha = w->alpha, beta = w->beta;                                                            \
    p##syrk_(w->options, w->options + 1, &w->n, &w->k, &alpha, w->a, &w->lda, &beta, w->c,         \
             &w->ldc);                                                                             \
  }                                                                                                \
  cublasStatus_t cublas##P##syrk_v2_64(cublasHandle_t handle, cublasFillMode_t half,               \
                                       cublasOperation_t t, int64_t n, int64_t k, const T *alpha,  \
                                       const T *a, int64_t lda, const T *beta, T *c,               \
                                       int64_t ldc) {                                              \
    void *in = on_device(a, t ? k : n, t ? n : k, lda, sizeof(T));                                 \
    return submit(handle, (struct work){.run = p##syrk, .options = {"LU"[half], "NT"[t]}, .n = n,  \
                                        .k = k, .alpha = *alpha, .beta = *beta, .lda = lda,        \
                                        .ldc = ldc, .a = in, .b = in,                              \
                                        .c = on_device(c, n, n, ldc, sizeof(T))});                 \
  }                                                                                                \
  static void p##trsm(struct work *w) {                                                            \
    T alpha = w->alpha;                                                                            \
    p##trsm_(w->options, w->options + 1, w->options + 2, w->options + 3, &w->m, &w->n, &alpha,     \
             w->a, &w->lda, w->b, &w->ldb);                                                        \
  }                                                                                                \
  cublasStatus_t cublas##P##trsm_v2_64(cublasHandle_t handle, cublasSideMode_t side,               \
                                       cublasFillMode_t half, cublasOperation_t t,                 \
                                       cublasDiagType_t unit, int64_t m, int64_t n,                \
                                       const T *alpha, const T *a, int64_t lda, T *b,              \
                                       int64_t ldb) {                                              \
    void *out = on_device(b, m, n, ldb, sizeof(T));                                                \
    return submit(handle,                                                                          \
                  (struct work){.run = p##trsm, .m = m, .n = n, .alpha = *alpha, .lda = lda,       \
                                .options = {"LR"[side], "LU"[half], "NT"[t], "NU"[unit]},          \
                                .a = on_device(a, side ? n : m, side ? n : m, lda, sizeof(T)),     \
                                .ldb = ldb, .b = out, .c = out});                                  \
  }                                                                                                \
  /* (x, y) <- (alpha x + beta y, alpha y - beta x), or with the option set, (y, x). */            \
  static void p##mix(struct work *w) {                                                             \
    T *x = w->a, *y = w->b;                                                                        \
    for (int i = 0; i < w->n; i++) {                                                               \
      T one = x[i], other = y[i];                                                                  \
      x[i] = w->options[0] ? other : w->alpha * one + w->beta * other;                             \
      y[i] = w->options[0] ? one : w->alpha * other - w->beta * one;                               \
    }                                                                                              \
  }                                                                                                \
  static int p##vectors(cublasHandle_t handle, int64_t n, T *x, int64_t incx, T *y, int64_t incy,  \
                        T c, T s, char swap) {                                                     \
    void *first = incx == 1 && incy == 1 ? on_device(x, n, 1, n, sizeof(T)) : NULL;                \
    return submit(handle, (struct work){.run = p##mix, .options = {swap}, .n = n, .alpha = c,      \
                                        .beta = s, .a = first, .c = first,                         \
                                        .b = on_device(y, n, 1, n, sizeof(T))});                   \
  }                                                                                                \
  cublasStatus_t cublas##P##scal_v2_64(cublasHandle_t handle, int64_t n, const T *alpha, T *x,     \
                                       int64_t incx) {                                             \
    return p##vectors(handle, n, x, incx, x, incx, *alpha, 0, 0);                                  \
  }                                                                                                \
  cublasStatus_t cublas##P##swap_v2_64(cublasHandle_t handle, int64_t n, T *x, int64_t incx, T *y, \
                                       int64_t incy) {                                             \
    return p##vectors(handle, n, x, incx, y, incy, 0, 0, 1);                                       \
  }                                                                                                \
  cublasStatus_t cublas##P##rot_v2_64(cublasHandle_t handle, int64_t n, T *x, int64_t incx, T *y,  \
                                      int64_t incy, const T *c, const T *s) {                      \
    return p##vectors(handle, n, x, incx, y, incy, *c, *s, 0);                                     \
  }

ROUTINES(D, d, double)
ROUTINES(S, s, float)
