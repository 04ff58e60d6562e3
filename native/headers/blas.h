/* What jextract reads for dev.memdet.bindings.blas. Both headers are OpenBLAS's own. */
#include <cblas.h>
#include <lapack.h>
