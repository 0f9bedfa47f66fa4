/* De Casteljau's algorithm along one axis of a patch, and its bounds. */
#include "spline/patch.h"

#include "runtime/simd.h"

#include <math.h>

typedef double pair __attribute__((vector_size(2 * sizeof(double))));

/* out = (1 - share) · low + share · high, where `out` may be either. */
SPL_INLINE void blend(const double *low, const double *high, double share, size_t count, double *out) {
    double rest = 1 - share;
    size_t i = 0;
    for (; i + 2 <= count; i += 2) {
        pair a, b;
        memcpy(&a, low + i, sizeof a);
        memcpy(&b, high + i, sizeof b);
        a = rest * a + share * b;
        memcpy(out + i, &a, sizeof a);
    }
    if (i < count) {
        out[i] = rest * low[i] + share * high[i];
    }
}

/* Both work on degree + 1 rows of `stride` numbers. */
static void keep_upper(double *rows, int degree, size_t stride, double share) {
    for (size_t left = (size_t)degree; left > 0; left--) {
        blend(rows, rows + stride, share, left * stride, rows);
    }
}

static void keep_lower(double *rows, int degree, size_t stride, double share) {
    for (int level = 1; level <= degree; level++) {
        for (double *row = rows + degree * stride; row >= rows + level * stride; row -= stride) {
            blend(row - stride, row, share, stride, row);
        }
    }
}

void spl_patch_copy(const spl_patch *patch, double *room, spl_patch *out) {
    memcpy(room, patch->points, spl_patch_size(patch) * sizeof *room);
    *out = *patch;
    out->points = room;
}

void spl_patch_split(spl_patch *patch, int axis, double at, double *room, spl_patch *upper) {
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, axis), degree = (size_t)patch->degree[axis];
    double share = spl_interval_share(patch->box[axis], at);
    spl_patch_copy(patch, room, upper);
    for (size_t start = 0; start < size; start += (degree + 1) * stride) {
        double *rows = room + start, *lower = patch->points + start;
        for (size_t level = 1; level <= degree; level++) {
            blend(rows, rows + stride, share, (degree + 1 - level) * stride, rows);
            for (size_t i = 0; i < stride; i++) {
                lower[level * stride + i] = rows[i];
            }
        }
    }
    patch->box[axis].high = upper->box[axis].low = at;
}

static void move_end(spl_patch *patch, int axis, bool high, double at) {
    double *end = high ? &patch->box[axis].high : &patch->box[axis].low;
    if (*end == at) {
        return;
    }
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, axis);
    int degree = patch->degree[axis];
    double share = spl_interval_share(patch->box[axis], at);
    for (size_t start = 0; start < size; start += (degree + 1) * stride) {
        (high ? keep_lower : keep_upper)(patch->points + start, degree, stride, share);
    }
    *end = at;
}

void spl_patch_restrict(spl_patch *patch, int axis, spl_interval part) {
    /* The order that leaves the longer interval in between never divides by zero. */
    bool high_first = part.high - patch->box[axis].low >= patch->box[axis].high - part.low;
    move_end(patch, axis, high_first, high_first ? part.high : part.low);
    move_end(patch, axis, !high_first, high_first ? part.low : part.high);
}

void spl_patch_fix(const spl_patch *patch, int axis, double at, double *room, spl_patch *out) {
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, axis);
    int degree = patch->degree[axis];
    double share = spl_interval_share(patch->box[axis], at), *next = room;
    for (size_t start = 0; start < size; start += (degree + 1) * stride, next += stride) {
        const double *rows = patch->points + start;
        if (share == 0 || share == 1) {
            memmove(next, rows + (share == 1 ? degree * stride : 0), stride * sizeof *room);
        } else {
            memmove(next, rows, (degree + 1) * stride * sizeof *room);
            keep_upper(next, degree, stride, share);
        }
    }
    *out = *patch;
    out->points = room;
    out->axes--;
    for (int later = axis; later < out->axes; later++) {
        out->degree[later] = out->degree[later + 1];
        out->box[later] = out->box[later + 1];
    }
}

void spl_patch_derive(const spl_patch *patch, int axis, double *room, spl_patch *out) {
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, axis);
    int degree = patch->degree[axis];
    double scale = degree / (patch->box[axis].high - patch->box[axis].low), *next = room;
    if (degree == 0) {
        memset(room, 0, size * sizeof *room);
    }
    for (size_t start = 0; start < size; start += (degree + 1) * stride) {
        const double *rows = patch->points + start;
        for (size_t i = 0; i < degree * stride; i++) {
            *next++ = scale * (rows[i + stride] - rows[i]);
        }
    }
    *out = *patch;
    out->points = room;
    out->dimension = spl_patch_width(out);
    out->rational = false;
    out->degree[axis] = degree > 0 ? degree - 1 : 0;
}

SPL_INLINE void include(spl_interval *range, double value) {
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

void spl_patch_bounds(const spl_patch *patch, spl_interval *bounds) {
    int dimension = patch->dimension, width = spl_patch_width(patch);
    const double *end = patch->points + spl_patch_size(patch);
    for (int k = 0; k < dimension; k++) {
        spl_interval range = {INFINITY, -INFINITY};
        for (const double *point = patch->points; point < end; point += width) {
            include(&range, patch->rational ? point[k] / point[dimension] : point[k]);
        }
        bounds[k] = range;
    }
}

spl_interval spl_patch_extent(const spl_patch *patch, const double *direction) {
    int dimension = patch->dimension, width = spl_patch_width(patch);
    const double *end = patch->points + spl_patch_size(patch);
    spl_interval range = {INFINITY, -INFINITY};
    for (const double *point = patch->points; point < end; point += width) {
        double height = 0;
        for (int k = 0; k < dimension; k++) {
            height += direction[k] * point[k];
        }
        include(&range, patch->rational ? height / point[dimension] : height);
    }
    return range;
}
