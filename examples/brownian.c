/* Uses each part of the C library on Brownian motion's covariance, 2·(min(i, j) + 1), whose
 * determinant is 2 to the power of its order.
 *
 *     cc brownian.c $(pkg-config --cflags --libs memdet) -lm -pthread -o brownian */
#include <math.h>
#include <memdet.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ORDER = 400 };

static double doubles[ORDER * ORDER];
static float floats[ORDER * ORDER];

static void expect(int holds, const char *what) {
  if (!holds) {
    fprintf(stderr, "%s failed. %s\n", what, memdet_last_error());
    exit(1);
  }
}

static int is_right(double logabsdet) { return fabs(logabsdet - ORDER * log(2)) < 1e-8; }

static int brownian(void *context, int64_t row, int64_t column, int64_t rows, int64_t columns,
                    double *into) {
  (void)context;
  for (int64_t j = column; j < column + columns; j++) {
    for (int64_t i = row; i < row + rows; i++) *into++ = 2.0 * ((i < j ? i : j) + 1);
  }
  return 0;
}

static int stop_halfway(void *context, double done) {
  (void)context;
  return done > 0.5;
}

static void *exactly(void *matrix) {
  double sign, value;
  int code = memdet_slogdet_of(matrix, "--max-mem 300kB", &sign, &value);
  expect(code == MEMDET_OK && sign == 1 && is_right(value), "An out-of-core run");
  return NULL;
}

int main(void) {
  brownian(NULL, 0, 0, ORDER, ORDER, doubles);
  for (int k = 0; k < ORDER * ORDER; k++) floats[k] = (float)doubles[k];
  double sign, value, low, high;
  expect(!memdet_slogdet(doubles, ORDER, ORDER, NULL, &sign, &value) && is_right(value), "An array");
  printf("ln det = %.6f\n", value);

  memdet_matrix matrices[] = {{.floats = floats, .order = ORDER}, {.read = brownian, .order = ORDER}};
  pthread_t other;
  pthread_create(&other, NULL, exactly, &matrices[0]);
  exactly(&matrices[1]);
  pthread_join(other, NULL);

  expect(!memdet_estimate(&matrices[1], "--within 1%", &value, &low, &high), "An estimate");
  expect(low <= ORDER * log(2) && ORDER * log(2) <= high, "Its interval");

  memdet_factor *factor;
  double x[ORDER];
  memcpy(x, doubles + 7 * ORDER, sizeof x);
  expect(!memdet_factor_new(&matrices[0], "--assume spd", &factor, NULL, NULL), "Factoring");
  expect(!memdet_factor_solve(factor, x, 1) && fabs(x[7] - 1) + fabs(x[8]) < 1e-9, "A solve");
  expect(!memdet_factor_inverse_diagonal(factor, x) && fabs(x[0] - 1) < 1e-9, "The inverse");
  expect(!memdet_factor_free(factor) && memdet_factor_free(factor) == MEMDET_BAD_INPUT, "Freeing");

  expect(!memdet_slogdet((double[]){1, 1, 1, 1}, 2, 2, NULL, &sign, &value), "A singular matrix");
  expect(sign == 0 && strstr(memdet_last_warnings(), "singular: "), "Its warning");
  int code = memdet_slogdet_of(&(memdet_matrix){.path = "absent.npy"}, NULL, &sign, &value);
  expect(code == MEMDET_BAD_INPUT && strstr(memdet_last_error(), "absent.npy"), "A missing file");
  memdet_set_progress(stop_halfway, NULL);
  expect(memdet_slogdet_of(&matrices[1], NULL, &sign, &value) == MEMDET_CANCELLED, "Cancelling");
  return 0;
}
