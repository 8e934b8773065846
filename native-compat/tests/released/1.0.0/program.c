/* Calls every function of this release, with every struct ending where a page that faults begins. */
#define _DEFAULT_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fastcluster.h"

enum { ROWS = 8, COLUMNS = 2 };

static void *at_edge(const void *value, size_t size)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + page, page, PROT_NONE) != 0)
        exit(2);
    return memcpy(pages + page - size, value, size);
}
#define NEW(type, init) ((type *)at_edge(&(type)init, sizeof(type)))

static void check(fc_status status)
{
    if (status != FC_OK) {
        fprintf(stderr, "error %d: %s\n", status, fc_last_error());
        exit(1);
    }
}

static void show(const char *name, fc_status status, const fc_output *output)
{
    check(status);
    printf("%s: %d clusters, %d noise, objective %.3f, labels", name, output->clusters, output->noise, output->objective);
    for (int row = 0; row < ROWS; row++)
        printf(" %d", output->labels[row]);
    printf("\n");
}

int main(void)
{
    const double values[ROWS * COLUMNS] = {0, 0, 0, 1, 1, 0, 1, NAN, 9, 9, 9, 8, 8, 9, NAN, 8}, start[] = {0, 0, 9, 9};
    const uint16_t depth[ROWS] = {1000, 1000, 1000, 1000, 5000, 5000, 5000, 0};
    int32_t bits, clusters, columns, labels[ROWS];
    uint8_t is_core[ROWS];
    float confidence[ROWS];
    double imputed[ROWS * COLUMNS], memberships[ROWS * 2], centers[2 * COLUMNS];
    fc_workspace *workspace;
    fc_model *model, *loaded;
    check(fc_vector_bits(&bits));
    check(fc_workspace_create(2, &workspace));
    check(fc_workspace_cancel(workspace));

    fc_data *data = NEW(fc_data, FC_DATA_INIT);
    data->values = values;
    data->rows = ROWS;
    data->columns = COLUMNS;
    fc_output *output = NEW(fc_output, FC_OUTPUT_INIT);
    output->labels = labels;
    output->is_core = is_core;

    fc_dbscan_options *dbscan = NEW(fc_dbscan_options, FC_DBSCAN_OPTIONS_INIT);
    dbscan->eps = 2;
    dbscan->min_points = 2;
    dbscan->missing = FC_DBSCAN_DROP;
    show("dbscan", fc_dbscan(workspace, data, dbscan, output), output);
    printf("core: %d %d\n", is_core[0], is_core[3]);

    fc_frame *frame = NEW(fc_frame, FC_FRAME_INIT);
    frame->depth = depth;
    frame->width = 4;
    frame->height = 2;
    frame->fx = frame->fy = 525;
    dbscan->min_cluster_size = 4;
    show("frame", fc_dbscan_frame(NULL, frame, dbscan, output), output);

    fc_meanshift_options *meanshift = NEW(fc_meanshift_options, FC_MEANSHIFT_OPTIONS_INIT);
    meanshift->bandwidth = 3;
    meanshift->missing = FC_MEANSHIFT_DROP;
    show("meanshift", fc_meanshift(workspace, data, meanshift, output), output);

    fc_fuzzy_options *fuzzy = NEW(fc_fuzzy_options, FC_FUZZY_OPTIONS_INIT);
    fuzzy->clusters = 2;
    fuzzy->initial_centers = start;
    fuzzy->fuzzifier = 3;
    output->memberships = memberships;
    output->confidence = confidence;
    show("fuzzy", fc_fuzzy(workspace, data, fuzzy, output), output);
    printf("membership %.3f, confidence %.3f\n", memberships[1], confidence[0]);

    fc_mixed_options *mixed = NEW(fc_mixed_options, FC_MIXED_OPTIONS_INIT);
    mixed->clusters = 2;
    mixed->initial_centers = start;
    mixed->method = FC_METHOD_KPROTOTYPES;
    show("mixed", fc_mixed(workspace, data, mixed, output), output);

    fc_kmeans_options *kmeans = NEW(fc_kmeans_options, FC_KMEANS_OPTIONS_INIT);
    kmeans->clusters = 2;
    kmeans->initial_centers = start;
    output->imputed = imputed;
    output->model = &model;
    show("kmeans", fc_kmeans(workspace, data, kmeans, output), output);

    char saved[4096];
    size_t length;
    check(fc_model_save(model, saved, sizeof saved, &length));
    check(fc_model_load(saved, length, &loaded));
    check(fc_model_shape(loaded, &clusters, &columns));
    check(fc_model_centers(loaded, centers));
    printf("%d x %d centres, the last value %.3f; imputed %.3f\n", clusters, columns, centers[3], imputed[7]);
    memset(labels, 0xFF, sizeof labels);
    show("predict", fc_model_predict(loaded, data, labels, NULL), output);

    kmeans->clusters = 0;
    printf("status %d\n", fc_kmeans(workspace, data, kmeans, output));

    check(fc_model_destroy(model));
    check(fc_model_destroy(loaded));
    check(fc_workspace_destroy(workspace));
    return 0;
}
