/* What jextract reads for dev.memdet.bindings.blas. The two headers are OpenBLAS's own. */
#include <cblas.h>
#include <lapack.h>

/*
 * The layers under OpenBLAS's gemm, which no installed header declares. Each CPU has its own, so
 * they are looked up by name at run time.
 */
typedef int (*gemm_copy)(long depth, long extent, void *from, long stride, void *packed);
typedef int (*dgemm_kernel)(long rows, long columns, long depth, double alpha, void *left,
                            void *right, void *result, long stride);
typedef int (*sgemm_kernel)(long rows, long columns, long depth, float alpha, void *left,
                            void *right, void *result, long stride);

/* The same for a lower triangle, whose diagonal starts so many columns in. */
int dsyrk_kernel_L(long rows, long columns, long depth, double alpha, void *left, void *right,
                   void *result, long stride, long diagonal);
int ssyrk_kernel_L(long rows, long columns, long depth, float alpha, void *left, void *right,
                   void *result, long stride, long diagonal);

/* The layers under its strsm: a copy that packs the triangle, and a kernel that solves with it. */
typedef int (*trsm_copy)(long depth, long extent, void *from, long stride, long diagonal,
                         void *packed);
typedef int (*strsm_kernel)(long rows, long columns, long depth, float unused, void *left,
                            void *right, void *result, long stride, long diagonal);
