/* Every function that returns a status, with its parameters and its arguments. */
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
    F(fc_tracker_update, (fc_workspace *a, fc_tracker *b, const fc_data *c, const int32_t *d, const int64_t *e), (a, b, c, d, e)) \
    F(fc_tracker_update_frame, (fc_workspace *a, fc_tracker *b, const fc_frame *c, const int32_t *d), (a, b, c, d)) \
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
