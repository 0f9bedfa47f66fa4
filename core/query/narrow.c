/* The equations are combined so that each follows one axis, as far as their mean Jacobian allows; then the convex hull
 * of each lies between two close planes, which cut the box down. After Mourrain and Pavone, "Subdivision methods for
 * solving polynomial equations". Slopes here are per side of the box. */
#include "query/narrow.h"

#include "query/dense.h"

#include <float.h>

#define DOMINANCE 0.9   /* the share of a diagonal slope that the others may take */
#define MINOR_SLOPE 0.1 /* an axis along which every equation varies less than this, relatively, is not halved */

/* One equation after preconditioning. */
typedef struct enclosure {
    double tolerance, noise;
    spl_interval offset; /* of the equation from its linear part */
    spl_interval slope[SPL_MAX_AXES];
    bool guides; /* its pivot outweighs that offset, so it can clear its column in other rows */
} enclosure;

typedef struct analysis {
    const spl_narrower *room;
    const spl_patch *patch;
    spl_interval weight;
    spl_dense linear;
    spl_elimination pivots;
    enclosure rows[SPL_MAX_EQUATIONS];
} analysis;

spl_status spl_narrower_make(spl_context *ctx, const spl_local *local, spl_narrower *out) {
    const spl_patch *patch = &local->patch;
    size_t count = spl_patch_point_count(patch), axes = (size_t)patch->axes, equations = (size_t)patch->dimension;
    double *room = spl_allocate(ctx, count, (axes + 2 * equations + 1) * sizeof *room);
    if (!room) {
        return spl_failure(ctx);
    }
    *out = (spl_narrower){.local = local,
                          .count = count,
                          .work = (double)(count * equations * (4 * axes + equations + 8)) + 200,
                          .offsets = room,
                          .given = room + axes * count,
                          .rows = room + (axes + equations) * count,
                          .rest = room + (axes + 2 * equations) * count};
    for (int axis = 0; axis < patch->axes; axis++) {
        size_t stride = spl_patch_stride(patch, axis) / (size_t)spl_patch_width(patch);
        int degree = patch->degree[axis];
        for (double *end = room + count; room < end;) {
            for (int i = 0; i <= degree; i++) {
                double offset = degree > 0 ? (double)i / degree - 0.5 : 0;
                out->squares[axis] += (double)stride * offset * offset;
                for (size_t k = 0; k < stride; k++) {
                    *room++ = offset;
                }
            }
        }
    }
    return SPL_OK;
}

static spl_interval range_of(const double *values, size_t count) {
    spl_interval range = SPL_NO_INTERVAL;
    for (size_t i = 0; i < count; i++) {
        range = spl_including(range, values[i]);
    }
    return range;
}

static void add_multiple(double *restrict sum, double factor, const double *restrict values, size_t count) {
    for (size_t i = 0; factor != 0 && i < count; i++) {
        sum[i] += factor * values[i];
    }
}

static bool meets_zero(spl_interval range, double tolerance) {
    return range.low <= tolerance && range.high >= -tolerance;
}

static bool load(analysis *self) {
    const spl_narrower *room = self->room;
    const spl_patch *patch = self->patch;
    size_t count = room->count, width = (size_t)spl_patch_width(patch);
    self->weight = patch->rational ? SPL_NO_INTERVAL : spl_around(1, 0);
    for (size_t p = 0; patch->rational && p < count; p++) {
        self->weight = spl_including(self->weight, patch->points[p * width + width - 1]);
    }
    for (size_t i = 0; i < (size_t)patch->dimension; i++) {
        double *row = room->given + i * count;
        for (size_t p = 0; p < count; p++) {
            row[p] = patch->points[p * width + i] * room->local->scale[i] / self->weight.high;
        }
        if (!meets_zero(range_of(row, count), 1)) {
            return false;
        }
    }
    return true;
}

/* The least-squares plane through each equation's coefficients. */
static void fit_planes(analysis *self) {
    const spl_narrower *room = self->room;
    self->linear.rows = self->patch->dimension;
    self->linear.columns = self->patch->axes;
    for (int i = 0; i < self->linear.rows; i++) {
        for (int axis = 0; axis < self->linear.columns; axis++) {
            const double *row = room->given + i * room->count, *offsets = room->offsets + axis * room->count;
            double sum = 0;
            for (size_t p = 0; p < room->count; p++) {
                sum += (row[p] - row[0]) * offsets[p];
            }
            self->linear.at[i][axis] = room->squares[axis] > 0 ? sum / room->squares[axis] : 0;
        }
    }
}

static void substitute_back(analysis *self, int row) {
    spl_dense *linear = &self->linear, *combination = &self->pivots.combination;
    for (int below = row + 1; below < self->pivots.rank; below++) {
        if (self->rows[below].guides) {
            int column = self->pivots.column[below];
            double factor = -linear->at[row][column] / linear->at[below][column];
            add_multiple(linear->at[row], factor, linear->at[below], (size_t)linear->columns);
            add_multiple(combination->at[row], factor, combination->at[below], (size_t)linear->rows);
        }
    }
}

static bool enclose(analysis *self, int row) {
    const spl_narrower *room = self->room;
    size_t count = room->count;
    double *values = room->rows + row * count;
    enclosure *bound = &self->rows[row];
    bound->tolerance = bound->noise = 0;
    for (size_t p = 0; p < count; p++) {
        values[p] = 0;
    }
    for (int i = 0; i < self->linear.rows; i++) {
        double factor = self->pivots.combination.at[row][i];
        add_multiple(values, factor, room->given + i * count, count);
        bound->tolerance += fabs(factor);
        bound->noise += fabs(factor) * room->local->noise[i];
    }
    if (!meets_zero(range_of(values, count), bound->tolerance)) {
        return false;
    }
    for (size_t p = 0; p < count; p++) {
        room->rest[p] = values[p];
    }
    for (int axis = 0; axis < self->linear.columns; axis++) {
        add_multiple(room->rest, -self->linear.at[row][axis], room->offsets + axis * count, count);
    }
    bound->offset = range_of(room->rest, count);
    bound->guides = row < self->pivots.rank && spl_width(bound->offset) + 2 * bound->tolerance <
                                                   fabs(self->linear.at[row][self->pivots.column[row]]);
    return true;
}

/* Cuts `part`, in offsets from the middle of the box, to where the row's planes have zero between them. */
static bool clip(const analysis *self, int row, spl_interval *part) {
    const double *slope = self->linear.at[row];
    const enclosure *bound = &self->rows[row];
    spl_interval total = {bound->offset.low - bound->tolerance, bound->offset.high + bound->tolerance};
    for (int axis = 0; axis < self->linear.columns; axis++) {
        total.low += slope[axis] * (slope[axis] > 0 ? part[axis].low : part[axis].high);
        total.high += slope[axis] * (slope[axis] > 0 ? part[axis].high : part[axis].low);
    }
    if (!meets_zero(total, 0)) {
        return false;
    }
    for (int axis = 0; axis < self->linear.columns; axis++) {
        double steepness = fabs(slope[axis]);
        if (steepness > 0) {
            double up = (slope[axis] > 0 ? -total.low : total.high) / steepness;
            double down = (slope[axis] > 0 ? total.high : -total.low) / steepness;
            part[axis] = spl_overlap((spl_interval){part[axis].high - down, part[axis].low + up}, part[axis]);
        }
    }
    return true;
}

static void bound_slopes(analysis *self, int row) {
    size_t count = self->room->count, block = count;
    const double *values = self->room->rows + row * count;
    for (int axis = 0; axis < self->patch->axes; axis++) {
        int degree = self->patch->degree[axis];
        size_t stride = block / ((size_t)degree + 1);
        spl_interval range = degree > 0 ? SPL_NO_INTERVAL : spl_around(0, 0);
        for (size_t start = 0; start < count; start += block) {
            for (size_t p = start; p + stride < start + block; p++) {
                range = spl_including(range, values[p + stride] - values[p]);
            }
        }
        self->rows[row].slope[axis] = (spl_interval){degree * range.low, degree * range.high};
        block = stride;
    }
}

/* The least steepness of a row along its pivot's axis, beyond what rounding could feign. */
static double sure_slope(const analysis *self, int row) {
    int axis = self->pivots.column[row];
    spl_interval slope = self->rows[row].slope[axis];
    return spl_greater(slope.low, -slope.high) - self->rows[row].noise * spl_width(self->patch->box[axis]);
}

/* Every Jacobian in the box is regular if their comparison matrix has positive pivots; its inverse bounds theirs. */
static void test_uniqueness(const analysis *self, spl_narrowing *out) {
    int axes = self->patch->axes;
    double matrix[SPL_MAX_AXES][SPL_MAX_AXES + 1];
    out->orientation = 0;
    if (self->pivots.rank < axes) {
        return;
    }
    for (int i = 0; i < axes; i++) {
        for (int j = 0; j < axes; j++) {
            matrix[i][j] = -spl_magnitude(self->rows[i].slope[self->pivots.column[j]]);
        }
        matrix[i][i] = DOMINANCE * sure_slope(self, i);
        matrix[i][axes] = 2 * self->rows[i].tolerance;
        for (int k = 0; k < i; k++) {
            add_multiple(matrix[i] + k, -matrix[i][k] / matrix[k][k], matrix[k] + k, (size_t)(axes + 1 - k));
        }
        if (!(matrix[i][i] > 0)) {
            return;
        }
    }
    for (int i = axes - 1; i >= 0; i--) {
        for (int j = i + 1; j < axes; j++) {
            matrix[i][axes] -= matrix[i][j] * matrix[j][axes];
        }
        matrix[i][axes] /= matrix[i][i];
        out->blur[self->pivots.column[i]] = matrix[i][axes] * spl_width(self->patch->box[self->pivots.column[i]]);
    }
    out->orientation = self->linear.rows == axes ? self->pivots.sign : 1;
}

/* The longest side that some equation depends on, or -1. */
static int choose_axis(const analysis *self, const spl_interval *part) {
    int chosen = -1;
    for (int row = 0; row < self->linear.rows; row++) {
        const enclosure *bound = &self->rows[row];
        double steepest = 0;
        for (int axis = 0; axis < self->patch->axes; axis++) {
            steepest = spl_greater(steepest, spl_magnitude(bound->slope[axis]));
        }
        for (int axis = 0; axis < self->patch->axes; axis++) {
            double slope = spl_magnitude(bound->slope[axis]) * self->weight.high / self->weight.low;
            bool matters = spl_magnitude(bound->slope[axis]) >= MINOR_SLOPE * steepest && slope > bound->tolerance / 8;
            bool divisible = spl_width(part[axis]) > 16 * DBL_EPSILON * part[axis].high;
            if (matters && divisible && (chosen < 0 || spl_width(part[axis]) > spl_width(part[chosen]))) {
                chosen = axis;
            }
        }
    }
    return chosen;
}

/* From offsets to parameters, rounded outward. */
static spl_interval place_part(spl_interval part, spl_interval side) {
    double margin = 4 * DBL_EPSILON * side.high;
    spl_interval placed = {spl_interval_at(side, spl_lesser(part.low, part.high) + 0.5) - margin,
                           spl_interval_at(side, spl_greater(part.low, part.high) + 0.5) + margin};
    return spl_overlap(placed, side);
}

bool spl_narrow(const spl_narrower *narrower, const spl_patch *patch, spl_narrowing *out) {
    analysis self;
    self.room = narrower;
    self.patch = patch;
    if (!load(&self)) {
        return false;
    }
    fit_planes(&self);
    spl_eliminate(&self.linear, patch->axes, 0, &self.pivots);
    for (int axis = 0; axis < patch->axes; axis++) {
        out->part[axis] = spl_around(0, 0.5);
    }
    out->linear = true;
    for (int row = patch->dimension - 1; row >= 0; row--) {
        substitute_back(&self, row);
        if (!enclose(&self, row) || !clip(&self, row, out->part)) {
            return false;
        }
        out->linear &=
            spl_width(self.rows[row].offset) <= self.rows[row].tolerance * self.weight.low / self.weight.high;
    }
    for (int row = 0; row < patch->dimension; row++) {
        if (!clip(&self, row, out->part)) {
            return false;
        }
        bound_slopes(&self, row);
    }
    for (int axis = 0; axis < patch->axes; axis++) {
        out->part[axis] = place_part(out->part[axis], patch->box[axis]);
    }
    test_uniqueness(&self, out);
    out->axis = choose_axis(&self, out->part);
    out->linear |= out->axis < 0;
    return true;
}
