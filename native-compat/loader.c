/*
 * libfastcluster itself. An engine is compiled ahead of time for one instruction set, and would abort on a processor without it.
 * So this asks the processor first, loads the widest engine that it can run from the same folder, and forwards every call.
 *
 * A fork copies an engine without its threads, and its collector would then wait for them for ever. So the child of a process that
 * has loaded one loads a fresh copy, and never enters the old.
 */
#define _GNU_SOURCE
#include "fastcluster.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#define FUNCTIONS(F) \
    F(fc_vector_bits, (int32_t *a), (a)) \
    F(fc_workspace_create, (int32_t a, fc_workspace **b), (a, b)) \
    F(fc_workspace_destroy, (fc_workspace *a), (a)) \
    F(fc_workspace_cancel, (fc_workspace *a), (a)) \
    F(fc_auto, (fc_workspace *a, const fc_data *b, int32_t c, int32_t d, fc_output *e, char *f, size_t g), (a, b, c, d, e, f, g)) \
    F(fc_dbscan, (fc_workspace *a, const fc_data *b, const fc_dbscan_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_dbscan_frame, (fc_workspace *a, const fc_frame *b, const fc_dbscan_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_hdbscan, (fc_workspace *a, const fc_data *b, const fc_hdbscan_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_hdbscan_frame, (fc_workspace *a, const fc_frame *b, const fc_hdbscan_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_boxes, (fc_workspace *a, const fc_data *b, const int32_t *c, int32_t d, const double *e, double *f), (a, b, c, d, e, f)) \
    F(fc_tracker_create, (int32_t a, double b, fc_tracker **c), (a, b, c)) \
    F(fc_tracker_destroy, (fc_tracker *a), (a)) \
    F(fc_track, (fc_workspace *a, fc_tracker *b, const fc_data *c, const int32_t *d, const int64_t *e), (a, b, c, d, e)) \
    F(fc_track_frame, (fc_workspace *a, fc_tracker *b, const fc_frame *c, const int32_t *d), (a, b, c, d)) \
    F(fc_tracker_read, (const fc_tracker *a, fc_tracks *b), (a, b)) \
    F(fc_window_create, (const fc_dbscan_options *a, int32_t b, int32_t c, double d, fc_window **e), (a, b, c, d, e)) \
    F(fc_window_destroy, (fc_window *a), (a)) \
    F(fc_window_add, (fc_window *a, const fc_data *b, const double *c, int32_t *d), (a, b, c, d)) \
    F(fc_window_cluster, (fc_workspace *a, fc_window *b, fc_tracker *c, fc_output *d), (a, b, c, d)) \
    F(fc_tree_cut, (const fc_tree *a, double b, int32_t c, fc_output *d), (a, b, c, d)) \
    F(fc_tree_select, (const fc_tree *a, const fc_hdbscan_options *b, fc_output *c), (a, b, c)) \
    F(fc_kmeans, (fc_workspace *a, const fc_data *b, const fc_kmeans_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_meanshift, (fc_workspace *a, const fc_data *b, const fc_meanshift_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_fuzzy, (fc_workspace *a, const fc_data *b, const fc_fuzzy_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_mixture, (fc_workspace *a, const fc_data *b, const fc_mixture_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_model_mixture, (const fc_model *a, double *b, double *c), (a, b, c)) \
    F(fc_model_from_mixture, (const fc_data *a, const double *b, const double *c, int32_t d, fc_model **e), (a, b, c, d, e)) \
    F(fc_impute, (fc_workspace *a, const fc_model *b, const fc_data *c, int32_t d, int32_t e, double *f), (a, b, c, d, e, f)) \
    F(fc_mixed, (fc_workspace *a, const fc_data *b, const fc_mixed_options *c, fc_output *d), (a, b, c, d)) \
    F(fc_model_shape, (const fc_model *a, int32_t *b, int32_t *c), (a, b, c)) \
    F(fc_model_centers, (const fc_model *a, double *b), (a, b)) \
    F(fc_model_predict, (const fc_model *a, const fc_data *b, int32_t *c, double *d), (a, b, c, d)) \
    F(fc_predict, (fc_workspace *a, const fc_model *b, const fc_data *c, fc_output *d), (a, b, c, d)) \
    F(fc_model_from_centers, (const fc_model *a, const fc_data *b, fc_model **c), (a, b, c)) \
    F(fc_model_save, (const fc_model *a, void *b, size_t c, size_t *d), (a, b, c, d)) \
    F(fc_model_load, (const void *a, size_t b, fc_model **c), (a, b, c)) \
    F(fc_model_destroy, (fc_model *a), (a)) \
    F(fc_internal_step, (fc_workspace *a, const void *b), (a, b))

#define DECLARE(name, parameters, arguments) static fc_status (*engine_##name) parameters;
FUNCTIONS(DECLARE)
static const char *(*engine_last_error)(void);

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static atomic_int has_tried;
/* How many engines this process and its ancestors have loaded. */
static int engines;
/* The engines' folder, found while a relative path still leads to it. */
static char *folder;
static char failure[4096];

/* FASTCLUSTER_MAX_VECTOR_BITS makes the processor seem narrower than it is. */
static int widest_bits(void)
{
#if defined(__x86_64__)
    const char *cap = getenv("FASTCLUSTER_MAX_VECTOR_BITS");
    int most = cap && *cap ? atoi(cap) : 512;
    if (most < 256 || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
        return 0;
    int has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd")
        && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return most >= 512 && has_avx512 ? 512 : 256;
#else
    return 128;
#endif
}

static void *find(void *engine, const char *name)
{
    void *function = dlsym(engine, name);
    if (!function)
        snprintf(failure, sizeof failure, "FastCluster's engine has no function %s. Its files must all come from one release.", name);
    return function;
}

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
    if (sent < 0 || !(engine = dlopen(name, RTLD_NOW | RTLD_LOCAL))) {
        snprintf(failure, sizeof failure, "FastCluster cannot load its engine again after a fork: %s. Start the process without forking.",
            sent < 0 ? strerror(errno) : dlerror());
    }
    if (file >= 0)
        close(file);
    if (copy >= 0)
        close(copy);
    return engine;
}

static void load(void)
{
    int bits = widest_bits();
    if (bits == 0 || !folder) {
        strcpy(failure, bits == 0 ? "FastCluster needs a processor with AVX2, FMA and BMI2." : "FastCluster cannot find its own folder.");
        return;
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/libfastcluster-%d.so", folder, bits);
    void *engine = engines > 0 ? open_copy(path) : dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!engine) {
        if (engines == 0)
            snprintf(failure, sizeof failure, "FastCluster cannot load its engine: %s", dlerror());
        return;
    }
    engines++;
    *(void **)&engine_last_error = find(engine, "fc_last_error");
#define FIND(name, parameters, arguments) *(void **)&engine_##name = find(engine, #name);
    FUNCTIONS(FIND)
}

static void before_fork(void) { pthread_mutex_lock(&loading); }

static void after_fork(void) { pthread_mutex_unlock(&loading); }

static void in_child(void)
{
    has_tried = 0;
    failure[0] = '\0';
    after_fork();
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
    pthread_atfork(before_fork, after_fork, in_child);
}

static int is_loaded(void)
{
    if (!has_tried) {
        pthread_mutex_lock(&loading);
        if (!has_tried)
            load();
        has_tried = 1;
        pthread_mutex_unlock(&loading);
    }
    return failure[0] == '\0';
}

const char *fc_last_error(void) { return is_loaded() ? engine_last_error() : failure; }

#define FORWARD(name, parameters, arguments) fc_status name parameters { return is_loaded() ? engine_##name arguments : FC_UNSUPPORTED; }
FUNCTIONS(FORWARD)
