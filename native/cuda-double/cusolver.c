/* The cuSOLVER routines, on OpenBLAS's LAPACK. As in the real one, info lives on the device. */
#include <stdlib.h>

#include "double.h"

/* Every argument of these is a pointer, but for the length of a string at the end. */
void dpotrf_(), spotrf_(), dgetf2_(), sgetf2_();
void dsytf2_(), ssytf2_(), dlaswp_(), slaswp_();

enum { DEVICE_BYTES_PER_COLUMN = 24, HOST_BYTES = 100 };

struct cusolverDnContext {
  cudaStream_t stream;
};

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle) {
  if (fails()) return REFUSED;
  *handle = create(sizeof **handle);
  return 0;
}

cusolverStatus_t cusolverDnCreateParams(cusolverDnParams_t *params) {
  if (fails()) return REFUSED;
  *params = create(1);
  return 0;
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle) { return destroy(handle); }
cusolverStatus_t cusolverDnDestroyParams(cusolverDnParams_t params) { return destroy(params); }

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream) {
  handle->stream = stream;
  return fails();
}

/* The first option names the factorization, and the second its triangle. */
static void factor(struct work *w) {
  int *pivots = calloc(w->n, sizeof *pivots);
  bool wide = w->width == sizeof(double);
  char *half = w->options + 1;
  if (w->options[0] == 'p') (wide ? dpotrf_ : spotrf_)(half, &w->n, w->a, &w->lda, w->info, 1L);
  if (w->options[0] == 'g') (wide ? dgetf2_ : sgetf2_)(&w->m, &w->n, w->a, &w->lda, pivots, w->info);
  if (w->options[0] == 's') {
    (wide ? dsytf2_ : ssytf2_)(half, &w->n, w->a, &w->lda, pivots, w->info, 1L);
  }
  for (int i = 0; w->b && i < w->n; i++) ((int64_t *)w->b)[i] = pivots[i];
  free(pivots);
}

static size_t width_of(cudaDataType type) { return type == CUDA_R_64F ? 8 : 4; }

static int sizes(void *handle, void *params, int64_t m, int64_t n, cudaDataType type, const void *a,
                 int64_t lda, cudaDataType compute, size_t *device, size_t *host) {
  *device = n * DEVICE_BYTES_PER_COLUMN;
  *host = HOST_BYTES;
  return fails() || !handle || !params || type != compute ||
         !on_device(a, m, n, lda, width_of(type));
}

static int submit(cusolverDnHandle_t handle, void *params, char kind, cublasFillMode_t half,
                  int64_t m, int64_t n, cudaDataType type, void *a, int64_t lda, int64_t *pivots,
                  cudaDataType compute, void *device, size_t device_bytes, void *host,
                  size_t host_bytes, int *info) {
  struct work w = {.run = factor, .options = {kind, "LU"[half]}, .width = width_of(type), .m = m,
                   .n = n, .lda = lda, .a = on_device(a, m, n, lda, width_of(type)),
                   .b = on_device(pivots, n, 1, n, sizeof *pivots),
                   .info = on_device(info, 1, 1, 1, sizeof *info)};
  bool roomy = device_bytes >= (size_t)n * DEVICE_BYTES_PER_COLUMN && host_bytes >= HOST_BYTES &&
               host && on_device(device, device_bytes, 1, device_bytes, 1);
  bool valid = params && type == compute && m >= n && w.a && w.info && (w.b || kind == 'p');
  return roomy && valid ? enqueue(handle->stream, w) : REFUSED;
}

cusolverStatus_t cusolverDnXpotrf_bufferSize(cusolverDnHandle_t handle, cusolverDnParams_t params,
                                             cublasFillMode_t half, int64_t n, cudaDataType type,
                                             const void *a, int64_t lda, cudaDataType compute,
                                             size_t *device, size_t *host) {
  return half > 1 || sizes(handle, params, n, n, type, a, lda, compute, device, host);
}

cusolverStatus_t cusolverDnXsytrf_bufferSize(cusolverDnHandle_t handle, cusolverDnParams_t params,
                                             cublasFillMode_t half, int64_t n, cudaDataType type,
                                             const void *a, int64_t lda, const int64_t *pivots,
                                             cudaDataType compute, size_t *device, size_t *host) {
  return half > 1 || !pivots || sizes(handle, params, n, n, type, a, lda, compute, device, host);
}

cusolverStatus_t cusolverDnXgetrf_bufferSize(cusolverDnHandle_t handle, cusolverDnParams_t params,
                                             int64_t m, int64_t n, cudaDataType type, const void *a,
                                             int64_t lda, cudaDataType compute, size_t *device,
                                             size_t *host) {
  return sizes(handle, params, m, n, type, a, lda, compute, device, host);
}

cusolverStatus_t cusolverDnXpotrf(cusolverDnHandle_t handle, cusolverDnParams_t params,
                                  cublasFillMode_t half, int64_t n, cudaDataType type, void *a,
                                  int64_t lda, cudaDataType compute, void *device,
                                  size_t device_bytes, void *host, size_t host_bytes, int *info) {
  return submit(handle, params, 'p', half, n, n, type, a, lda, NULL, compute, device, device_bytes,
                host, host_bytes, info);
}

cusolverStatus_t cusolverDnXsytrf(cusolverDnHandle_t handle, cusolverDnParams_t params,
                                  cublasFillMode_t half, int64_t n, cudaDataType type, void *a,
                                  int64_t lda, int64_t *pivots, cudaDataType compute, void *device,
                                  size_t device_bytes, void *host, size_t host_bytes, int *info) {
  return submit(handle, params, 's', half, n, n, type, a, lda, pivots, compute, device,
                device_bytes, host, host_bytes, info);
}

cusolverStatus_t cusolverDnXgetrf(cusolverDnHandle_t handle, cusolverDnParams_t params, int64_t m,
                                  int64_t n, cudaDataType type, void *a, int64_t lda,
                                  int64_t *pivots, cudaDataType compute, void *device,
                                  size_t device_bytes, void *host, size_t host_bytes, int *info) {
  return submit(handle, params, 'g', 0, m, n, type, a, lda, pivots, compute, device, device_bytes,
                host, host_bytes, info);
}

/* Only now are the pivots known, and with them how many rows they reach. */
static void swap_rows(struct work *w) {
  int one = 1, reach = w->k;
  for (int *pivot = w->b; pivot < (int *)w->b + w->k; pivot++) {
    if (*pivot < 1) abort();
    reach = *pivot > reach ? *pivot : reach;
  }
  void *a = on_device(w->a, reach, w->n, w->lda, w->width);
  if (!a) abort();
  (w->width == sizeof(double) ? dlaswp_ : slaswp_)(&w->n, a, &w->lda, &one, &w->k, w->b, &one);
}

static int laswp(cusolverDnHandle_t handle, int n, void *a, int lda, int first, int last,
                 const int *pivots, int step, size_t width) {
  struct work w = {.run = swap_rows, .width = width, .n = n, .k = last, .lda = lda, .a = a,
                   .b = on_device(pivots, last, 1, last, sizeof *pivots)};
  return first == 1 && step == 1 && w.b ? enqueue(handle->stream, w) : REFUSED;
}

cusolverStatus_t cusolverDnDlaswp(cusolverDnHandle_t handle, int n, double *a, int lda, int first,
                                  int last, const int *pivots, int step) {
  return laswp(handle, n, a, lda, first, last, pivots, step, sizeof *a);
}

cusolverStatus_t cusolverDnSlaswp(cusolverDnHandle_t handle, int n, float *a, int lda, int first,
                                  int last, const int *pivots, int step) {
  return laswp(handle, n, a, lda, first, last, pivots, step, sizeof *a);
}
