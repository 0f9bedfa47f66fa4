/* Deflation. Rounding blurs a double root over the square root of the noise, but it is a simple root of another
 * system: the equations that have a pivot in the Jacobian, and the entries of the Jacobian that elimination leaves. */
#include "query/dense.h"
#include "query/local.h"
#include "spline/bernstein.h"

#include <string.h>

enum {
    MAX_STEPS = 60,
    MAX_FAILURES = 6,
};

#define SLOPE_NOISE 64.0 /* how much more a slope suffers from rounding than a value */

typedef struct deflation {
    const spl_local *local;
    int axes, equations, width;
    double *jet; /* of order 2, scaled */
    spl_dense jacobian;
    spl_elimination pivots;
} deflation;

static void linearize(deflation *self, const double *at, int rank) {
    spl_patch numerators = self->local->patch;
    numerators.dimension = self->width;
    numerators.rational = false;
    spl_patch_evaluate(&numerators, at, 2, self->jet);
    double weight = self->local->patch.rational ? self->jet[self->equations] : 1;
    self->jacobian.rows = self->equations;
    self->jacobian.columns = self->axes;
    for (int i = 0; i < self->equations; i++) {
        for (int term = 0; term < spl_jet_length(self->axes, 2); term++) {
            self->jet[term * self->width + i] *= self->local->scale[i] / weight;
        }
        for (int axis = 0; axis < self->axes; axis++) {
            self->jacobian.at[i][axis] = self->jet[(1 + axis) * self->width + i];
        }
    }
    spl_eliminate(&self->jacobian, rank, 0, &self->pivots);
}

/* One term of the jet of a row of the eliminated system. */
static double combined(const deflation *self, int row, int term) {
    double sum = 0;
    for (int i = 0; i < self->equations; i++) {
        sum += self->pivots.combination.at[row][i] * self->jet[term * self->width + i];
    }
    return sum;
}

static double along_row(const deflation *self, int row, const double *direction) {
    double sum = 0;
    for (int axis = 0; axis < self->axes; axis++) {
        sum += self->jacobian.at[row][axis] * direction[axis];
    }
    return sum;
}

/* The direction along a column without a pivot in which the rows with one stay constant. */
static void null_direction(const deflation *self, int column, double *direction) {
    memset(direction, 0, (size_t)self->axes * sizeof *direction);
    direction[column] = 1;
    for (int row = self->pivots.rank - 1; row >= 0; row--) {
        int axis = self->pivots.column[row];
        direction[axis] = -along_row(self, row, direction) / self->jacobian.at[row][axis];
    }
}

static void add_slope_equation(const deflation *self, int row, int column, spl_fit *fit) {
    double direction[SPL_MAX_AXES], equation[SPL_MAX_AXES + 1] = {0};
    null_direction(self, column, direction);
    for (int j = 0, term = 1 + self->axes; j < self->axes; j++) {
        for (int i = 0; i <= j; i++, term++) {
            double second = combined(self, row, term);
            equation[i] += second * direction[j];
            equation[j] += i < j ? second * direction[i] : 0;
        }
    }
    equation[self->axes] = -self->jacobian.at[row][column];
    spl_fit_add(fit, equation);
}

/* Writes Newton's step, and returns how far the Jacobian is from the rank, in units of its noise. */
static double deflated_step(const deflation *self, double *move) {
    double excess = 0;
    spl_fit fit;
    spl_fit_start(&fit, self->axes, self->local->noise[0]);
    for (int row = 0; row < self->pivots.rank; row++) {
        double equation[SPL_MAX_AXES + 1];
        memcpy(equation, self->jacobian.at[row], (size_t)self->axes * sizeof *equation);
        equation[self->axes] = -combined(self, row, 0);
        spl_fit_add(&fit, equation);
    }
    for (int row = self->pivots.rank; row < self->equations; row++) {
        double noise = 0;
        for (int i = 0; i < self->equations; i++) {
            noise += SLOPE_NOISE * fabs(self->pivots.combination.at[row][i]) * self->local->noise[i];
        }
        for (int place = self->pivots.rank; place < self->axes; place++) {
            add_slope_equation(self, row, self->pivots.column[place], &fit);
            excess = spl_greater(excess, fabs(self->jacobian.at[row][self->pivots.column[place]]) / noise);
        }
    }
    spl_fit_solve(&fit, move);
    return excess;
}

/* Back to where the rows with a pivot vanish. Beside a curved valley, the offset would swamp a root of higher order. */
static void return_to_valley(deflation *self, int rank, const spl_interval *bounds, double *at) {
    double move[SPL_MAX_AXES] = {0};
    linearize(self, at, rank);
    for (int row = self->pivots.rank - 1; row >= 0; row--) {
        int axis = self->pivots.column[row];
        move[axis] = -(combined(self, row, 0) + along_row(self, row, move)) / self->jacobian.at[row][axis];
        at[axis] = spl_clamp(at[axis] + move[axis], bounds[axis]);
    }
}

static spl_status try_rank(spl_context *ctx, deflation *self, int rank, const spl_interval *bounds, double *at,
                           bool *found) {
    size_t size = (size_t)self->axes * sizeof *at;
    double point[SPL_MAX_AXES], best[SPL_MAX_AXES], move[SPL_MAX_AXES], least = INFINITY, residual = 0;
    memcpy(point, at, size);
    for (int step = 0, failures = 0; step < MAX_STEPS && failures < MAX_FAILURES; step++) {
        return_to_valley(self, rank, bounds, point);
        linearize(self, point, rank);
        double excess = deflated_step(self, move);
        failures = excess < 0.9 * least ? 0 : failures + 1;
        if (excess <= least) {
            least = excess;
            memcpy(best, point, size);
        }
        for (int axis = 0; axis < self->axes; axis++) {
            point[axis] = spl_clamp(point[axis] + move[axis], bounds[axis]);
        }
        if (spl_spend(ctx, 16 * (double)spl_patch_size(&self->local->patch) + pow(self->axes, 4) * self->width)) {
            return spl_failure(ctx);
        }
    }
    if (!(least <= 1)) {
        return SPL_OK;
    }
    /* A near miss has all its residual in the last rows, so far. */
    spl_interval across[SPL_MAX_AXES];
    linearize(self, best, rank);
    for (int place = 0; place < self->axes; place++) {
        int axis = self->pivots.column[place];
        across[axis] = place < rank ? bounds[axis] : spl_around(best[axis], 0);
    }
    spl_status status = spl_settle(ctx, self->local, across, best, &residual);
    *found = residual <= 1;
    memcpy(at, best, *found ? size : 0);
    return status;
}

/* One equation in one variable can be followed to any multiplicity. */
static spl_status sharpen_scalar(spl_context *ctx, const spl_local *local, spl_interval bounds, double *at) {
    int degree = local->patch.degree[0], width = spl_patch_width(&local->patch), count = 0, inside = 0;
    double *coefficients = SPL_NEW(ctx, double, (size_t)degree + 1), lightest = INFINITY, root = 0;
    spl_root *roots = SPL_NEW(ctx, spl_root, (size_t)degree + 1);
    if (!coefficients || !roots) {
        return spl_failure(ctx);
    }
    for (int i = 0; i <= degree; i++) {
        coefficients[i] = local->patch.points[i * width] * local->scale[0];
        lightest = spl_lesser(lightest, local->patch.rational ? local->patch.points[i * width + 1] : 1);
    }
    if (spl_bernstein_roots(ctx, coefficients, degree, local->noise[0] * lightest, roots, &count)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < count; i++) {
        if (roots[i].at >= bounds.low && roots[i].at <= bounds.high) {
            root = roots[i].at;
            inside++;
        }
    }
    bool blurred = fabs(root - *at) > 1e-12 && spl_residual(local, at) <= local->noise[0];
    *at = inside == 1 && blurred ? root : *at;
    return SPL_OK;
}

spl_status spl_sharpen(spl_context *ctx, const spl_local *local, const spl_interval *bounds, double *at, bool *found) {
    deflation self = {.local = local,
                      .axes = local->patch.axes,
                      .equations = local->patch.dimension,
                      .width = spl_patch_width(&local->patch)};
    self.jet = SPL_NEW(ctx, double, (size_t)(spl_jet_length(self.axes, 2) * self.width));
    *found = false;
    if (!self.jet) {
        return spl_failure(ctx);
    }
    for (int rank = 0; rank < self.axes && rank < self.equations && !*found; rank++) {
        if (try_rank(ctx, &self, rank, bounds, at, found)) {
            return spl_failure(ctx);
        }
    }
    return *found && self.axes == 1 && self.equations == 1 ? sharpen_scalar(ctx, local, bounds[0], at) : SPL_OK;
}
