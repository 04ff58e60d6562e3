/* Memdet: log-determinants of dense matrices that do not fit in memory.
 *
 * Any thread may call these functions. None prints, ends the process or handles Ctrl-C. Each
 * returns the exit code that the memdet command would, and takes that command's flags as one
 * string, such as "--assume spd --max-mem 2GB", or NULL. The first call starts the bundled Java
 * runtime, or joins one of version 25 or later that the process already has. */
#ifndef MEMDET_H
#define MEMDET_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
  MEMDET_OK = 0,
  MEMDET_BUG = 1,
  MEMDET_BAD_INPUT = 2,
  MEMDET_NUMERICAL = 3, /* The method cannot handle this matrix. */
  MEMDET_RESOURCE = 4,  /* Memory, disk, a library or a device is lacking. */
  MEMDET_CANCELLED = 130
};

/* Writes a block by columns, without gaps, and returns 0. It runs on the thread that called. */
typedef int (*memdet_reader)(void *context, int64_t row, int64_t column, int64_t rows,
                             int64_t columns, double *into);

/* A matrix. Set one of the first four members, and leave what it does not use zero. An array is
 * column-major, and is neither changed nor copied whole. */
typedef struct {
  const double *doubles;
  const float *floats;
  const char *path; /* In UTF-8. */
  memdet_reader read;
  void *context; /* For read. */
  int64_t order; /* For all but path. */
  int64_t lda;   /* For an array: the distance between its columns, or 0 for the order. */
} memdet_matrix;

typedef struct memdet_factor memdet_factor;

/* The sign and ln |det| of an array. */
int memdet_slogdet(const double *a, int64_t order, int64_t lda, const char *options, double *sign,
                   double *logabsdet);

/* The same for any matrix. */
int memdet_slogdet_of(const memdet_matrix *matrix, const char *options, double *sign,
                      double *logabsdet);

/* An estimate, with the flags of memdet estimate, such as "--within 0.1%". The ends of the interval
 * are NaN if the method has none. */
int memdet_estimate(const memdet_matrix *matrix, const char *options, double *logabsdet,
                    double *low, double *high);

/* Factors a matrix, and keeps the factor until it is freed. The matrix is then no longer needed. */
int memdet_factor_new(const memdet_matrix *matrix, const char *options, memdet_factor **factor,
                      double *sign, double *logabsdet);

/* Overwrites so many right-hand sides, which are columns without gaps, with their solutions. */
int memdet_factor_solve(memdet_factor *factor, double *columns, int64_t count);

/* Writes the diagonal of the inverse. */
int memdet_factor_inverse_diagonal(memdet_factor *factor, double *diagonal);

/* It does nothing with NULL. */
int memdet_factor_free(memdet_factor *factor);

/* Follows this thread's later calls, or with NULL no longer does. The function is given the share of
 * the work that is done, several times a second, and cancels the call by returning nonzero. */
void memdet_set_progress(int (*progress)(void *context, double done), void *context);

/* Why this thread's last call failed, or "". It is valid until the thread's next call. */
const char *memdet_last_error(void);

/* The warnings of that call, each on a line as "kind: message", or "". */
const char *memdet_last_warnings(void);

#ifdef __cplusplus
}
#endif

#endif
