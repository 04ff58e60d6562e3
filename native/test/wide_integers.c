/* For tests: has the symbols of a LAPACK built with 64-bit integers, and no arithmetic. */
#include <stdint.h>
#include <stdlib.h>

void ilaver_(int64_t *major, int64_t *minor, int64_t *patch) {
  *major = 3;
  *minor = 12;
  *patch = 0;
}

/* Such a library must be refused before any of these is called. */
void cblas_dgemm(void) { abort(); }
void cblas_sgemm(void) { abort(); }
void dpotrf_(void) { abort(); }
void dgetf2_(void) { abort(); }
void dsytrf_rk_(void) { abort(); }
void ssytrf_rk_(void) { abort(); }
