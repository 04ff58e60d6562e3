/*
 * A strict stand-in for the CUDA calls that Memdet makes, for tests only. The host cannot read its
 * device memory, and no work happens until something waits for it. It is not thread-safe.
 */
#ifndef MEMDET_DOUBLE_H
#define MEMDET_DOUBLE_H

#include <stdbool.h>

#include "api.h"

/* Not zero, and so a failure to the runtime, to cuBLAS and to cuSOLVER alike. */
#define REFUSED 1

/* One deferred piece of work, with every argument that any routine needs. */
struct work {
  void (*run)(struct work *);
  size_t width; /* of an entry, in bytes */
  int m, n, k, lda, ldb, ldc;
  char options[4];
  double alpha, beta;
  void *a, *b, *c;
  int *info;
  size_t from_pitch, to_pitch, bytes;
  cudaStream_t other;
  long position;
  struct work *next;
};

struct CUstream_st {
  struct work *first, *last;
  long queued, done;
};

/* Counts a call, and says whether it is the one that was told to fail. */
bool fails(void);

/* The parts in a thousand by which products are wrong. */
extern long distortion;

/* Zeroed memory for an object that counts as a leak until it is given to destroy. */
void *create(size_t bytes);
int destroy(void *object);

/* The real memory behind a device matrix, or NULL if it is malformed or out of bounds. */
void *on_device(const void *address, int64_t rows, int64_t columns, int64_t stride, size_t width);
bool is_pinned(const void *address, size_t bytes);

int enqueue(cudaStream_t stream, struct work work);

#endif
