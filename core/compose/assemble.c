/* Knot removal, as the solution of the equations that Bézier extraction gives. */
#include "compose/assemble.h"

#include "runtime/parallel.h"
#include "spline/cells.h"
#include "spline/tensor.h"

#include <math.h>

typedef struct extraction {
    const spl_joints *joints;
    spl_cells marked; /* a spline whose point i is unit vector i mod width, so that its pieces are rows of the band */
    double longest;
    spl_band band;
    double *importance;
} extraction;

static spl_status extract_rows(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const extraction *job = data;
    size_t degree = (size_t)job->joints->degree, width = (size_t)job->band.width;
    double *room = SPL_NEW(ctx, double, job->marked.size);
    if (!room) {
        return spl_failure(ctx);
    }
    for (size_t piece = begin; piece < end; piece++) {
        const spl_break *ends = job->joints->breaks + piece;
        size_t span = spl_cells_find(&job->marked, &ends[0].value), next = (size_t)ends[1].multiplicity;
        spl_patch patch;
        spl_cells_extract(&job->marked, span, room, &patch);

        /* Rounding a cut's parameter disturbs a short piece the most, and that must not spread to a long one. A power
         * of two rounds nothing. */
        double importance = ldexp(1, ilogb(fmax((ends[1].value - ends[0].value) / job->longest, 1e-60)) / 2);
        for (size_t j = 0, row = piece * (degree + 1); j <= degree; j++, row++) {
            size_t first = job->marked.first[0][span] + (j < next ? j : next), mark = first % width;
            job->band.first[row] = first;
            job->importance[row] = importance;
            for (size_t k = 0; k < width; k++, mark = mark + 1 < width ? mark + 1 : 0) {
                job->band.weights[row * width + k] = room[j * width + mark];
            }
        }
    }
    return SPL_OK;
}

/* A Bézier point depends on at most one more point of the spline than there are continuous derivatives. */
static spl_status extraction_equations(spl_context *ctx, const spl_joints *joints, const spl_axis *axis,
                                       spl_equations *out) {
    extraction job = {.joints = joints};
    int width = 1;
    for (size_t k = 0; k < joints->pieces; k++) {
        int reach = joints->degree - joints->breaks[k].multiplicity + 1;
        width = reach > width ? reach : width;
        job.longest = fmax(job.longest, joints->breaks[k + 1].value - joints->breaks[k].value);
    }
    size_t rows = joints->pieces * ((size_t)joints->degree + 1);
    job.importance = SPL_NEW(ctx, double, rows);
    if (!job.importance || spl_band_allocate(ctx, rows, width, &job.band)) {
        return spl_failure(ctx);
    }
    spl_mark mark = spl_take_mark(ctx);
    double *units = spl_allocate_zeroed(ctx, axis->count, width * sizeof(double));
    if (!units) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < axis->count; i++) {
        units[i * (size_t)width + i % (size_t)width] = 1;
    }
    spl_tensor marked = {.axes = 1, .dimension = width, .axis = {*axis}, .points = units};
    if (spl_cells_plan(ctx, &marked, NULL, &job.marked) ||
        spl_parallel_for(ctx, joints->pieces, spl_cells_work(&job.marked), extract_rows, &job)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    *out = (spl_equations){job.band, axis->count, job.importance};
    return SPL_OK;
}

spl_status spl_join_pieces(spl_context *ctx, int axes, const spl_joints *joints, int dimension, const double *points,
                           spl_tensor *out) {
    *out = (spl_tensor){.axes = axes, .dimension = dimension, .points = points};
    bool apart = true;
    for (int l = 0; l < axes; l++) {
        if (spl_axis_from_breaks(ctx, joints[l].degree, joints[l].breaks, joints[l].pieces + 1, &out->axis[l])) {
            return spl_failure(ctx);
        }
        apart &= out->axis[l].count == joints[l].pieces * ((size_t)joints[l].degree + 1);
    }
    if (apart) {
        return SPL_OK;
    }
    spl_equations equations[SPL_MAX_AXES];
    for (int l = 0; l < axes; l++) {
        if (extraction_equations(ctx, &joints[l], &out->axis[l], &equations[l])) {
            return spl_failure(ctx);
        }
    }
    return spl_bands_solve(ctx, axes, equations, dimension, points, &out->points);
}

/* ---- Positive weights */

/* Marks the positions along an axis that have a point whose weight is too small. */
static void mark_small_weights(const spl_tensor *spline, int axis, double least, bool *marked) {
    size_t count = spl_tensor_point_count(spline), dimension = (size_t)spline->dimension, stride = 1;
    for (int later = axis + 1; later < spline->axes; later++) {
        stride *= spline->axis[later].count;
    }
    for (size_t point = 0; point < count; point++) {
        if (!(spline->points[(point + 1) * dimension - 1] > least)) {
            marked[point / stride % spline->axis[axis].count] = true;
        }
    }
}

/* A point nears the spline's value as the knots of its blossom draw together: halve the spans between them. */
static spl_status choose_midpoints(spl_context *ctx, const spl_tensor *spline, int index, double least,
                                   spl_numbers *out) {
    const spl_axis *axis = &spline->axis[index];
    double *midpoints = SPL_NEW(ctx, double, axis->count);
    bool *marked = SPL_NEW_ZEROED(ctx, bool, axis->count);
    if (!midpoints || !marked || spl_spend(ctx, spl_tensor_size(spline))) {
        return spl_failure(ctx);
    }
    mark_small_weights(spline, index, least, marked);
    *out = (spl_numbers){midpoints, 0};
    for (size_t i = 1, reach = 0; i < axis->count; i++) {
        reach = marked[i - 1] ? i - 1 + (size_t)axis->degree : reach;
        double middle = spl_interval_at((spl_interval){axis->knots[i], axis->knots[i + 1]}, 0.5);
        if (i < reach && middle > axis->knots[i] && middle < axis->knots[i + 1]) {
            midpoints[out->count++] = middle;
        }
    }
    return SPL_OK;
}

spl_status spl_project_refined(spl_context *ctx, const spl_tensor *homogeneous, double least, spl_tensor *out) {
    spl_tensor spline = *homogeneous;
    for (;;) {
        spl_numbers insert[SPL_MAX_AXES] = {0};
        size_t added = 0;
        for (int l = 0; l < spline.axes; l++) {
            if (choose_midpoints(ctx, &spline, l, least, &insert[l])) {
                return spl_failure(ctx);
            }
            added += insert[l].count;
        }
        if (added == 0) {
            break;
        }
        if (spl_refine_insert(ctx, &spline, insert, &spline)) {
            return spl_failure(ctx);
        }
    }
    return spl_tensor_project(ctx, &spline, out);
}
