/* Bézier extraction, one cell at a time: Boehm's knot insertion at both ends of a span. */
#include "spline/cells.h"

#include "runtime/parallel.h"
#include "spline/tensor.h"

#include <string.h>

static spl_status plan_axis(spl_context *ctx, spl_cells *cells, int index) {
    const spl_axis *axis = &cells->spline.axis[index];
    size_t most = axis->count - (size_t)axis->degree, spans = 0;
    double *breaks = SPL_NEW(ctx, double, most + 1);
    size_t *first = SPL_NEW(ctx, size_t, most);
    if (!breaks || !first) {
        return spl_failure(ctx);
    }
    const double *knots = axis->knots + axis->degree;
    for (size_t i = 0; i < most; i++) {
        if (knots[i] < knots[i + 1]) {
            breaks[spans] = knots[i];
            first[spans++] = i;
        }
    }
    breaks[spans] = knots[most];
    cells->breaks[index] = breaks;
    cells->first[index] = first;
    cells->spans[index] = spans;
    cells->count *= spans;
    cells->size *= (size_t)axis->degree + 1;
    return SPL_OK;
}

spl_status spl_cells_plan(spl_context *ctx, const spl_tensor *spline, const double *origin, spl_cells *out) {
    *out = (spl_cells){.origin = origin, .count = 1, .size = (size_t)spline->dimension + (spline->weights != NULL)};
    if (spl_tensor_unroll(ctx, spline, &out->spline)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < spline->axes; axis++) {
        out->periodic[axis] = spline->axis[axis].periodic;
        if (plan_axis(ctx, out, axis)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

void spl_cells_position(const spl_cells *cells, size_t cell, size_t *spans) {
    for (int axis = cells->spline.axes - 1; axis > 0; axis--) {
        spans[axis] = cell % cells->spans[axis];
        cell /= cells->spans[axis];
    }
    spans[0] = cell;
}

size_t spl_cells_find(const spl_cells *cells, const double *at) {
    size_t cell = 0;
    for (int axis = 0; axis < cells->spline.axes; axis++) {
        size_t low = 0;
        for (size_t left = cells->spans[axis]; left > 1; left -= left / 2) {
            low += cells->breaks[axis][low + left / 2] <= at[axis] ? left / 2 : 0;
        }
        cell = cell * cells->spans[axis] + low;
    }
    return cell;
}

static void describe(const spl_cells *cells, const size_t *spans, double *points, spl_patch *out) {
    out->axes = cells->spline.axes;
    out->dimension = cells->spline.dimension;
    out->rational = cells->spline.weights != NULL;
    out->points = points;
    for (int axis = 0; axis < out->axes; axis++) {
        out->degree[axis] = cells->spline.axis[axis].degree;
        out->box[axis] = (spl_interval){cells->breaks[axis][spans[axis]], cells->breaks[axis][spans[axis] + 1]};
    }
}

/* Copies the points that act on a cell, from `axis` inward, and returns where it stopped writing. */
static double *gather(const spl_cells *cells, const size_t *spans, int axis, size_t outer, double *out) {
    const spl_tensor *spline = &cells->spline;
    size_t begin = outer * spline->axis[axis].count + cells->first[axis][spans[axis]];
    for (size_t i = begin; i <= begin + (size_t)spline->axis[axis].degree; i++) {
        if (axis + 1 < spline->axes) {
            out = gather(cells, spans, axis + 1, i, out);
            continue;
        }
        const double *point = spline->points + i * (size_t)spline->dimension;
        double weight = spline->weights ? spline->weights[i] : 1;
        for (int k = 0; k < spline->dimension; k++) {
            *out++ = weight * (cells->origin ? point[k] - cells->origin[k] : point[k]);
        }
        if (spline->weights) {
            *out++ = weight;
        }
    }
    return out;
}

/* Moves row `to` of every slab towards row `from`, as one knot of its blossom goes from `old` to `new`. The other row
 * has `far` in that knot's place. */
static void move_knot(const spl_patch *patch, size_t size, size_t stride, int degree, int to, int from, double old,
                      double new, double far) {
    double taken = (new - old) / (far - old), kept = (far - new) / (far - old);
    for (double *slab = patch->points; slab < patch->points + size; slab += (degree + 1) * stride) {
        double *restrict row = slab + to * stride;
        const double *restrict other = slab + from * stride;
        for (size_t i = 0; i < stride; i++) {
            row[i] = kept * row[i] + taken * other[i];
        }
    }
}

/* Point i is the blossom at knots i + 1 to i + degree. */
static void clamp_axis(const spl_patch *patch, size_t size, int axis, const double *knots) {
    int degree = patch->degree[axis];
    size_t stride = spl_patch_stride(patch, axis);
    double low = knots[degree], high = knots[degree + 1];
    for (int level = 1; level < degree; level++) {
        for (int i = 0; knots[i + level] < low; i++) {
            move_knot(patch, size, stride, degree, i, i + 1, knots[i + level], low, knots[i + degree + 1]);
        }
    }
    for (int level = 1; level < degree; level++) {
        for (int i = degree; knots[degree + 1 + i - level] > high; i--) {
            move_knot(patch, size, stride, degree, i, i - 1, knots[degree + 1 + i - level], high, low);
        }
    }
}

void spl_cells_view(const spl_cells *cells, size_t cell, spl_patch *out) {
    size_t spans[SPL_MAX_AXES];
    spl_cells_position(cells, cell, spans);
    describe(cells, spans, cells->points + cell * cells->size, out);
}

void spl_cells_extract(const spl_cells *cells, size_t cell, double *room, spl_patch *out) {
    size_t spans[SPL_MAX_AXES] = {0};
    spl_cells_position(cells, cell, spans);
    describe(cells, spans, room, out);
    if (cells->points) {
        memcpy(room, cells->points + cell * cells->size, cells->size * sizeof *room);
        return;
    }
    gather(cells, spans, 0, 0, room);
    for (int axis = 0; axis < out->axes; axis++) {
        clamp_axis(out, cells->size, axis, cells->spline.axis[axis].knots + cells->first[axis][spans[axis]]);
    }
}

double spl_cells_work(const spl_cells *cells) {
    double steps = 4;
    for (int axis = 0; axis < cells->spline.axes; axis++) {
        steps += cells->spline.axis[axis].degree;
    }
    return steps * (double)cells->size;
}

typedef struct extraction {
    const spl_cells *cells;
    double *points;
} extraction;

static spl_status extract_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    (void)ctx;
    const extraction *job = data;
    for (size_t cell = begin; cell < end; cell++) {
        spl_patch patch;
        spl_cells_extract(job->cells, cell, job->points + cell * job->cells->size, &patch);
    }
    return SPL_OK;
}

spl_status spl_cells_extract_all(spl_context *ctx, spl_cells *cells) {
    double work = spl_cells_work(cells);
    if (spl_admit(ctx, 0, work * (double)cells->count)) {
        return spl_failure(ctx);
    }
    extraction job = {cells, spl_allocate(ctx, cells->count, cells->size * sizeof(double))};
    if (!job.points || spl_parallel_for(ctx, cells->count, work, extract_range, &job)) {
        return spl_failure(ctx);
    }
    cells->points = job.points;
    return SPL_OK;
}
