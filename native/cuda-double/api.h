/* The types and constants of CUDA that the double needs, or with NVIDIA_HEADERS the real ones. */
#ifndef MEMDET_API_H
#define MEMDET_API_H

#include <stddef.h>
#include <stdint.h>

#ifdef NVIDIA_HEADERS
#include "../headers/cuda.h"
#else
typedef int cudaError_t, cublasStatus_t, cusolverStatus_t, cudaDataType;
typedef int cublasOperation_t, cublasFillMode_t, cublasSideMode_t, cublasDiagType_t;
typedef struct CUstream_st *cudaStream_t;
typedef struct CUevent_st *cudaEvent_t;
typedef struct cublasContext *cublasHandle_t;
typedef struct cusolverDnContext *cusolverDnHandle_t;
typedef struct cusolverDnParams *cusolverDnParams_t;
enum cudaMemcpyKind { cudaMemcpyHostToDevice = 1, cudaMemcpyDeviceToHost = 2 };
enum { CUDA_R_32F = 0, CUDA_R_64F = 1 };
struct cudaDeviceProp {
  char name[256];
};
#endif

#endif
