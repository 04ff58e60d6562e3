/* What jextract reads for dev.memdet.bindings.cuda. The headers are NVIDIA's, from CUDA 13. */
#include <cuda_runtime_api.h>
#include <cublas_v2.h>
#include <cusolverDn.h>
