/*
 * Loading on Linux and macOS.
 *
 * A fork copies an engine without its threads, and its collector would then wait for them for ever. So the child of a process that
 * has loaded one never enters it. On Linux it loads a fresh copy.
 */
#include <dlfcn.h>
#include <pthread.h>

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
/* How many engines this process and its ancestors have loaded. */
static int engines;
/* The engines' folder, found while a relative path still leads to it. */
static char *folder;

#define FAIL_AFTER_FORK(cause) FAIL("FastCluster cannot load its engine again after a fork: %s. Start the process without forking.", cause)

#ifdef __APPLE__
#define EXTENSION "dylib"

static void *open_copy(const char *path)
{
    (void)path;
    FAIL_AFTER_FORK("macOS allows little between a fork and an exec");
    return NULL;
}
#else
#define EXTENSION "so"
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

/* dlopen knows a file that it has loaded by its name and its inode, so this gives it a copy in memory that has neither. */
static void *open_copy(const char *path)
{
    void *engine = NULL;
    int file = open(path, O_RDONLY | O_CLOEXEC), copy = memfd_create("fastcluster", MFD_CLOEXEC);
    ssize_t sent = file < 0 || copy < 0 ? -1 : 1;
    while (sent > 0)
        sent = sendfile(copy, file, NULL, 1 << 30);
    /* Slashes that mean nothing make the name unlike that of any ancestor's copy. */
    char name[512] = "/proc/self/fd";
    size_t length = strlen(name), slashes = 1 + engines % 400;
    memset(name + length, '/', slashes);
    sprintf(name + length + slashes, "%d", copy);
    if (sent < 0 || !(engine = dlopen(name, RTLD_NOW | RTLD_LOCAL)))
        FAIL_AFTER_FORK(sent < 0 ? strerror(errno) : dlerror());
    if (file >= 0)
        close(file);
    if (copy >= 0)
        close(copy);
    return engine;
}
#endif

static void lock(void) { pthread_mutex_lock(&loading); }

static void unlock(void) { pthread_mutex_unlock(&loading); }

static void *symbol_of(void *engine, const char *name) { return dlsym(engine, name); }

static void *open_engine(int bits)
{
    if (!folder) {
        FAIL("FastCluster cannot find its own folder.");
        return NULL;
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/libfastcluster-%d." EXTENSION, folder, bits);
    void *engine = engines > 0 ? open_copy(path) : dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (engine)
        engines++;
    else if (engines == 0)
        FAIL("FastCluster cannot load its engine: %s", dlerror());
    return engine;
}

static void in_child(void)
{
    has_tried = 0;
    failure[0] = '\0';
    unlock();
}

__attribute__((constructor)) static void start(void)
{
    Dl_info self;
    if (dladdr(failure, &self)) {
        const char *slash = strrchr(self.dli_fname, '/');
        char *given = slash ? strndup(self.dli_fname, slash + 1 - self.dli_fname) : strdup(".");
        folder = realpath(given, NULL);
        free(given);
    }
    pthread_atfork(lock, unlock, in_child);
}
