/* The equations are combined so that each follows one axis, as far as their mean Jacobian allows; then the convex hull
 * of each lies between two close planes, which cut the box down. After Mourrain and Pavone, "Subdivision methods for
 * solving polynomial equations". Slopes here are per side of the box. */
#include "query/narrow.h"

#include "query/dense.h"

#include <float.h>

enum {
    STEPS_PER_EQUATION = 3, /* of Gilbert's algorithm; more cost as much as they save */
};

#define DOMINANCE 0.9   /* the share of a diagonal slope that the others may take */
#define MINOR_SLOPE 0.1 /* an axis along which every equation varies less than this, relatively, is not halved */

/* One equation after preconditioning. */
typedef struct enclosure {
    double tolerance, noise;
    spl_interval values;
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

typedef struct lane_range {
    spl_vector low, high;
} lane_range;

SPL_INLINE lane_range no_range(void) {
    return (lane_range){spl_splat(INFINITY), spl_splat(-INFINITY)};
}

SPL_INLINE void include_where(lane_range *range, spl_mask wanted, spl_vector values) {
    range->low = spl_select(wanted & (values < range->low), values, range->low);
    range->high = spl_select(wanted & (values > range->high), values, range->high);
}

SPL_INLINE void include(lane_range *range, spl_vector values) {
    include_where(range, ~(spl_mask){0}, values);
}

SPL_INLINE spl_interval across_lanes(lane_range range) {
    spl_interval all = SPL_NO_INTERVAL;
    for (int lane = 0; lane < SPL_LANES; lane++) {
        all = spl_hull(all, (spl_interval){range.low[lane], range.high[lane]});
    }
    return all;
}

/* The sum of factors[i] times row i, at one place in the rows. */
SPL_INLINE spl_vector combine(const double *factors, int count, const double *rows, size_t pitch) {
    spl_vector sum = {0};
    for (int i = 0; i < count; i++, rows += pitch) {
        sum += factors[i] * spl_load(rows);
    }
    return sum;
}

static void add_multiple(double *sum, double factor, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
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
        double *row = room->given + i * room->pitch, scale = room->local->scale[i] / self->weight.high;
        spl_interval range = SPL_NO_INTERVAL;
        for (size_t p = 0; p < room->pitch; p++) {
            row[p] = patch->points[(p < count ? p * width : 0) + i] * scale;
            range = spl_including(range, row[p]);
        }
        if (!meets_zero(range, 1)) {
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
            const double *row = room->given + i * room->pitch, *offsets = room->offsets + axis * room->pitch;
            spl_vector sums = {0};
            for (size_t p = 0; p < room->pitch; p += SPL_LANES) {
                sums += (spl_load(row + p) - row[0]) * spl_load(offsets + p);
            }
            double sum = 0;
            for (int lane = 0; lane < SPL_LANES; lane++) {
                sum += sums[lane];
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
    const double *factors = self->pivots.combination.at[row];
    enclosure *bound = &self->rows[row];
    bound->tolerance = bound->noise = 0;
    for (int i = 0; i < self->linear.rows; i++) {
        bound->tolerance += fabs(factors[i]);
        bound->noise += fabs(factors[i]) * room->local->noise[i];
    }
    lane_range all = no_range(), offsets = no_range();
    for (size_t p = 0; p < room->pitch; p += SPL_LANES) {
        spl_vector values = combine(factors, self->linear.rows, room->given + p, room->pitch);
        spl_store(room->rows + row * room->pitch + p, values);
        include(&all, values);
        include(&offsets, values - combine(self->linear.at[row], self->linear.columns, room->offsets + p, room->pitch));
    }
    bound->values = across_lanes(all);
    bound->offset = across_lanes(offsets);
    bound->guides = row < self->pivots.rank && spl_width(bound->offset) + 2 * bound->tolerance <
                                                   fabs(self->linear.at[row][self->pivots.column[row]]);
    return meets_zero(bound->values, bound->tolerance);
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

/* The range of the differences between neighbours along an axis. */
static spl_interval bound_differences(const spl_narrower *room, const double *values, int axis, size_t stride) {
    const double *offsets = room->offsets + axis * room->pitch;
    lane_range lanes = no_range();
    size_t p = 0;
    for (; p + stride + SPL_LANES <= room->count; p += SPL_LANES) {
        include_where(&lanes, spl_load(offsets + p) < 0.5, spl_load(values + p + stride) - spl_load(values + p));
    }
    spl_interval range = p > 0 ? across_lanes(lanes) : SPL_NO_INTERVAL;
    for (; p + stride < room->count; p++) {
        range = offsets[p] < 0.5 ? spl_including(range, values[p + stride] - values[p]) : range;
    }
    return range;
}

static void bound_slopes(analysis *self, int row) {
    const double *values = self->room->rows + row * self->room->pitch;
    size_t stride = 1;
    for (int axis = self->patch->axes - 1; axis >= 0; axis--) {
        int degree = self->patch->degree[axis];
        spl_interval range = degree > 0 ? bound_differences(self->room, values, axis, stride) : spl_around(0, 0);
        self->rows[row].slope[axis] = (spl_interval){degree * range.low, degree * range.high};
        stride *= (size_t)degree + 1;
    }
}

/* The point of the preconditioned system that lies lowest along a direction. */
static size_t lowest_along(const analysis *self, const double *direction, double *height) {
    const spl_narrower *room = self->room;
    spl_vector least = spl_splat(INFINITY), places = {0};
    for (size_t p = 0; p < room->pitch; p += SPL_LANES) {
        spl_vector heights = combine(direction, self->linear.rows, room->rows + p, room->pitch);
        places = spl_select(heights < least, spl_splat((double)p), places);
        least = spl_select(heights < least, heights, least);
    }
    int lowest = 0;
    for (int lane = 1; lane < SPL_LANES; lane++) {
        lowest = least[lane] < least[lowest] ? lane : lowest;
    }
    *height = least[lowest];
    return (size_t)places[lowest] + (size_t)lowest;
}

/* With many equations the hull of the points often misses zero although no single coordinate shows it. Gilbert's
 * algorithm walks within the hull towards zero, and so finds a plane between them. */
static bool is_separated(const analysis *self) {
    int equations = self->linear.rows;
    double metric[SPL_MAX_EQUATIONS], near[SPL_MAX_EQUATIONS], direction[SPL_MAX_EQUATIONS], toward[SPL_MAX_EQUATIONS];
    for (int i = 0; i < equations; i++) {
        metric[i] = 1 / pow(spl_width(self->rows[i].values) + self->rows[i].tolerance, 2);
        near[i] = (self->rows[i].values.low + self->rows[i].values.high) / 2;
    }
    for (int step = 0; step < STEPS_PER_EQUATION * equations; step++) {
        double tolerance = 0, height = 0, gain = 0, square = 0;
        for (int i = 0; i < equations; i++) {
            direction[i] = metric[i] * near[i];
            tolerance += fabs(direction[i]) * self->rows[i].tolerance;
        }
        size_t lowest = lowest_along(self, direction, &height);
        if (height > tolerance) {
            return true;
        }
        for (int i = 0; i < equations; i++) {
            toward[i] = self->room->rows[i * self->room->pitch + lowest] - near[i];
            gain -= direction[i] * toward[i];
            square += metric[i] * toward[i] * toward[i];
        }
        add_multiple(near, spl_clamp(gain / square, SPL_UNIT_INTERVAL), toward, (size_t)equations);
    }
    return false;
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

bool SPL_KERNEL(spl_narrow)(const spl_narrower *narrower, const spl_patch *patch, spl_narrowing *out) {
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
    }
    if (patch->axes > 2 && is_separated(&self)) {
        return false;
    }
    for (int row = 0; row < patch->dimension; row++) {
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
