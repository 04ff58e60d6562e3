/* What passes between C and dev.memdet.cli.CEntry, which knows the same layout. */
#ifndef MEMDET_REQUEST_H
#define MEMDET_REQUEST_H

#include <stddef.h>

#include "memdet.h"

enum operation { SLOGDET, ESTIMATE, FACTOR, SOLVE, INVERSE_DIAGONAL, FREE };

enum { TEXT_BYTES = 4096 };

/* Every member takes eight bytes, or a multiple of that. */
struct request {
  int64_t operation;
  memdet_matrix matrix;
  const char *options;
  int (*progress)(void *context, double done);
  void *context;
  memdet_factor *factor;
  double *columns;
  int64_t count;
  char *error;
  char *warnings;
  double results[3];
};

typedef int (*entry)(struct request *);

/* Starts or joins a JVM once. Returns NULL, and says why, if that has failed. */
__attribute__((visibility("hidden"))) entry runtime_entry(const char **problem);

#endif
