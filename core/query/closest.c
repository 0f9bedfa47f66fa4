/* Nearest points: the global minimum of the squared distance, for each point on its own. */
#include "query/minimum.h"
#include "runtime/parallel.h"

#define FAR 1e30 /* in sizes of the model: from further away only the direction matters */

enum {
    CELLS_PER_POINT = 16, /* with more cells than that, extracting all of them does not pay */
};

typedef struct job {
    spl_query_model model;
    spl_cell_tree tree;
    const double *to;
    spl_nearest out;
} job;

/* Writes half of a - b, which cannot overflow, and returns its largest coordinate. */
static double half_difference(const double *a, const double *b, int dimension, double *out) {
    double largest = 0;
    for (int k = 0; k < dimension; k++) {
        out[k] = a[k] / 2 - b[k] / 2;
        largest = spl_greater(fabs(out[k]), largest);
    }
    return largest;
}

static void place_target(const spl_query_model *model, const double *to, double *target) {
    int dimension = model->cells.spline.dimension;
    double largest = half_difference(to, model->origin, dimension, target);
    for (int k = 0; k < dimension; k++) {
        target[k] = largest * model->scale > FAR ? target[k] / largest * FAR : target[k] * (2 * model->scale);
    }
}

static double distance_between(const double *a, const double *b, int dimension, double *room) {
    double largest = half_difference(a, b, dimension, room), square = 0;
    double unit = largest > 1e100 || (largest < 1e-100 && largest > 0) ? largest : 1;
    for (int k = 0; k < dimension; k++) {
        square += room[k] / unit * (room[k] / unit);
    }
    return 2 * sqrt(square) * unit;
}

static spl_status project_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const job *self = data;
    int axes = self->model.cells.spline.axes, dimension = self->model.cells.spline.dimension;
    spl_minimizer minimizer;
    double *target = SPL_NEW(ctx, double, (size_t)dimension);
    if (!target || spl_minimizer_make(ctx, &self->model, &self->tree, true, &minimizer)) {
        return spl_failure(ctx);
    }
    for (size_t i = begin; i < end; i++) {
        const double *to = self->to + i * (size_t)dimension;
        double *point = self->out.points + i * (size_t)dimension;
        place_target(&self->model, to, target);
        if (spl_minimize(ctx, &minimizer, (spl_objective){target, 1}, self->out.at + i * (size_t)axes, point)) {
            return spl_failure(ctx);
        }
        self->out.distances[i] = distance_between(to, point, dimension, target);
    }
    return SPL_OK;
}

spl_status spl_closest(spl_context *ctx, const spl_tensor *spline, const double *to, size_t count, spl_nearest *out) {
    job self = {.to = to};
    spl_cells *cells = &self.model.cells;
    if (spl_model_make(ctx, spline, NULL, &self.model)) {
        return spl_failure(ctx);
    }
    double size = (double)cells->size, work = size * (size / spline->dimension + 40) + 1000;
    if (spl_admit(ctx, (double)count * (spline->axes + spline->dimension + 1),
                  (double)count * work + 2 * size * (double)cells->count)) {
        return spl_failure(ctx);
    }
    *out = self.out =
        (spl_nearest){SPL_NEW(ctx, double, count *(size_t)spline->axes),
                      SPL_NEW(ctx, double, count *(size_t)spline->dimension), SPL_NEW(ctx, double, count)};
    if (!out->at || !out->points || !out->distances ||
        (cells->count / CELLS_PER_POINT < count && spl_cells_extract_all(ctx, cells)) ||
        spl_cell_tree_build(ctx, cells, &self.tree) ||
        spl_parallel_for(ctx, count, spl_lesser(work, SPL_TASK_WORK / 16), project_range, &self)) {
        return spl_failure(ctx);
    }
    return spl_require_finite(ctx, out->distances, count);
}
