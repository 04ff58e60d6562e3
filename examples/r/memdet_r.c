/* R's side of the C library: arguments, errors, warnings and Ctrl-C. */
#include <R.h>
#include <Rinternals.h>
#include <memdet.h>

static void look_for_interrupt(void *unused) {
  (void)unused;
  R_CheckUserInterrupt();
}

/* R leaves a function by a long jump, which must never pass through Memdet. */
static int is_interrupted(void *context, double done) {
  (void)context;
  (void)done;
  return !R_ToplevelExec(look_for_interrupt, NULL);
}

SEXP r_slogdet(SEXP a, SEXP options) {
  memdet_matrix matrix = {0};
  if (isString(a)) {
    matrix.path = translateCharUTF8(asChar(a));
  } else {
    matrix.doubles = REAL(a);
    matrix.order = nrows(a);
  }
  SEXP result = PROTECT(allocVector(REALSXP, 2));
  memdet_set_progress(is_interrupted, NULL);
  if (memdet_slogdet_of(&matrix, CHAR(asChar(options)), REAL(result), REAL(result) + 1)) {
    error("%s", memdet_last_error());
  }
  if (*memdet_last_warnings()) warning("%s", memdet_last_warnings());
  UNPROTECT(1);
  return result;
}
