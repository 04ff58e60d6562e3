/* Starts the Java runtime beside this library, or joins one that the process has. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <jni.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "request.h"

/* glibc 2.34 gave these new versions, which older systems lack. */
#if defined(__GLIBC__) && (defined(__x86_64__) || defined(__aarch64__))
#ifdef __x86_64__
#define OLDEST(name) __asm__(".symver " #name "," #name "@GLIBC_2.2.5")
#else
#define OLDEST(name) __asm__(".symver " #name "," #name "@GLIBC_2.17")
#endif
OLDEST(dladdr);
OLDEST(dlerror);
OLDEST(dlopen);
OLDEST(dlsym);
OLDEST(pthread_once);
#endif

#ifdef __APPLE__
#define JVM "libjvm.dylib"
#else
#define JVM "libjvm.so"
#endif

enum { MOST_OPTIONS = 64, PATH_BYTES = PATH_MAX + 64 };

static pthread_once_t once = PTHREAD_ONCE_INIT;
static entry found;
static pid_t owner;
static char failure[TEXT_BYTES];
static char home[PATH_MAX];

static void *fail(const char *what, const char *why) {
  snprintf(failure, sizeof failure, "%s: %.3000s.", what, why ? why : "no reason is known");
  return NULL;
}

/* This library is HOME/lib/libmemdet.so. */
static int find_home(void) {
  Dl_info self;
  if (!dladdr(&once, &self) || !realpath(self.dli_fname, home)) return 0;
  for (int up = 0; up < 2 && strrchr(home, '/'); up++) *strrchr(home, '/') = '\0';
  return 1;
}

static JavaVM *running_jvm(void) {
  void *library = dlopen(JVM, RTLD_NOW | RTLD_NOLOAD);
  jint (*list)(JavaVM **, jsize, jsize *) =
      dlsym(library ? library : RTLD_DEFAULT, "JNI_GetCreatedJavaVMs");
  JavaVM *jvm;
  jsize count = 0;
  return list && list(&jvm, 1, &count) == JNI_OK && count > 0 ? jvm : NULL;
}

/* The JVM cuts the main thread's stack down to -Xss, so that must be what the host counts on. */
static unsigned long long stack_bytes(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_STACK, &limit) || limit.rlim_cur < 8 << 20) return 8 << 20;
  return limit.rlim_cur < 1 << 30 ? limit.rlim_cur : 1 << 30;
}

static JavaVM *start_jvm(void) {
  char path[PATH_BYTES], stack[32], lines[MOST_OPTIONS][128];
  snprintf(path, sizeof path, "%s/runtime/lib/server/" JVM, home);
  void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
  jint (*create)(JavaVM **, void **, void *) = library ? dlsym(library, "JNI_CreateJavaVM") : NULL;
  if (!create) return fail("Cannot load the Java runtime", dlerror());

  snprintf(stack, sizeof stack, "-Xss%llu", stack_bytes());
  /* With -Xrs, Ctrl-C and the other signals stay the host's. */
  JavaVMOption options[MOST_OPTIONS] = {{.optionString = "-Xrs"}, {.optionString = stack}};
  JavaVMInitArgs arguments = {.version = JNI_VERSION_21, .nOptions = 2, .options = options};
  snprintf(path, sizeof path, "%s/java.options", home);
  FILE *file = fopen(path, "r");
  if (!file) return fail("Cannot read the runtime's options", path);
  for (jint *n = &arguments.nOptions; *n < MOST_OPTIONS && fgets(lines[*n], 128, file);) {
    lines[*n][strcspn(lines[*n], "\n")] = '\0';
    options[*n].optionString = lines[*n];
    *n += lines[*n][0] == '-';
  }
  fclose(file);

  JavaVM *jvm;
  void *env;
  if (create(&jvm, &env, &arguments) != JNI_OK) return fail("Cannot start the Java runtime", home);
  (*jvm)->DetachCurrentThread(jvm);
  return jvm;
}

/* Memdet gets a class loader of its own, so that its jars and a host's never meet. */
static jclass load_entry_class(JNIEnv *env) {
#define TRY(call) call; if ((*env)->ExceptionCheck(env)) return NULL
  char text[PATH_BYTES];
  snprintf(text, sizeof text, "%s/lib/memdet.jar", home);
  TRY(jclass files = (*env)->FindClass(env, "java/io/File"));
  TRY(jclass urls = (*env)->FindClass(env, "java/net/URL"));
  TRY(jclass loaders = (*env)->FindClass(env, "java/net/URLClassLoader"));
  TRY(jmethodID new_file = (*env)->GetMethodID(env, files, "<init>", "(Ljava/lang/String;)V"));
  TRY(jmethodID to_url = (*env)->GetMethodID(env, files, "toURL", "()Ljava/net/URL;"));
  TRY(jmethodID platform = (*env)->GetStaticMethodID(env, loaders, "getPlatformClassLoader",
                                                     "()Ljava/lang/ClassLoader;"));
  TRY(jmethodID new_loader =
          (*env)->GetMethodID(env, loaders, "<init>", "([Ljava/net/URL;Ljava/lang/ClassLoader;)V"));
  TRY(jmethodID load =
          (*env)->GetMethodID(env, loaders, "loadClass", "(Ljava/lang/String;)Ljava/lang/Class;"));
  TRY(jobject file = (*env)->NewObject(env, files, new_file, (*env)->NewStringUTF(env, text)));
  TRY(jobject url = (*env)->CallObjectMethod(env, file, to_url));
  TRY(jobject parent = (*env)->CallStaticObjectMethod(env, loaders, platform));
  TRY(jobject loader = (*env)->NewObject(env, loaders, new_loader,
                                         (*env)->NewObjectArray(env, 1, urls, url), parent));
  return (*env)->CallObjectMethod(env, loader, load,
                                  (*env)->NewStringUTF(env, "dev.memdet.cli.CEntry"));
}

/* A host that has Memdet's classes already has loaded its BLAS too, which only one loader can. */
static entry connect_to(JNIEnv *env, jboolean own) {
  jclass class = own ? NULL : (*env)->FindClass(env, "dev/memdet/cli/CEntry");
  (*env)->ExceptionClear(env);
  TRY(class = class ? class : load_entry_class(env));
  TRY(jmethodID address = (*env)->GetStaticMethodID(env, class, "address", "(Z)J"));
  TRY(jlong function = (*env)->CallStaticLongMethod(env, class, address, own));
  return (entry)(intptr_t)function;
}

static void start(void) {
  owner = getpid();
  if (!find_home()) {
    fail("Cannot find Memdet's directory", "libmemdet must stay in the archive's lib");
    return;
  }
  JavaVM *joined = running_jvm();
  JavaVM *jvm = joined ? joined : start_jvm();
  JNIEnv *env;
  if (!jvm) return;
  int attached = (*jvm)->GetEnv(jvm, (void **)&env, JNI_VERSION_1_8) == JNI_OK;
  if (!attached && (*jvm)->AttachCurrentThreadAsDaemon(jvm, (void **)&env, NULL) != JNI_OK) {
    fail("Cannot join the Java runtime", "the thread was refused");
    return;
  }
  found = connect_to(env, !joined);
  (*env)->ExceptionClear(env);
  if (!found) fail("Cannot load Memdet's jars, which need Java 25 or later, from", home);
  if (!attached) (*jvm)->DetachCurrentThread(jvm);
}

entry runtime_entry(const char **problem) {
  pthread_once(&once, start);
  *problem = owner == getpid() ? failure : "A Java runtime does not survive a fork. Use exec.";
  return owner == getpid() ? found : NULL;
}
