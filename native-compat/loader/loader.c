/*
 * The C library itself. An engine is compiled ahead of time for one instruction set, and would abort on a processor without it.
 * So this asks the processor first, loads the widest engine that it can run from the same folder, and forwards every call.
 */
#define _GNU_SOURCE
#define _CRT_SECURE_NO_WARNINGS
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#pragma clang attribute push(__attribute__((dllexport)), apply_to = function)
#include "fastcluster.h"
#pragma clang attribute pop
#else
#include "fastcluster.h"
#endif

#include "functions.h"
#include "processor.h"

static _Atomic int has_tried;
/* Empty unless loading has failed. */
static char failure[4096];
#define FAIL(...) snprintf(failure, sizeof failure, __VA_ARGS__)

/* Each has lock, unlock, open_engine and symbol_of. */
#ifdef _WIN32
#include "on_windows.h"
#else
#include "on_posix.h"
#endif

#define DECLARE(name, parameters, arguments) static fc_status (*engine_##name) parameters;
FUNCTIONS(DECLARE)
static const char *(*engine_last_error)(void);

static void *find(void *engine, const char *name)
{
    void *function = symbol_of(engine, name);
    if (!function)
        FAIL("FastCluster's engine has no function %s. Its files must all come from one release.", name);
    return function;
}

static void load(void)
{
    int bits = widest_bits();
    if (bits == 0) {
        FAIL("FastCluster needs a processor with AVX2, FMA and BMI2.");
        return;
    }
    void *engine = open_engine(bits);
    if (!engine)
        return;
    *(void **)&engine_last_error = find(engine, "fc_last_error");
#define FIND(name, parameters, arguments) *(void **)&engine_##name = find(engine, #name);
    FUNCTIONS(FIND)
}

static int is_loaded(void)
{
    if (!has_tried) {
        lock();
        if (!has_tried)
            load();
        has_tried = 1;
        unlock();
    }
    return failure[0] == '\0';
}

const char *fc_last_error(void) { return is_loaded() ? engine_last_error() : failure; }

#define FORWARD(name, parameters, arguments) fc_status name parameters { return is_loaded() ? engine_##name arguments : FC_UNSUPPORTED; }
FUNCTIONS(FORWARD)
