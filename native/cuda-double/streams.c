/* Streams, events and copies. A stream runs only as far as a synchronization forces it to. */
#include <stdlib.h>
#include <string.h>

#include "double.h"

struct CUevent_st {
  cudaStream_t stream;
  long position;
};

int enqueue(cudaStream_t stream, struct work work) {
  if (fails() || !stream) return REFUSED;
  struct work *queued = memcpy(malloc(sizeof work), &work, sizeof work);
  *(stream->first ? &stream->last->next : &stream->first) = queued;
  stream->last = queued;
  stream->queued++;
  return 0;
}

static void run_until(cudaStream_t stream, long position) {
  while (stream && stream->done < position) {
    struct work *work = stream->first;
    stream->first = work->next;
    work->run(work);
    stream->done++;
    free(work);
  }
}

static void wait_for_other(struct work *w) { run_until(w->other, w->position); }

static void copy(struct work *w) {
  for (int line = 0; line < w->n; line++) {
    memcpy((char *)w->c + line * w->to_pitch, (char *)w->a + line * w->from_pitch, w->bytes);
  }
}

/* Real CUDA would take pageable memory too, but would then not overlap the copy. */
cudaError_t cudaMemcpy2DAsync(void *to, size_t to_pitch, const void *from, size_t from_pitch,
                              size_t bytes, size_t lines, enum cudaMemcpyKind kind,
                              cudaStream_t stream) {
  bool up = kind == cudaMemcpyHostToDevice;
  void *device = on_device(up ? to : from, bytes, lines, up ? to_pitch : from_pitch, 1);
  size_t host_pitch = up ? from_pitch : to_pitch;
  if (!device || host_pitch < bytes ||
      !is_pinned(up ? from : to, (lines - 1) * host_pitch + bytes)) {
    return REFUSED;
  }
  return enqueue(stream, (struct work){.run = copy, .a = up ? (void *)from : device,
                                       .c = up ? device : to, .n = lines, .bytes = bytes,
                                       .from_pitch = from_pitch, .to_pitch = to_pitch});
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags) {
  if (fails() || flags > 1) return REFUSED;
  *stream = create(sizeof **stream);
  return 0;
}

/* Work that nothing waited for is dropped, since the memory that it uses may be gone. */
cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  for (struct work *work = stream->first, *next; work; work = next) {
    next = work->next;
    free(work);
  }
  return destroy(stream);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  if (fails()) return REFUSED;
  run_until(stream, stream->queued);
  return 0;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned flags) {
  struct work wait = {.run = wait_for_other, .other = event->stream, .position = event->position};
  return flags ? REFUSED : enqueue(stream, wait);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
  if (fails() || flags > 7) return REFUSED;
  *event = create(sizeof **event);
  return 0;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) { return destroy(event); }

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  if (fails()) return REFUSED;
  *event = (struct CUevent_st){stream, stream->queued};
  return 0;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  if (fails()) return REFUSED;
  run_until(event->stream, event->position);
  return 0;
}
