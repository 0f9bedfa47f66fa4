/* Extrema of a scalar spline: two global minima, and the zeros of the gradient. */
#include "query/minimum.h"
#include "query/solver.h"
#include "spline/patch_product.h"

#include <float.h>

/* By kind, the share of a span within which a zero of the gradient lies on its knot. */
static const double BLUR[] = {[SPL_ZERO_SIMPLE] = 1e-9, [SPL_ZERO_TOUCHING] = 1e-6, [SPL_ZERO_REGION] = 2e-3};

#define MAX_NOISE_GAIN 1e3 /* uneven weights amplify rounding near a cell's faces only */

#define LOOSENING 1e4

typedef struct gradient_system {
    const spl_query_model *model;
    double slack; /* times the noise, the slope that counts as level */
} gradient_system;

/* Adds the numerator of one derivative, per side of the cell, to the gradient. */
static spl_status add_derivative(spl_context *ctx, const spl_patch *cell, int axis, double *room,
                                 const spl_patch *gradient) {
    spl_patch slope;
    spl_patch_derive(cell, axis, room, &slope);
    spl_coordinate sum = {gradient, axis};
    if (!cell->rational) {
        return spl_patch_add_product(ctx, 1, (spl_coordinate){&slope, 0}, (spl_coordinate){0}, sum);
    }
    if (spl_patch_add_product(ctx, 1, (spl_coordinate){&slope, 0}, (spl_coordinate){cell, 1}, sum)) {
        return spl_failure(ctx);
    }
    return spl_patch_add_product(ctx, -1, (spl_coordinate){&slope, 1}, (spl_coordinate){cell, 0}, sum);
}

static double noise_gain(const spl_patch *cell) {
    spl_interval weights = cell->rational ? SPL_NO_INTERVAL : spl_around(1, 0);
    for (size_t i = 1, size = spl_patch_size(cell); cell->rational && i < size; i += 2) {
        weights = spl_including(weights, cell->points[i]);
    }
    return spl_lesser(weights.high / weights.low, MAX_NOISE_GAIN);
}

/* Whether the coefficients rise or fall all the way along some axis, as they do in most cells. */
static bool is_monotone(const spl_patch *cell, const double *noise, double *room) {
    for (int axis = 0; !cell->rational && axis < cell->axes; axis++) {
        spl_patch slope;
        spl_interval range;
        spl_patch_derive(cell, axis, room, &slope);
        spl_patch_bounds(&slope, &range);
        if (range.low > noise[axis] || range.high < -noise[axis]) {
            return true;
        }
    }
    return false;
}

static spl_status gradient_equations(spl_context *ctx, const void *data, size_t index, spl_equations *out) {
    const gradient_system *self = data;
    const spl_query_model *model = self->model;
    double *room = SPL_NEW(ctx, double, 2 * model->cells.size);
    if (!room) {
        return spl_failure(ctx);
    }
    double *spare = room + model->cells.size;
    spl_patch cell, *gradient = &out->patch;
    spl_cells_extract(&model->cells, index, room, &cell);
    double noise = spl_model_noise(model, &cell, 0) * noise_gain(&cell) * self->slack;
    *gradient = cell;
    gradient->dimension = cell.axes;
    gradient->points = NULL;
    for (int axis = 0; axis < cell.axes; axis++) {
        cell.box[axis] = (spl_interval){0, 1};
        gradient->degree[axis] *= 1 + cell.rational;
        out->noise[axis] = noise * (1 + cell.degree[axis]);
    }
    if (is_monotone(&cell, out->noise, spare)) {
        return SPL_OK;
    }
    gradient->points = SPL_NEW_ZEROED(ctx, double, spl_patch_size(gradient));
    if (!gradient->points) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < cell.axes; axis++) {
        if (add_derivative(ctx, &cell, axis, spare, gradient)) {
            return spl_failure(ctx);
        }
    }
    spl_coordinate weight = {&cell, 1};
    return cell.rational ? spl_patch_add_product(ctx, 1, weight, weight, (spl_coordinate){gradient, cell.axes})
                         : SPL_OK;
}

/* The value and gradient at a point, from the cell that holds `inside`. */
static void sample(const spl_minimizer *room, const double *at, const double *inside, spl_patch *cell, double *jet) {
    spl_cells_extract(&room->model->cells, spl_cells_find(&room->model->cells, inside), room->cell, cell);
    spl_patch_evaluate(cell, at, 1, jet);
}

/* Whether the spline is level across a knot, from both sides: `before` is the span below it. */
static bool is_level_across(const spl_minimizer *room, const spl_zero *zero, int axis, size_t before) {
    const spl_cells *cells = &room->model->cells;
    double at[SPL_MAX_AXES], inside[SPL_MAX_AXES], jets[2][1 + SPL_MAX_AXES], allowed = 0;
    memcpy(at, zero->at, (size_t)cells->spline.axes * sizeof *at);
    memcpy(inside, at, (size_t)cells->spline.axes * sizeof *at);
    for (size_t side = 0; side < 2; side++) {
        const double *span = cells->breaks[axis] + (before + side) % cells->spans[axis];
        spl_patch cell;
        spl_interval range;
        inside[axis] = span[0];
        at[axis] = span[1 - side];
        sample(room, at, inside, &cell, jets[side]);
        spl_patch_bounds(&cell, &range);
        allowed += 100 * (spl_model_noise(room->model, &cell, 0) + BLUR[SPL_ZERO_SIMPLE] * spl_width(range));
        if (fabs(jets[side][1 + axis]) * (span[1] - span[0]) > allowed) {
            return false;
        }
    }
    return fabs(jets[0][0] - jets[1][0]) <= allowed;
}

/* A zero of one cell's gradient is no stationary point if it lies on the border, a crease or a jump. */
static bool is_stationary(const spl_minimizer *room, const spl_zero *zero) {
    const spl_cells *cells = &room->model->cells;
    size_t spans[SPL_MAX_AXES];
    double blur = BLUR[zero->kind];
    spl_cells_position(cells, spl_cells_find(cells, zero->at), spans);
    for (int face = 0; face < 2 * cells->spline.axes; face++) {
        int axis = face / 2, side = face % 2;
        const double *span = cells->breaks[axis] + spans[axis];
        spl_interval extent = zero->kind == SPL_ZERO_REGION ? zero->box[axis] : spl_around(zero->at[axis], 0);
        if (spl_magnitude((spl_interval){extent.low - span[side], extent.high - span[side]}) >
            blur * (span[1] - span[0])) {
            continue;
        }
        size_t before = (spans[axis] + cells->spans[axis] - 1 + (size_t)side) % cells->spans[axis];
        int multiplicity = spl_model_multiplicity_after(room->model, axis, before);
        bool smooth = multiplicity < cells->spline.axis[axis].degree;
        if (multiplicity == 0 || (!smooth && !is_level_across(room, zero, axis, before))) {
            return false;
        }
    }
    return true;
}

/* A ridge that is too nearly level for its stationary points to be told apart is taken as level. */
static spl_status solve_gradient(spl_context *ctx, const spl_query_model *model, double work, spl_zeros *out) {
    const spl_cells *cells = &model->cells;
    gradient_system gradient = {model, 1};
    spl_system system = {.axes = cells->spline.axes,
                         .cells = cells->count,
                         .work = work,
                         .equations = gradient_equations,
                         .data = &gradient};
    for (int axis = 0; axis < system.axes; axis++) {
        system.seam[axis] = cells->periodic[axis] ? spl_axis_domain(&cells->spline.axis[axis]) : system.seam[axis];
    }
    while (spl_solve(ctx, &system, out)) {
        if (strcmp(ctx->error.code, "ill_conditioned") != 0) {
            return spl_failure(ctx);
        }
        ctx->error.status = SPL_OK;
        gradient.slack *= LOOSENING;
    }
    return SPL_OK;
}

static spl_status find_stationary(spl_context *ctx, const spl_minimizer *room, double work, spl_extrema_result *out) {
    const spl_query_model *model = room->model;
    spl_zeros zeros;
    if (solve_gradient(ctx, model, work, &zeros) ||
        spl_admit(ctx, (double)zeros.count * (model->cells.spline.axes + 1), 0)) {
        return spl_failure(ctx);
    }
    out->critical = SPL_NEW(ctx, spl_extremum, zeros.count);
    out->regions = SPL_NEW(ctx, spl_extremum, zeros.count);
    if (!out->critical || !out->regions) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < zeros.count; i++) {
        const spl_zero *zero = &zeros.items[i];
        if (is_stationary(room, zero)) {
            bool region = zero->kind == SPL_ZERO_REGION;
            spl_patch cell;
            sample(room, zero->at, zero->at, &cell, room->jet);
            *(region ? &out->regions[out->region_count++] : &out->critical[out->critical_count++]) =
                (spl_extremum){zero->at, spl_model_coordinate(model, 0, room->jet[0]), region ? zero->box : NULL};
        }
        if (spl_spend(ctx, work)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status find_global(spl_context *ctx, const spl_minimizer *room, double sign, spl_extremum *out) {
    out->at = SPL_NEW(ctx, double, (size_t)room->model->cells.spline.axes);
    return out->at ? spl_minimize(ctx, room, (spl_objective){NULL, sign}, out->at, &out->value) : spl_failure(ctx);
}

/* Where the spline is flat to a high order, the gradient places an extremum better than the values do. */
static void prefer_critical(const spl_query_model *model, const spl_extrema_result *found, spl_extremum *global) {
    for (size_t i = 0; i < found->critical_count; i++) {
        if (fabs(found->critical[i].value - global->value) * model->scale <= 2 * DBL_EPSILON) {
            *global = found->critical[i];
            return;
        }
    }
}

spl_status spl_extrema(spl_context *ctx, const spl_tensor *spline, spl_extrema_result *out) {
    if (spline->dimension != 1) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "/spline",
                          "extrema needs a scalar spline, but its points have %d coordinates; multiply with the dot "
                          "product gives the height along a direction",
                          spline->dimension);
    }
    *out = (spl_extrema_result){0};
    spl_query_model model;
    spl_cell_tree tree;
    spl_minimizer room;
    if (spl_model_make(ctx, spline, NULL, &model)) {
        return spl_failure(ctx);
    }
    double size = (double)model.cells.size;
    double work = 4 * spl_cells_work(&model.cells) + 500 + (spline->weights ? size * size * spline->axes : 0);
    if (spl_admit(ctx, 0, work * (double)model.cells.count) || spl_cell_tree_build(ctx, &model.cells, &tree) ||
        spl_minimizer_make(ctx, &model, &tree, false, &room) || find_global(ctx, &room, 1, &out->minimum) ||
        find_global(ctx, &room, -1, &out->maximum) || find_stationary(ctx, &room, work, out)) {
        return spl_failure(ctx);
    }
    prefer_critical(&model, out, &out->minimum);
    prefer_critical(&model, out, &out->maximum);
    return SPL_OK;
}
