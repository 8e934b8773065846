/* Calls every function that this release added, and passes every struct, each ending where a page that faults begins. */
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

static const double values[ROWS * COLUMNS] = {0, 0, 0, 1, 1, 0, 1, NAN, 9, 9, 9, 8, 8, 9, NAN, 8}, start[] = {0, 0, 9, 9};
static const uint16_t depth[ROWS] = {1000, 1000, 1000, 1000, 5000, 5000, 5000, 0};
static int32_t labels[ROWS];
static fc_data *data, *centers;
static fc_frame *frame;

static fc_output *new_output(void)
{
    fc_output *output = NEW(fc_output, FC_OUTPUT_INIT);
    output->labels = labels;
    return output;
}

static void hierarchy(void)
{
    double edges[3 * ROWS], core_distances[ROWS], strengths[ROWS];
    fc_hdbscan_options *options = NEW(fc_hdbscan_options, FC_HDBSCAN_OPTIONS_INIT);
    options->min_cluster_size = 3;
    options->missing = FC_HDBSCAN_DROP;
    fc_output *output = new_output();
    show("hdbscan frame", fc_hdbscan_frame(NULL, frame, options, output), output);

    fc_tree *tree = NEW(fc_tree, FC_TREE_INIT);
    tree->rows = ROWS;
    tree->edges = edges;
    tree->core_distances = core_distances;
    output->tree = tree;
    output->strengths = strengths;
    show("hdbscan", fc_hdbscan(NULL, data, options, output), output);
    printf("%d edges, the longest %.3f; strength %.3f\n", (int)tree->edge_count, edges[3 * tree->edge_count - 1], strengths[0]);
    output = new_output();
    show("cut", fc_tree_cut(tree, 20, 1, output), output);
    show("select", fc_tree_select(tree, options, output), output);
}

static void mixture(void)
{
    double priors[2] = {0.5, 0.5}, covariances[2 * COLUMNS] = {1, 1, 1, 1}, filled[ROWS * COLUMNS], densities[ROWS];
    fc_model *first, *fitted;
    check(fc_model_from_mixture(centers, priors, covariances, FC_COVARIANCE_DIAGONAL, &first));
    fc_mixture_options *options = NEW(fc_mixture_options, FC_MIXTURE_OPTIONS_INIT);
    options->clusters = 2;
    options->covariance = FC_COVARIANCE_DIAGONAL;
    options->initial_model = first;
    fc_output *output = new_output();
    output->model = &fitted;
    output->log_densities = densities;
    show("mixture", fc_mixture(NULL, data, options, output), output);
    check(fc_model_mixture(fitted, priors, covariances));
    check(fc_impute(NULL, fitted, data, FC_IMPUTE_MEAN, 0, filled));
    printf("prior %.2f, variance %.2f, density %.2f, filled %.2f\n", priors[0], covariances[0], densities[0], filled[7]);
    check(fc_model_destroy(first));
    check(fc_model_destroy(fitted));
}

static void with_centers(void)
{
    double distances[ROWS * 2];
    fc_model *model;
    check(fc_model_from_centers(NULL, centers, &model));
    fc_output *output = new_output();
    output->distances = distances;
    show("predict", fc_predict(NULL, model, data, output), output);
    printf("distance %.3f\n", distances[1]);

    fc_kmeans_options *kmeans = NEW(fc_kmeans_options, FC_KMEANS_OPTIONS_INIT);
    kmeans->clusters = 2;
    kmeans->earlier_model = model;
    output = new_output();
    show("partial fit", fc_kmeans(NULL, data, kmeans, output), output);
    check(fc_model_destroy(model));

    fc_meanshift_options *meanshift = NEW(fc_meanshift_options, FC_MEANSHIFT_OPTIONS_INIT);
    meanshift->bandwidth = 3;
    meanshift->missing = FC_MEANSHIFT_DROP;
    meanshift->seeds = start;
    meanshift->seed_count = 2;
    show("meanshift", fc_meanshift(NULL, data, meanshift, output), output);
}

static void tracking(void)
{
    fc_dbscan_options *options = NEW(fc_dbscan_options, FC_DBSCAN_OPTIONS_INIT);
    options->eps = 2;
    options->min_points = 2;
    options->metric = FC_METRIC_MANHATTAN;
    fc_output *output = new_output();
    fc_window *window;
    fc_tracker *tracker;
    int32_t held;
    check(fc_window_create(options, COLUMNS, ROWS, 0, &window));
    check(fc_tracker_create(5, 0, &tracker));
    check(fc_window_add(window, data, NULL, &held));
    show("window", fc_window_cluster(NULL, window, tracker, output), output);
    check(fc_tracker_update(NULL, tracker, data, labels, NULL));

    int64_t ages[2];
    double centroids[2 * COLUMNS];
    fc_tracks *tracks = NEW(fc_tracks, FC_TRACKS_INIT);
    tracks->capacity = 2;
    tracks->ages = ages;
    tracks->centroids = centroids;
    check(fc_tracker_read(tracker, tracks));
    printf("%d rows, %d tracks of age %d, centroid %.3f\n", held, tracks->count, (int)ages[0], centroids[0]);
    printf("status %d\n", fc_tracker_update_frame(NULL, tracker, frame, labels));
    check(fc_window_destroy(window));
    check(fc_tracker_destroy(tracker));
}

int main(void)
{
    data = NEW(fc_data, FC_DATA_INIT);
    data->values = values;
    data->rows = ROWS;
    data->columns = COLUMNS;
    data->row_stride = COLUMNS * sizeof(double);
    centers = NEW(fc_data, FC_DATA_INIT);
    centers->values = start;
    centers->rows = 2;
    centers->columns = COLUMNS;
    frame = NEW(fc_frame, FC_FRAME_INIT);
    frame->depth = depth;
    frame->width = 4;
    frame->height = 2;
    frame->fx = frame->fy = 525;

    hierarchy();
    mixture();
    with_centers();
    tracking();

    /* What it chooses may change from release to release. */
    char choice[200];
    printf("auto: status %d\n", fc_auto(NULL, data, FC_KIND_TABLE, 0, new_output(), choice, sizeof choice));

    const double corners[] = {0, 0, 0, 4, 0, 0, 0, 2, 0, 4, 2, 1}, up[] = {0, 0, 1};
    const int32_t one_cluster[4] = {0};
    double box[9];
    data->values = corners;
    data->rows = 4;
    data->columns = 3;
    data->row_stride = 0;
    check(fc_boxes(NULL, data, one_cluster, 1, up, box));
    printf("box %.3f x %.3f x %.3f\n", box[3], box[4], box[5]);
    return 0;
}
