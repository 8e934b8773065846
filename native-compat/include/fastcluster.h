/*
 * FastCluster's C interface. docs/embedding.md explains it; docs/choosing.md explains the options.
 *
 * The caller owns every buffer. Every function returns a status, and none throws or aborts on bad input. A struct starts with
 * its own size, so that later releases can add fields at its end: always start from its FC_..._INIT. A program compiled
 * against this header runs on every later library, and on an earlier one while it leaves the fields which that one lacks at zero.
 * The child of a fork may use the library, but not its parent's workspaces and models: pass a model on as its saved bytes.
 */
#ifndef FASTCLUSTER_H
#define FASTCLUSTER_H

#include <stddef.h>
#include <stdint.h>

#define FC_VERSION "1.1.0"

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t fc_status;
enum {
    FC_OK,
    FC_INVALID_ARGUMENT, /* a null pointer, a bad option, or a workspace that is in use */
    FC_INVALID_INPUT,    /* the data or the model cannot be used */
    FC_OUT_OF_MEMORY,
    FC_CANCELLED,
    FC_UNSUPPORTED,      /* the processor lacks wide vectors, or the engine's file is not beside this library */
    FC_INTERNAL_ERROR
};

enum { FC_FLOAT64, FC_FLOAT32, FC_UINT16 /* for depth frames only */ };
enum { FC_SCALING_NONE, FC_SCALING_RANGE, FC_SCALING_ZSCORE };
/* Haversine takes a latitude and a longitude in degrees, and distances in metres; or all three in radians. */
enum {
    FC_METRIC_EUCLIDEAN, FC_METRIC_COSINE, FC_METRIC_MANHATTAN, FC_METRIC_CHEBYSHEV, FC_METRIC_HAVERSINE, FC_METRIC_HAVERSINE_RADIANS
};
enum { FC_DBSCAN_AUTO, FC_DBSCAN_LI, FC_DBSCAN_CI, FC_DBSCAN_MEAN, FC_DBSCAN_PARTIAL, FC_DBSCAN_DROP };
enum { FC_HDBSCAN_AUTO, FC_HDBSCAN_DROP };
enum { FC_SELECTION_EOM, FC_SELECTION_LEAF };
enum {
    FC_KMEANS_AUTO, FC_KMEANS_MM, FC_KMEANS_MDE, FC_KMEANS_HIST_MDE,
    FC_KMEANS_COLUMN_MEAN, FC_KMEANS_COLUMN_MODE, FC_KMEANS_MEAN_ROW, FC_KMEANS_DROP, FC_KMEANS_MDE_MAR, FC_KMEANS_MDE_NMAR
};
enum {
    FC_MEANSHIFT_MDE, FC_MEANSHIFT_COLUMN_MEAN, FC_MEANSHIFT_COLUMN_MODE, FC_MEANSHIFT_MEAN_ROW, FC_MEANSHIFT_DROP,
    FC_MEANSHIFT_MDE_MAR, FC_MEANSHIFT_MDE_NMAR
};
enum { FC_ASSIGN_NEAREST, FC_ASSIGN_CLIMB };
enum { FC_KERNEL_FLAT, FC_KERNEL_GAUSSIAN };
enum { FC_SEEDING_AUTO, FC_SEEDING_ALL, FC_SEEDING_BINS };
enum { FC_MODEL_FCM, FC_MODEL_GK, FC_MODEL_FMLE };
enum { FC_FUZZY_AVAILABLE, FC_FUZZY_NEAREST_CENTER, FC_FUZZY_WEIGHTED_CENTERS, FC_FUZZY_CLASS_SPECIFIC, FC_FUZZY_DROP };
enum { FC_MIXTURE_AUTO, FC_MIXTURE_DROP };
enum { FC_COVARIANCE_FULL, FC_COVARIANCE_DIAGONAL, FC_COVARIANCE_TIED, FC_COVARIANCE_SPHERICAL };
enum { FC_IMPUTE_MEAN, FC_IMPUTE_DRAW };
enum { FC_METHOD_KCMM, FC_METHOD_KPROTOTYPES };
enum { FC_DONOR_LARGEST, FC_DONOR_SAMPLE };

enum { FC_KIND_TABLE, FC_KIND_PLACES /* a latitude and a longitude in degrees */, FC_KIND_CLOUD };

enum { FC_EVENT_BIRTH, FC_EVENT_DEATH, FC_EVENT_MERGE, FC_EVENT_SPLIT };

typedef struct fc_workspace fc_workspace;
typedef struct fc_tracker fc_tracker;
typedef struct fc_window fc_window;
typedef struct fc_model fc_model;

/* Rows, one after another. NaN marks a missing value. */
typedef struct fc_data {
    uint32_t size;
    int32_t type;
    const void *values;
    int32_t rows, columns;
    /* NULL, or for each column 0 if it is numeric and else its number of categories; its values are then codes from 0. */
    const int32_t *category_counts;
    /* The bytes from one row to the next, such as a PointCloud2's point_step; 0 if rows are packed. Nothing need be aligned. */
    int64_t row_stride;
    /* NULL, or a weight for each row, for DBSCAN, k-means, mixtures and fuzzy clustering. */
    const double *weights;
} fc_data;
#define FC_DATA_INIT {sizeof(fc_data), FC_FLOAT64, NULL, 0, 0, NULL, 0, NULL}

/* A depth image, row after row. A depth that is not positive and finite marks an invalid pixel. */
typedef struct fc_frame {
    uint32_t size;
    int32_t type;
    const void *depth;
    int32_t width, height;
    double fx, fy, cx, cy, depth_scale;
} fc_frame;
#define FC_FRAME_INIT {sizeof(fc_frame), FC_UINT16, NULL, 0, 0, 0, 0, 0, 0, 1000}

/* A spanning tree of mutual reachability, in scaled units. Set rows and the two buffers; fc_hdbscan writes the rest. */
typedef struct fc_tree {
    uint32_t size;
    int32_t rows;
    int64_t edge_count;
    double *edges;          /* up to rows - 1 of: from row, to row, distance; fc_hdbscan writes the shortest first */
    double *core_distances; /* rows; NaN for a row that is not in the tree */
} fc_tree;
#define FC_TREE_INIT {sizeof(fc_tree), 0, 0, NULL, NULL}

/* What a fit writes. All but labels may be NULL; with only labels and is_core, a warm workspace allocates nothing for (H)DBSCAN. */
typedef struct fc_output {
    uint32_t size;
    int32_t clusters, noise, blank;
    int32_t iterations, converged; /* not for DBSCAN or HDBSCAN */
    double objective;              /* k-means: the inertia; mean shift: the bandwidth; mixture: the log-likelihood; else the objective */
    int32_t *labels;               /* rows */
    uint8_t *is_core;              /* rows; DBSCAN only */
    float *confidence;             /* rows; 1 for a labelled row where the algorithm has none */
    double *imputed;               /* rows x columns */
    double *memberships;           /* rows x clusters; fuzzy and mixture only */
    fc_model **model;              /* gets a model, to be freed with fc_model_destroy */
    double *distances;             /* rows x clusters, in scaled units; only from fc_predict, for k-means and mean shift */
    double *strengths;             /* rows; HDBSCAN only: how strongly each is in its cluster, from 0 to 1 */
    double *outlier_scores;        /* rows; HDBSCAN only: GLOSH, from 0 to 1 */
    fc_tree *tree;                 /* HDBSCAN only */
    double *log_densities;         /* rows; mixture only, from fc_predict too; NaN for an unlabelled row */
    double *step_likelihoods;      /* up to max_iterations; mixture only: the mean log-likelihood before each step */
    int64_t excluded;              /* rows that a range left out; their label is -1 */
} fc_output;
#define FC_OUTPUT_INIT {sizeof(fc_output), 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0}

/*
 * A tracker's last frame: its clusters in the order of their labels, and then the tracks that it missed. Set the capacities and any of the
 * buffers. The counts that come back may be larger than those; then call again with more room.
 */
typedef struct fc_tracks {
    uint32_t size;
    int32_t capacity, event_capacity;
    int32_t count, event_count, columns;
    int64_t *ids, *ages;                          /* capacity; an age is the frames since the birth */
    int32_t *clusters, *counts, *missed;          /* capacity: the label or -1, the rows, and the frames missed in a row */
    double *centroids, *velocities, *mins, *maxs; /* capacity x columns; a velocity is the move in one frame */
    int64_t *events;                              /* event_capacity x 3: an FC_EVENT_, the id, and the id merged into or split from, or -1 */
} fc_tracks;
#define FC_TRACKS_INIT {sizeof(fc_tracks), 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL}

typedef struct fc_dbscan_options {
    uint32_t size;
    int32_t scaling, seed, missing;
    double eps;
    int32_t min_points, sequential, min_cluster_size, max_cluster_size;
    double plane_distance, voxel_size; /* 0 for none */
    int64_t fill_depth;
    int64_t metric;
    double min_range, max_range;         /* points outside these distances from the origin get -1; 0 for no limit */
    int32_t remove_ground, planes;       /* the ground needs metres, with z upwards; 0 planes means one */
    double normal_x, normal_y, normal_z; /* what the planes must face, within ten degrees; all 0 for any way */
    double eps_growth;                   /* eps is at least this times the nearer point's range */
} fc_dbscan_options;
#define FC_DBSCAN_OPTIONS_INIT \
    {sizeof(fc_dbscan_options), FC_SCALING_NONE, 0, FC_DBSCAN_AUTO, 0, 5, 0, 1, INT32_MAX, 0, 0, 0, FC_METRIC_EUCLIDEAN, 0, 0, 0, 0, 0, 0, 0, 0}

typedef struct fc_hdbscan_options {
    uint32_t size;
    int32_t scaling, seed, missing;
    int32_t min_cluster_size, min_points; /* 0 to follow the number of rows */
    int32_t metric, selection;
    double selection_eps;
    int32_t max_cluster_size, allow_single_cluster;
    double plane_distance, voxel_size; /* 0 for none */
    int64_t fill_depth;
    double min_range, max_range; /* these seven as for DBSCAN */
    int32_t remove_ground, planes;
    double normal_x, normal_y, normal_z;
} fc_hdbscan_options;
#define FC_HDBSCAN_OPTIONS_INIT \
    {sizeof(fc_hdbscan_options), FC_SCALING_NONE, 0, FC_HDBSCAN_AUTO, 0, 0, FC_METRIC_EUCLIDEAN, FC_SELECTION_EOM, 0, INT32_MAX, 0, 0, 0, 0, \
     0, 0, 0, 0, 0, 0, 0}

typedef struct fc_meanshift_options {
    uint32_t size;
    int32_t scaling, seed, missing;
    double bandwidth; /* 0 to estimate it */
    double tolerance;
    int32_t kernel, seeding;
    int64_t max_iterations;
    int64_t assign;
    const double *gap_means, *gap_variances; /* for FC_MEANSHIFT_MDE_NMAR, one for each column; NULL variances are 0 */
    const double *seeds;                     /* NULL, or seed_count x columns to climb from */
    int32_t seed_count, min_bin_rows;        /* a bin with fewer rows than that is no seed */
} fc_meanshift_options;
#define FC_MEANSHIFT_OPTIONS_INIT \
    {sizeof(fc_meanshift_options), FC_SCALING_NONE, 0, FC_MEANSHIFT_MDE, 0, 1e-3, FC_KERNEL_FLAT, FC_SEEDING_AUTO, 300, \
     FC_ASSIGN_NEAREST, NULL, NULL, NULL, 0, 0}

/* The fields that start the options of each algorithm that takes a number of clusters. They never change. */
#define FC_PARTITION_FIELDS \
    uint32_t size; \
    int32_t scaling, seed, clusters, restarts, max_iterations; \
    double tolerance; \
    const double *initial_centers; /* NULL, or clusters x columns */

typedef struct fc_kmeans_options {
    FC_PARTITION_FIELDS
    int32_t missing, bins;
    const double *gap_means, *gap_variances; /* for FC_KMEANS_MDE_NMAR, one for each column; NULL variances are 0 */
    int64_t metric;                          /* Euclidean or cosine */
    const fc_model *earlier_model;           /* NULL, or a model whose centres take the rows as one more batch: a partial fit */
} fc_kmeans_options;
#define FC_KMEANS_OPTIONS_INIT \
    {sizeof(fc_kmeans_options), FC_SCALING_NONE, 0, 0, 10, 300, 1e-4, NULL, FC_KMEANS_AUTO, 10, NULL, NULL, FC_METRIC_EUCLIDEAN, NULL}

typedef struct fc_fuzzy_options {
    FC_PARTITION_FIELDS
    int32_t missing, model;
    double fuzzifier;
} fc_fuzzy_options;
#define FC_FUZZY_OPTIONS_INIT {sizeof(fc_fuzzy_options), FC_SCALING_NONE, 0, 0, 10, 300, 1e-12, NULL, FC_FUZZY_AVAILABLE, FC_MODEL_FCM, 2}

typedef struct fc_mixture_options {
    FC_PARTITION_FIELDS
    int32_t missing, covariance;
    int64_t impute;
    double added_variance;         /* -1 to choose it */
    const fc_model *initial_model; /* NULL, or a mixture to start from */
} fc_mixture_options;
#define FC_MIXTURE_OPTIONS_INIT \
    {sizeof(fc_mixture_options), FC_SCALING_NONE, 0, 0, 10, 300, 1e-4, NULL, FC_MIXTURE_AUTO, FC_COVARIANCE_FULL, FC_IMPUTE_MEAN, -1, NULL}

typedef struct fc_mixed_options {
    FC_PARTITION_FIELDS
    int32_t method, donor;
    double categorical_weight; /* -1 to choose it */
} fc_mixed_options;
#define FC_MIXED_OPTIONS_INIT {sizeof(fc_mixed_options), FC_SCALING_ZSCORE, 0, 0, 10, 300, 1e-4, NULL, FC_METHOD_KCMM, FC_DONOR_LARGEST, -1}

/* Why this thread's last call failed; after a fit that succeeded, its warnings, one a line. Valid until the thread's next call. */
const char *fc_last_error(void);

/* The width of the vectors in use: 512, 256, or on Arm 128. */
fc_status fc_vector_bits(int32_t *bits);

/*
 * A workspace serves one fit at a time; 0 threads means all processors. Wherever one is taken, NULL borrows a shared one.
 * So does a workspace of -1 threads, which holds nothing itself, but can be cancelled.
 */
fc_status fc_workspace_create(int32_t threads, fc_workspace **workspace);
fc_status fc_workspace_destroy(fc_workspace *workspace);
/* Ends the fit that is running on the workspace, from another thread. With none running it does nothing. */
fc_status fc_workspace_cancel(fc_workspace *workspace);

/*
 * Chooses a method and its options from the data, and fits it; output's memberships must be NULL. Unless it is NULL, choice gets two
 * lines, cut to its capacity: what was chosen and why, and the tool's command and options for the same.
 */
fc_status fc_auto(fc_workspace *workspace, const fc_data *data, int32_t kind, int32_t seed, fc_output *output, char *choice, size_t capacity);
fc_status fc_dbscan(fc_workspace *workspace, const fc_data *data, const fc_dbscan_options *options, fc_output *output);
fc_status fc_dbscan_frame(fc_workspace *workspace, const fc_frame *frame, const fc_dbscan_options *options, fc_output *output);
fc_status fc_hdbscan(fc_workspace *workspace, const fc_data *data, const fc_hdbscan_options *options, fc_output *output);
fc_status fc_hdbscan_frame(fc_workspace *workspace, const fc_frame *frame, const fc_hdbscan_options *options, fc_output *output);
fc_status fc_kmeans(fc_workspace *workspace, const fc_data *data, const fc_kmeans_options *options, fc_output *output);
fc_status fc_meanshift(fc_workspace *workspace, const fc_data *data, const fc_meanshift_options *options, fc_output *output);
fc_status fc_fuzzy(fc_workspace *workspace, const fc_data *data, const fc_fuzzy_options *options, fc_output *output);
fc_status fc_mixture(fc_workspace *workspace, const fc_data *data, const fc_mixture_options *options, fc_output *output);
fc_status fc_mixed(fc_workspace *workspace, const fc_data *data, const fc_mixed_options *options, fc_output *output);

/* A tight box around each cluster, as nine doubles: the x, y and z of its centre; its length, width and height; its yaw, pitch and roll
   in radians. They all stand along up, which is three doubles, unless that is NULL. A warm workspace allocates nothing. */
fc_status fc_boxes(fc_workspace *workspace, const fc_data *data, const int32_t *labels, int32_t clusters, const double *up, double *boxes);

/*
 * A tracker gives the clusters of successive fits lasting ids. An id survives max_missed frames without its cluster. max_step is how far
 * a cluster may be from where it is expected, or 0 to follow its size and speed. A warm tracker allocates nothing.
 */
fc_status fc_tracker_create(int32_t max_missed, double max_step, fc_tracker **tracker);
fc_status fc_tracker_destroy(fc_tracker *tracker);
/* Takes the next frame, with a fit's labels. row_ids is NULL, or a number for each row that stays the same from frame to frame. */
fc_status fc_tracker_update(fc_workspace *workspace, fc_tracker *tracker, const fc_data *data, const int32_t *labels, const int64_t *row_ids);
fc_status fc_tracker_update_frame(fc_workspace *workspace, fc_tracker *tracker, const fc_frame *frame, const int32_t *labels);
fc_status fc_tracker_read(const fc_tracker *tracker, fc_tracks *tracks);

/* A window holds the last max_rows rows; and unless duration is 0, only those whose times are within that of the latest. */
fc_status fc_window_create(const fc_dbscan_options *options, int32_t columns, int32_t max_rows, double duration, fc_window **window);
fc_status fc_window_destroy(fc_window *window);
/* times is NULL unless there is a duration. Unless it is NULL, *held gets the number of rows that are now in the window. */
fc_status fc_window_add(fc_window *window, const fc_data *data, const double *times, int32_t *held);
/* Writes output's counts, and unless they are NULL its labels, oldest row first. Unless it is NULL, the tracker takes them as a frame. */
fc_status fc_window_cluster(fc_workspace *workspace, fc_window *window, fc_tracker *tracker, fc_output *output);

/* The labels of DBSCAN* at any eps: DBSCAN's, but that border rows are noise. It writes output's labels and counts. */
fc_status fc_tree_cut(const fc_tree *tree, double eps, int32_t min_cluster_size, fc_output *output);
/* Chooses HDBSCAN's clusters from any tree, by the options' sizes and selection. It writes labels, counts, strengths and outlier_scores. */
fc_status fc_tree_select(const fc_tree *tree, const fc_hdbscan_options *options, fc_output *output);

/* Any number of threads may use a model at once. */
fc_status fc_model_shape(const fc_model *model, int32_t *clusters, int32_t *columns);
/* Writes clusters x columns values in the input's units. A model of DBSCAN or HDBSCAN has none. */
fc_status fc_model_centers(const fc_model *model, double *centers);
/* Runs on the caller's thread. Codes are those of the fitted data. memberships, for a fuzzy model or a mixture, may be NULL. */
fc_status fc_model_predict(const fc_model *model, const fc_data *data, int32_t *labels, double *memberships);
/* The same for many rows, on the workspace's threads. It writes output's labels, and its memberships or distances if they are set. */
fc_status fc_predict(fc_workspace *workspace, const fc_model *model, const fc_data *data, fc_output *output);
/* A model with these centres, in the input's units. It scales and fills rows as a k-means or mean shift model does, or if that is NULL not at all. */
fc_status fc_model_from_centers(const fc_model *like, const fc_data *centers, fc_model **model);
/* A mixture's priors, and for each component its covariance: columns x columns, or for the diagonal and spherical kinds just columns. */
fc_status fc_model_mixture(const fc_model *model, double *priors, double *covariances);
/* The mixture that has those, with a row of centers for each component. */
fc_status fc_model_from_mixture(const fc_data *centers, const double *priors, const double *covariances, int32_t covariance, fc_model **model);
/* Writes the rows, rows x columns, with their gaps filled by a mixture. */
fc_status fc_impute(fc_workspace *workspace, const fc_model *model, const fc_data *data, int32_t impute, int32_t seed, double *imputed);
/* Sets *length to the size of the saved model, and writes it unless bytes is NULL. */
fc_status fc_model_save(const fc_model *model, void *bytes, size_t capacity, size_t *length);
fc_status fc_model_load(const void *bytes, size_t length, fc_model **model);
fc_status fc_model_destroy(fc_model *model);

#ifdef __cplusplus
}
#endif
#endif
