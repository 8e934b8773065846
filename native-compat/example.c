/* Clusters a few rows with gaps by every algorithm, then saves a model, loads it and predicts with it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "fastcluster.h"

enum { ROWS = 8, COLUMNS = 2 };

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
    printf("%s: %d clusters, labels", name, output->clusters);
    for (int row = 0; row < ROWS; row++)
        printf(" %d", output->labels[row]);
    printf("\n");
}

/* Two frames of a window, whose clusters keep their ids. */
static void follow(fc_workspace *workspace, const fc_data *data, fc_output *output)
{
    fc_dbscan_options options = FC_DBSCAN_OPTIONS_INIT;
    options.eps = 2;
    options.min_points = 2;
    fc_window *window;
    fc_tracker *tracker;
    check(fc_window_create(&options, data->columns, data->rows, 0, &window));
    check(fc_tracker_create(5, 0, &tracker));
    check(fc_window_add(window, data, NULL, NULL));
    check(fc_window_cluster(workspace, window, tracker, output));
    check(fc_tracker_update(workspace, tracker, data, output->labels, NULL));

    int64_t ids[2], ages[2];
    fc_tracks tracks = FC_TRACKS_INIT;
    tracks.capacity = 2;
    tracks.ids = ids;
    tracks.ages = ages;
    check(fc_tracker_read(tracker, &tracks));
    printf("tracks %d and %d of age %d, ", (int)ids[0], (int)ids[1], (int)ages[0]);
    show("window", FC_OK, output);
    check(fc_window_destroy(window));
    check(fc_tracker_destroy(tracker));
}

int main(void)
{
    int32_t bits, labels[ROWS];
    check(fc_vector_bits(&bits));
    printf("%d-bit vectors\n", bits);

    const double values[ROWS * COLUMNS] = {0, 0, 0, 1, 1, 0, 1, NAN, 9, 9, 9, 8, 8, 9, NAN, 8}, centers[] = {0, 0, 9, 9};
    fc_data data = FC_DATA_INIT;
    data.values = values;
    data.rows = ROWS;
    data.columns = COLUMNS;
    fc_output output = FC_OUTPUT_INIT;
    output.labels = labels;
    fc_workspace *workspace;
    check(fc_workspace_create(2, &workspace));

    fc_dbscan_options dbscan = FC_DBSCAN_OPTIONS_INIT;
    dbscan.eps = 2;
    dbscan.min_points = 2;
    show("dbscan", fc_dbscan(workspace, &data, &dbscan, &output), &output);

    const uint16_t depth[ROWS] = {1000, 1000, 1000, 1000, 5000, 5000, 5000, 5000};
    fc_frame frame = FC_FRAME_INIT;
    frame.depth = depth;
    frame.width = 4;
    frame.height = 2;
    frame.fx = frame.fy = 525;
    show("frame", fc_dbscan_frame(workspace, &frame, &dbscan, &output), &output);

    double edges[3 * (ROWS - 1)], core_distances[ROWS];
    fc_tree tree = FC_TREE_INIT;
    tree.rows = ROWS;
    tree.edges = edges;
    tree.core_distances = core_distances;
    output.tree = &tree;
    fc_hdbscan_options hdbscan = FC_HDBSCAN_OPTIONS_INIT;
    hdbscan.min_cluster_size = 4;
    hdbscan.min_points = 2;
    show("hdbscan frame", fc_hdbscan_frame(workspace, &frame, &hdbscan, &output), &output);
    show("hdbscan", fc_hdbscan(workspace, &data, &hdbscan, &output), &output);
    show("cut", fc_tree_cut(&tree, 2, 1, &output), &output);
    hdbscan.selection = FC_SELECTION_LEAF;
    show("select", fc_tree_select(&tree, &hdbscan, &output), &output);

    fc_meanshift_options meanshift = FC_MEANSHIFT_OPTIONS_INIT;
    meanshift.bandwidth = 3;
    show("meanshift", fc_meanshift(workspace, &data, &meanshift, &output), &output);

    fc_fuzzy_options fuzzy = FC_FUZZY_OPTIONS_INIT;
    fuzzy.clusters = 2;
    fuzzy.initial_centers = centers;
    show("fuzzy", fc_fuzzy(workspace, &data, &fuzzy, &output), &output);

    fc_mixture_options mixture = FC_MIXTURE_OPTIONS_INIT;
    mixture.clusters = 2;
    mixture.covariance = FC_COVARIANCE_TIED;
    show("mixture", fc_mixture(workspace, &data, &mixture, &output), &output);

    fc_mixed_options mixed = FC_MIXED_OPTIONS_INIT;
    mixed.clusters = 2;
    mixed.initial_centers = centers;
    show("mixed", fc_mixed(workspace, &data, &mixed, &output), &output);

    fc_model *model, *loaded;
    fc_kmeans_options kmeans = FC_KMEANS_OPTIONS_INIT;
    kmeans.clusters = 2;
    kmeans.initial_centers = centers;
    output.model = &model;
    show("kmeans", fc_kmeans(workspace, &data, &kmeans, &output), &output);

    char saved[4096];
    size_t length;
    check(fc_model_save(model, saved, sizeof saved, &length));
    check(fc_model_load(saved, length, &loaded));
    show("predict", fc_model_predict(loaded, &data, labels, NULL), &output);

    output.model = NULL;
    kmeans.earlier_model = loaded;
    show("partial fit", fc_kmeans(workspace, &data, &kmeans, &output), &output);
    follow(workspace, &data, &output);

    char choice[256];
    check(fc_auto(workspace, &data, FC_KIND_TABLE, 0, &output, choice, sizeof choice));
    printf("%s\n", choice);

    kmeans.clusters = 0;
    fc_status refusal = fc_kmeans(workspace, &data, &kmeans, &output);
    printf("status %d: %s\n", refusal, fc_last_error());

    check(fc_model_destroy(model));
    check(fc_model_destroy(loaded));
    check(fc_workspace_destroy(workspace));
    return 0;
}
