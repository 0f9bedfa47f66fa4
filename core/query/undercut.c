/* Branch and bound. A box is done with when its coefficients are positive, or it is convex around a known minimum;
 * where it is monotone along an axis, its lower face takes its place.
 *
 * Around an isolated minimum a few boxes survive at each depth. Along a valley of ties that runs askew their number
 * doubles without end, so the boxes of a crowded depth are handed to the caller's Newton's method. */
#include "query/undercut.h"

#include "query/interval.h"

enum {
    MAX_DEPTH = 400,
    CROWD = 96, /* boxes of one depth, per axis */
};

typedef struct search {
    const spl_undercut *plan;
    bool stop;
    int crowd, deepest;
    int halved[MAX_DEPTH]; /* per depth, up to the deepest so far */
} search;

void spl_coefficient_place(const spl_patch *patch, size_t index, double *at) {
    for (int axis = patch->axes - 1; axis >= 0; axis--) {
        int degree = patch->degree[axis];
        size_t step = index % ((size_t)degree + 1);
        at[axis] = spl_interval_at(patch->box[axis], degree > 0 ? (double)step / degree : 0);
        index /= (size_t)degree + 1;
    }
}

static size_t lowest_of(const double *values, size_t count) {
    size_t lowest = 0;
    double least = values[0];
    for (size_t i = 1; i < count; i++) {
        lowest = values[i] < least ? i : lowest;
        least = spl_lesser(values[i], least);
    }
    return lowest;
}

static bool is_corner(const spl_patch *patch, const double *at) {
    for (int axis = 0; axis < patch->axes; axis++) {
        if (at[axis] != patch->box[axis].low && at[axis] != patch->box[axis].high) {
            return false;
        }
    }
    return true;
}

/* The ranges of the first and second differences along an axis. */
static void bound_differences(const spl_patch *patch, int axis, spl_interval *first, spl_interval *second) {
    size_t stride = spl_patch_stride(patch, axis), block = stride * ((size_t)patch->degree[axis] + 1);
    spl_interval slope = SPL_NO_INTERVAL, bend = SPL_NO_INTERVAL;
    for (const double *start = patch->points, *end = start + spl_patch_size(patch); start < end; start += block) {
        for (size_t i = 0; i < stride; i++) {
            slope = spl_including(slope, start[i + stride] - start[i]);
        }
        for (size_t i = stride; i + stride < block; i++) {
            double ahead = start[i + stride] - start[i];
            slope = spl_including(slope, ahead);
            bend = spl_including(bend, ahead - (start[i] - start[i - stride]));
        }
    }
    *first = slope;
    *second = patch->degree[axis] > 1 ? bend : spl_around(0, 0);
}

/* The largest mixed difference; `inner` is the later axis. */
static double bound_twist(const spl_patch *patch, int outer, int inner) {
    size_t far = spl_patch_stride(patch, outer), near = spl_patch_stride(patch, inner);
    size_t slab = far * ((size_t)patch->degree[outer] + 1), block = near * ((size_t)patch->degree[inner] + 1);
    double twist = 0;
    for (const double *start = patch->points, *end = start + spl_patch_size(patch); start < end; start += slab) {
        for (const double *row = start; row + far < start + slab; row += block) {
            for (size_t i = 0; i + near < block; i++) {
                twist = spl_greater(fabs(row[i + far + near] - row[i + far] - (row[i + near] - row[i])), twist);
            }
        }
    }
    return twist;
}

/* Every Hessian in the box is positive definite if the comparison matrix of their bounds is. */
static bool is_convex(const spl_patch *patch, const spl_interval *bends) {
    double matrix[SPL_MAX_AXES][SPL_MAX_AXES];
    const int *degree = patch->degree;
    for (int axis = 0; axis < patch->axes; axis++) {
        if (degree[axis] > 0 && !(bends[axis].low > 0)) {
            return false;
        }
    }
    for (int j = 0; j < patch->axes; j++) {
        matrix[j][j] = degree[j] > 0 ? degree[j] * (degree[j] - 1) * bends[j].low : 1;
        for (int i = 0; i < j; i++) {
            matrix[j][i] = degree[i] > 0 && degree[j] > 0 ? -degree[i] * degree[j] * bound_twist(patch, i, j) : 0;
            for (int k = 0; k < i; k++) {
                matrix[j][i] -= matrix[j][k] * matrix[i][k] / matrix[k][k];
            }
            matrix[j][j] -= matrix[j][i] * matrix[j][i] / matrix[i][i];
        }
        if (!(matrix[j][j] > 0)) {
            return false;
        }
    }
    return true;
}

static bool holds(const spl_patch *patch, const double *at) {
    for (int axis = 0; at && axis < patch->axes; axis++) {
        if (at[axis] < patch->box[axis].low || at[axis] > patch->box[axis].high) {
            return false;
        }
    }
    return at != NULL;
}

/* The face stays a patch of as many axes, with degree 0 along this one. */
static void keep_face(spl_patch *patch, int axis, bool high) {
    size_t size = spl_patch_size(patch), stride = spl_patch_stride(patch, axis), degree = (size_t)patch->degree[axis];
    double *to = patch->points;
    for (size_t start = high ? degree * stride : 0; start < size; start += (degree + 1) * stride) {
        for (size_t i = 0; i < stride; i++) {
            *to++ = patch->points[start + i];
        }
    }
    patch->degree[axis] = 0;
    patch->box[axis] = spl_around(high ? patch->box[axis].high : patch->box[axis].low, 0);
}

/* Reduces the patch along its first monotone axis, if it has one. If not, all `bends` are set. */
static bool reduce(spl_patch *patch, spl_interval *bends) {
    for (int axis = 0; axis < patch->axes; axis++) {
        spl_interval slope;
        bends[axis] = spl_around(0, 0);
        if (patch->degree[axis] == 0) {
            continue;
        }
        bound_differences(patch, axis, &slope, &bends[axis]);
        if (slope.low >= 0 || slope.high <= 0) {
            keep_face(patch, axis, slope.low < 0);
            return true;
        }
    }
    return false;
}

/* The axis along which the coefficients stray most from the polynomial. */
static int most_bent(const spl_patch *patch, const spl_interval *bends) {
    int chosen = 0;
    double widest = -1;
    for (int axis = 0; axis < patch->axes; axis++) {
        if (patch->degree[axis] > 0 && patch->degree[axis] * spl_magnitude(bends[axis]) > widest) {
            widest = patch->degree[axis] * spl_magnitude(bends[axis]);
            chosen = axis;
        }
    }
    return chosen;
}

static spl_status search_box(spl_context *ctx, search *self, spl_patch *patch, int depth) {
    size_t count = spl_patch_size(patch), lowest = lowest_of(patch->points, count);
    if (self->stop || patch->points[lowest] >= 0) {
        return SPL_OK;
    }
    if (depth > self->deepest && depth < MAX_DEPTH) {
        self->halved[self->deepest = depth] = 0;
    }
    double at[SPL_MAX_AXES];
    spl_coefficient_place(patch, lowest, at);
    if (is_corner(patch, at) || depth == MAX_DEPTH || self->halved[depth] == self->crowd) {
        return self->plan->try_from(ctx, self->plan->data, at, &self->stop);
    }
    spl_interval bends[SPL_MAX_AXES];
    if (reduce(patch, bends)) {
        return search_box(ctx, self, patch, depth);
    }
    int axis = most_bent(patch, bends);
    if (spl_spend(ctx, (double)count * (6 * patch->axes + patch->degree[axis]) + 100)) {
        return spl_failure(ctx);
    }
    if (holds(patch, self->plan->minimum) && is_convex(patch, bends)) {
        return SPL_OK;
    }
    double middle = spl_interval_at(patch->box[axis], 0.5);
    if (middle == patch->box[axis].low || middle == patch->box[axis].high) {
        return self->plan->try_from(ctx, self->plan->data, at, &self->stop);
    }
    self->halved[depth]++;
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, spl_patch_size(patch));
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch upper;
    spl_patch_split(patch, axis, middle, room, &upper);
    bool upper_first = at[axis] > middle;
    if (search_box(ctx, self, upper_first ? &upper : patch, depth + 1) ||
        search_box(ctx, self, upper_first ? patch : &upper, depth + 1)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_find_undercut(spl_context *ctx, const spl_undercut *plan, spl_patch *patch) {
    search self; /* its counts are many, and set as they are reached */
    self.plan = plan;
    self.stop = false;
    self.crowd = CROWD * patch->axes;
    self.deepest = -1;
    return search_box(ctx, &self, patch, 0);
}
