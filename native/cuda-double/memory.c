/* Device memory, pinned memory, and the controls that tests use. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "double.h"

enum { MOST_BLOCKS = 256 };
static const size_t CAPACITY = (size_t)1 << 31;

/* A device block's address is a mapping that faults. A pinned block's is its real memory. */
static struct block {
  char *address, *real;
  size_t bytes;
} blocks[MOST_BLOCKS];

static long until_failure = -1, live;
static size_t used;

/* Makes the call after the next few fail. Returns how many the last request still had to go. */
long double_fail_after(long calls) {
  long left = until_failure;
  until_failure = calls;
  return left;
}

long double_live_objects(void) { return live; }

long distortion;

long double_distort(long thousandths) { return distortion = thousandths; }

bool fails(void) { return until_failure >= 0 && until_failure-- == 0; }

void *create(size_t bytes) {
  live++;
  return calloc(1, bytes);
}

int destroy(void *object) {
  live--;
  free(object);
  return 0;
}

static struct block *holding(const void *address, size_t bytes, bool device) {
  const char *start = address;
  for (struct block *b = blocks; b < blocks + MOST_BLOCKS; b++) {
    if (b->real && (b->address != b->real) == device && start >= b->address &&
        start + bytes <= b->address + b->bytes) {
      return b;
    }
  }
  return NULL;
}

void *on_device(const void *address, int64_t rows, int64_t columns, int64_t stride, size_t width) {
  if (rows < 1 || columns < 1 || stride < rows || (uintptr_t)address % width) return NULL;
  struct block *b = holding(address, ((columns - 1) * stride + rows) * width, true);
  return b ? b->real + ((const char *)address - b->address) : NULL;
}

bool is_pinned(const void *address, size_t bytes) { return holding(address, bytes, false); }

static int allocate(void **address, size_t bytes, bool device) {
  struct block *b = blocks;
  while (b < blocks + MOST_BLOCKS && b->real) b++;
  if (fails() || b == blocks + MOST_BLOCKS || !bytes || (device && bytes > CAPACITY - used)) {
    return REFUSED;
  }
  /* All ones is NaN, so reading what was never written spoils the answer. */
  b->real = memset(create(bytes), 0xff, bytes);
  b->bytes = bytes;
  b->address = device ? mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) : b->real;
  used += device ? bytes : 0;
  *address = b->address;
  return 0;
}

static int release(void *address, bool device) {
  struct block *b = holding(address, 1, device);
  if (!b || b->address != address) return REFUSED;
  if (device) munmap(b->address, b->bytes);
  used -= device ? b->bytes : 0;
  destroy(b->real);
  b->real = NULL;
  return 0;
}

cudaError_t cudaMalloc(void **address, size_t bytes) { return allocate(address, bytes, true); }
cudaError_t cudaMallocHost(void **address, size_t bytes) { return allocate(address, bytes, false); }
cudaError_t cudaFree(void *address) { return release(address, true); }
cudaError_t cudaFreeHost(void *address) { return release(address, false); }

cudaError_t cudaMemGetInfo(size_t *available, size_t *total) {
  *available = CAPACITY - used;
  *total = CAPACITY;
  return fails();
}

cudaError_t cudaGetDeviceCount(int *count) {
  *count = 1;
  return fails();
}

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *properties, int device) {
  strcpy(properties->name, "Test double, not a GPU");
  return fails() || device != 0;
}

const char *cudaGetErrorString(cudaError_t error) {
  return error ? "refused by the test double" : "no error";
}
