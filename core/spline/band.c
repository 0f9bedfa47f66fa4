/* Applying bands: dividing the work, and ordering the axes. */
#include "spline/band.h"

#include "runtime/parallel.h"

enum {
    COLUMN_BLOCK = 1024, /* the rows that one new row reads stay in the first cache */
};

spl_status spl_band_allocate(spl_context *ctx, size_t rows, int width, spl_band *out) {
    *out = (spl_band){.rows = rows, .width = width, .first = SPL_NEW(ctx, size_t, rows)};
    out->weights = out->first ? spl_allocate(ctx, rows, width * sizeof(double)) : NULL;
    return out->weights ? SPL_OK : spl_failure(ctx);
}

typedef struct application {
    const spl_band *band;
    const double *in;
    spl_shape shape;
    size_t blocks;
    double *out;
} application;

/* Items are ordered by slab, then block of columns, then row. */
static spl_status apply_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const application *job = data;
    size_t rows = job->band->rows, inner = job->shape.inner;
    while (begin < end) {
        size_t row = begin % rows, slab = begin / rows / job->blocks, block = begin / rows % job->blocks;
        size_t taken = end - begin < rows - row ? end - begin : rows - row;
        size_t slabs = taken == rows && job->blocks == 1 ? (end - begin) / rows : 1;
        size_t column = block * COLUMN_BLOCK, columns = block + 1 < job->blocks ? COLUMN_BLOCK : inner - column;
        spl_band part = spl_band_rows(job->band, row, row + taken);
        SPL_DISPATCH(ctx, spl_band_multiply)
        (&part, job->in + slab * job->shape.count * inner + column, (spl_shape){slabs, job->shape.count, inner},
         columns, job->out + (slab * rows + row) * inner + column, rows);
        begin += slabs * taken;
    }
    return SPL_OK;
}

spl_status spl_band_apply(spl_context *ctx, const spl_band *band, const double *in, spl_shape shape, double *out) {
    application job = {band, in, shape, shape.inner > COLUMN_BLOCK ? shape.inner / COLUMN_BLOCK : 1, NULL};
    job.out = out;
    double work = (double)shape.inner / (double)job.blocks * band->width + 4;
    return spl_parallel_for(ctx, shape.outer * job.blocks * band->rows, work, apply_range, &job);
}

/* Swapping two neighbouring steps shows that ascending (growth - 1) / (growth · cost per number) is cheapest. The last
 * axis fills vectors poorly, so it costs more. */
static double precedence(const spl_band *band, size_t count, bool is_last) {
    double growth = (double)band->rows / (double)count;
    return (growth - 1) / (growth * (band->width + 2) * (is_last ? 3 : 1));
}

static int order_axes(int axes, const size_t *counts, const spl_band *bands, int *order) {
    double keys[SPL_MAX_AXES];
    int steps = 0;
    for (int axis = 0; axis < axes; axis++) {
        if (bands[axis].rows == 0) {
            continue;
        }
        keys[axis] = precedence(&bands[axis], counts[axis], axis == axes - 1);
        int place = steps++;
        for (; place > 0 && keys[order[place - 1]] > keys[axis]; place--) {
            order[place] = order[place - 1];
        }
        order[place] = axis;
    }
    return steps;
}

static spl_shape shape_around(int axes, const size_t *counts, int dimension, int axis) {
    spl_shape shape = {1, counts[axis], (size_t)dimension};
    for (int i = 0; i < axes; i++) {
        shape.outer *= i < axis ? counts[i] : 1;
        shape.inner *= i > axis ? counts[i] : 1;
    }
    return shape;
}

spl_status spl_bands_apply(spl_context *ctx, int axes, const size_t *counts, int dimension, const spl_band *bands,
                           const double *in, const double **out) {
    int order[SPL_MAX_AXES], steps = order_axes(axes, counts, bands, order);
    size_t current[SPL_MAX_AXES] = {0}, room[2] = {0}, size = 0;
    spl_shape shapes[SPL_MAX_AXES];
    memcpy(current, counts, (size_t)axes * sizeof *counts);
    for (int step = 0; step < steps; step++) {
        shapes[step] = shape_around(axes, current, dimension, order[step]);
        current[order[step]] = bands[order[step]].rows;
        if (__builtin_mul_overflow(shapes[step].outer * shapes[step].inner, current[order[step]], &size)) {
            return spl_admit(ctx, (double)SIZE_MAX * 2, 0);
        }
        if (step + 1 < steps && size > room[step % 2]) {
            room[step % 2] = size;
        }
    }
    if (steps == 0) {
        *out = in;
        return SPL_OK;
    }

    double *result = SPL_NEW(ctx, double, size);
    spl_mark mark = spl_take_mark(ctx);
    double *scratch = result ? SPL_NEW(ctx, double, room[0] + room[1]) : NULL;
    if (!scratch) {
        return spl_failure(ctx);
    }
    for (int step = 0; step < steps; step++) {
        double *next = step + 1 == steps ? result : scratch + step % 2 * room[0];
        if (spl_band_apply(ctx, &bands[order[step]], in, shapes[step], next)) {
            return spl_failure(ctx);
        }
        in = next;
    }
    spl_release(ctx, mark);
    *out = result;
    return SPL_OK;
}
