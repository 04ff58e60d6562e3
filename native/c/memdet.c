/* The public functions. Each fills in a request, and hands it to Java. */
#include <math.h>
#include <stdio.h>

#include "request.h"

static _Thread_local char error[TEXT_BYTES];
static _Thread_local char warnings[TEXT_BYTES];
static _Thread_local int (*listener)(void *, double);
static _Thread_local void *listener_context;

static int refuse(int code, const char *message) {
  snprintf(error, sizeof error, "%s", message);
  warnings[0] = '\0';
  return code;
}

static int submit(struct request *request) {
  const char *problem;
  entry call = runtime_entry(&problem);
  request->results[0] = request->results[1] = request->results[2] = NAN;
  request->progress = listener;
  request->context = listener_context;
  request->error = error;
  request->warnings = warnings;
  return call ? call(request) : refuse(MEMDET_RESOURCE, problem);
}

/* Results that the caller has no place for are dropped. */
static int on_matrix(enum operation operation, const memdet_matrix *matrix, const char *options,
                     memdet_factor **factor, double *first, double *second, double *third) {
  struct request request = {.operation = operation, .options = options, .results = {NAN, NAN, NAN}};
  if (matrix) request.matrix = *matrix;
  int code = matrix ? submit(&request) : refuse(MEMDET_BAD_INPUT, "The matrix is a null pointer.");
  double *places[] = {first, second, third};
  for (int i = 0; i < 3; i++) {
    if (places[i]) *places[i] = request.results[i];
  }
  if (factor) *factor = request.factor;
  return code;
}

static int on_factor(enum operation operation, memdet_factor *factor, double *columns,
                     int64_t count) {
  return submit(
      &(struct request){.operation = operation, .factor = factor, .columns = columns, .count = count});
}

int memdet_slogdet(const double *a, int64_t order, int64_t lda, const char *options, double *sign,
                   double *logabsdet) {
  /* Here an lda of 0 is a mistake, and not the default. */
  memdet_matrix matrix = {.doubles = a, .order = order, .lda = lda == 0 && order > 0 ? -1 : lda};
  return memdet_slogdet_of(&matrix, options, sign, logabsdet);
}

int memdet_slogdet_of(const memdet_matrix *matrix, const char *options, double *sign,
                      double *logabsdet) {
  return on_matrix(SLOGDET, matrix, options, NULL, sign, logabsdet, NULL);
}

int memdet_estimate(const memdet_matrix *matrix, const char *options, double *logabsdet,
                    double *low, double *high) {
  return on_matrix(ESTIMATE, matrix, options, NULL, logabsdet, low, high);
}

int memdet_factor_new(const memdet_matrix *matrix, const char *options, memdet_factor **factor,
                      double *sign, double *logabsdet) {
  return factor ? on_matrix(FACTOR, matrix, options, factor, sign, logabsdet, NULL)
                : refuse(MEMDET_BAD_INPUT, "The place for the factor is a null pointer.");
}

int memdet_factor_solve(memdet_factor *factor, double *columns, int64_t count) {
  return on_factor(SOLVE, factor, columns, count);
}

int memdet_factor_inverse_diagonal(memdet_factor *factor, double *diagonal) {
  return on_factor(INVERSE_DIAGONAL, factor, diagonal, 1);
}

int memdet_factor_free(memdet_factor *factor) {
  return factor ? on_factor(FREE, factor, NULL, 0) : MEMDET_OK;
}

void memdet_set_progress(int (*progress)(void *, double), void *context) {
  listener = progress;
  listener_context = context;
}

const char *memdet_last_error(void) { return error; }

const char *memdet_last_warnings(void) { return warnings; }
