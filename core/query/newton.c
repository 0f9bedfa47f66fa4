/* The Gauss-Newton method within a box. Steps are taken even if they raise the residual, as they must in the curved
 * valley of a multiple root; only when that fails repeatedly are they damped, after Levenberg and Marquardt. */
#include "query/dense.h"
#include "query/local.h"

#include <float.h>
#include <string.h>

enum {
    MAX_STEPS = 100,
    FREE_FAILURES = 2,
    MAX_FAILURES = 5,
};

spl_status spl_local_load(spl_context *ctx, const spl_system *system, size_t cell, spl_local *out) {
    spl_equations equations = {0};
    if (system->equations(ctx, system->data, cell, &equations)) {
        return spl_failure(ctx);
    }
    if (equations.patch.dimension > SPL_MAX_EQUATIONS) {
        return SPL_REFUSE(ctx, "too_many_equations", "", "this makes %d equations; the most is %d",
                          equations.patch.dimension, SPL_MAX_EQUATIONS);
    }
    out->cell = cell;
    out->patch = equations.patch;
    for (int axis = 0; axis < system->axes; axis++) {
        out->box[axis] = equations.patch.box[axis];
        out->patch.box[axis] = SPL_UNIT_INTERVAL;
    }
    for (int i = 0; i < equations.patch.dimension; i++) {
        double noise = spl_greater(equations.noise[i], DBL_MIN);
        out->scale[i] = 1 / spl_greater(equations.tolerance, noise);
        out->noise[i] = spl_greater(noise * out->scale[i], DBL_MIN);
    }
    return SPL_OK;
}

void spl_local_exact(const spl_local *local, spl_local *out) {
    *out = *local;
    for (int i = 0; i < local->patch.dimension; i++) {
        out->scale[i] = spl_lesser(local->scale[i] / local->noise[i], 1 / DBL_MIN);
        out->noise[i] = 1;
    }
}

typedef struct iterate {
    double at[SPL_MAX_AXES];
    double squares;  /* the sum of the squared values */
    double residual; /* less what the rounding of `at` accounts for */
    double steepest;
    double jet[(1 + SPL_MAX_AXES) * (SPL_MAX_EQUATIONS + 1)];
} iterate;

/* Of rational equations it takes the numerators, whose zeros are the same and whose slopes are tamer. */
static void measure(const spl_local *local, iterate *point) {
    spl_patch numerators = local->patch;
    int width = numerators.dimension = spl_patch_width(&local->patch), equations = local->patch.dimension;
    numerators.rational = false;
    spl_patch_evaluate(&numerators, point->at, 1, point->jet);
    double lightness = local->patch.rational ? 1 / point->jet[equations] : 1;
    point->squares = point->residual = point->steepest = 0;
    for (int i = 0; i < equations; i++) {
        double scale = local->scale[i] * lightness, value = point->jet[i] *= scale, rounding = 0;
        for (int axis = 0; axis < numerators.axes; axis++) {
            double slope = fabs(point->jet[(1 + axis) * width + i] *= scale);
            rounding += DBL_EPSILON * slope * point->at[axis];
            point->steepest = spl_greater(slope, point->steepest);
        }
        point->squares += value * value;
        point->residual = spl_greater(point->residual, fabs(value) - rounding);
    }
}

double spl_residual(const spl_local *local, const double *at) {
    iterate point;
    memcpy(point.at, at, (size_t)local->patch.axes * sizeof *at);
    measure(local, &point);
    return point.residual;
}

/* Solves for the axes that are not held, given the moves of those that are. */
static void solve_free(const spl_local *local, const iterate *from, const bool *held, double damping, double *move) {
    int axes = local->patch.axes, width = spl_patch_width(&local->patch);
    double solution[SPL_MAX_AXES];
    spl_fit fit;
    spl_fit_start(&fit, axes, damping * from->steepest);
    for (int i = 0; i < local->patch.dimension; i++) {
        double equation[SPL_MAX_AXES + 1];
        equation[axes] = -from->jet[i];
        for (int axis = 0; axis < axes; axis++) {
            double slope = from->jet[(1 + axis) * width + i];
            equation[axis] = held[axis] ? 0 : slope;
            equation[axes] -= held[axis] ? slope * move[axis] : 0;
        }
        spl_fit_add(&fit, equation);
    }
    spl_fit_solve(&fit, solution);
    for (int axis = 0; axis < axes; axis++) {
        move[axis] = held[axis] ? move[axis] : solution[axis];
    }
}

/* The axis that meets its bound first along a move, or -1. */
static int first_blocked(int axes, const spl_interval *bounds, const double *at, const bool *held, const double *move) {
    int blocked = -1;
    double soonest = 1;
    for (int axis = 0; axis < axes; axis++) {
        double room = move[axis] > 0 ? bounds[axis].high - at[axis] : at[axis] - bounds[axis].low;
        if (!held[axis] && room < soonest * fabs(move[axis])) {
            soonest = room / fabs(move[axis]);
            blocked = axis;
        }
    }
    return blocked;
}

/* Returns whether the step is larger than rounding. */
static bool take_step(const spl_local *local, const spl_interval *bounds, double damping, iterate *point) {
    int axes = local->patch.axes;
    bool held[SPL_MAX_AXES], moved = false;
    double move[SPL_MAX_AXES] = {0};
    for (int axis = 0; axis < axes; axis++) {
        held[axis] = bounds[axis].low == bounds[axis].high;
    }
    for (;;) {
        solve_free(local, point, held, damping, move);
        int axis = first_blocked(axes, bounds, point->at, held, move);
        if (axis < 0) {
            break;
        }
        held[axis] = true;
        move[axis] = (move[axis] > 0 ? bounds[axis].high : bounds[axis].low) - point->at[axis];
    }
    for (int axis = 0; axis < axes; axis++) {
        moved |= fabs(move[axis]) > DBL_EPSILON * point->at[axis];
        point->at[axis] = spl_clamp(point->at[axis] + move[axis], bounds[axis]);
    }
    return moved;
}

spl_status spl_settle(spl_context *ctx, const spl_local *local, const spl_interval *bounds, double *at,
                      double *residual) {
    int axes = local->patch.axes, failures = 0;
    double work = (double)spl_patch_size(&local->patch) * 4 + 200, least = INFINITY, damping = 1e-13;
    iterate point;
    for (int axis = 0; axis < axes; axis++) {
        at[axis] = spl_clamp(at[axis], bounds[axis]);
    }
    memcpy(point.at, at, (size_t)axes * sizeof *at);
    *residual = INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
        measure(local, &point);
        failures += !(point.squares < 0.8 * least);
        if (point.squares < least) {
            least = point.squares;
            *residual = point.residual;
            memcpy(at, point.at, (size_t)axes * sizeof *at);
        } else if (failures > FREE_FAILURES) {
            damping = spl_greater(damping * 100, 1e-3);
            memcpy(point.at, at, (size_t)axes * sizeof *at);
            measure(local, &point);
        }
        if (spl_spend(ctx, work)) {
            return spl_failure(ctx);
        }
        bool at_rounding = failures > 0 && *residual <= local->noise[0] / 16;
        if (least == 0 || at_rounding || failures > MAX_FAILURES || !take_step(local, bounds, damping, &point)) {
            break;
        }
    }
    return SPL_OK;
}

spl_status spl_reaches(spl_context *ctx, const spl_local *local, const spl_interval *bounds, const double *at, int axis,
                       double target, double level, bool *reached) {
    *reached = false;
    if (target < bounds[axis].low || target > bounds[axis].high) {
        return SPL_OK;
    }
    spl_interval plane[SPL_MAX_AXES];
    double moved[SPL_MAX_AXES], residual = 0;
    memcpy(plane, bounds, (size_t)local->patch.axes * sizeof *plane);
    memcpy(moved, at, (size_t)local->patch.axes * sizeof *at);
    plane[axis] = (spl_interval){target, target};
    spl_status status = spl_settle(ctx, local, plane, moved, &residual);
    *reached = residual <= level;
    return status;
}

spl_status spl_continues(spl_context *ctx, const spl_local *local, const spl_interval *bounds, const double *at,
                         double step, double level, bool *reached) {
    *reached = false;
    for (int way = 0; way < 2 * local->patch.axes && !*reached; way++) {
        if (spl_reaches(ctx, local, bounds, at, way / 2, at[way / 2] + (way % 2 ? -step : step), level, reached)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
