/* A piece of the composition has a high degree, but on a small box a low one is nearly as good. So the piece is cut
 * down to the fit's cells and loses degrees on the way, with the cost added to its error. On a cell, the Bézier points
 * of its difference from the fit bound the rest. */
#include "compose/degree.h"
#include "compose/proof.h"
#include "spline/patch_product.h"

#include <math.h>
#include <string.h>

/* Of the tolerance, for all lowering of degrees. */
#define SIMPLIFYING_SHARE 0.08

/* A lower bound on the weight where the model applies. */
static double least_weight(const spl_model *model) {
    const spl_patch *patch = &model->patch;
    if (!patch->rational) {
        return 1;
    }
    size_t size = spl_patch_size(patch), width = (size_t)spl_patch_width(patch);
    double least = INFINITY;
    for (size_t i = width - 1; i < size; i += width) {
        least = patch->points[i] < least ? patch->points[i] : least;
    }
    return fmax(least, model->least_weight);
}

spl_status spl_model_simplify(spl_context *ctx, const spl_proof *proof, spl_model *model, const int *least,
                              double share) {
    spl_mark mark = spl_take_mark(ctx);
    spl_patch *patch = &model->patch, lower;
    double *room = SPL_NEW(ctx, double, spl_patch_size(patch)), *own = patch->points;
    if (!room) {
        return spl_failure(ctx);
    }
    double budget = SIMPLIFYING_SHARE * fmin(proof->tolerance, proof->radius), weight = least_weight(model);
    for (int axis = 0; axis < patch->axes; axis++) {
        double most = model->error + (budget - model->error) * share / patch->axes;
        while (patch->degree[axis] > least[axis]) {
            if (spl_spend(ctx, 8.0 * (double)spl_patch_size(patch))) {
                return spl_failure(ctx);
            }
            spl_deviation moved = spl_patch_reduce(patch, axis, patch->points == own ? room : own, &lower);
            double error = model->error + (moved.point + 2 * proof->radius * moved.weight) / (weight - moved.weight);
            if (!(error <= most && moved.weight < weight)) {
                break;
            }
            *patch = lower;
            model->error = error;
            model->least_weight *= 1 - moved.weight / weight;
            weight -= moved.weight;
        }
    }
    if (patch->points != own) {
        patch->points = memcpy(own, room, spl_patch_size(patch) * sizeof *room);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

/* False if the piece answers for no part of the box. Arguments that stay in their spans need no more watching. */
static bool applies(spl_model *model) {
    for (int i = model->watched_count - 1; i >= 0; i--) {
        spl_watched *watched = &model->watched[i];
        spl_interval values;
        spl_patch_bounds(&watched->patch, &values);
        if (values.high < watched->span.low || values.low >= watched->span.high) {
            return false;
        }
        if (values.low >= watched->span.low && values.high <= watched->span.high) {
            *watched = model->watched[--model->watched_count];
        }
    }
    return true;
}

static spl_status split_patch(spl_context *ctx, spl_patch *patch, int variable, double at, spl_patch *upper) {
    size_t size = spl_patch_size(patch);
    double *room = SPL_NEW(ctx, double, size);
    if (!room || spl_spend(ctx, (double)size * (patch->degree[variable] + 2) + 100)) {
        return spl_failure(ctx);
    }
    spl_patch_split(patch, variable, at, room, upper);
    return SPL_OK;
}

static spl_status split_model(spl_context *ctx, spl_model *model, int variable, double at, spl_model *upper) {
    *upper = *model;
    upper->watched = spl_duplicate(ctx, model->watched, (size_t)model->watched_count, sizeof(spl_watched));
    if (!upper->watched || split_patch(ctx, &model->patch, variable, at, &upper->patch)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < model->watched_count; i++) {
        if (split_patch(ctx, &model->watched[i].patch, variable, at, &upper->watched[i].patch)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- On one cell of the fit */

static spl_status elevated_copy(spl_context *ctx, const spl_patch *patch, const int *degree, spl_patch *out) {
    *out = *patch;
    memcpy(out->degree, degree, sizeof out->degree);
    double *room = SPL_NEW(ctx, double, spl_patch_size(out));
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch_copy(patch, room, out);
    for (int l = out->axes - 1; l >= 0; l--) {
        while (out->degree[l] < degree[l]) {
            spl_patch_elevate(out, l);
        }
    }
    return spl_spend(ctx, 8.0 * (double)spl_patch_size(out));
}

static spl_status subtract(spl_context *ctx, const spl_patch *model, const spl_patch *fit, spl_patch *out) {
    int degree[SPL_MAX_AXES] = {0};
    for (int l = 0; l < model->axes; l++) {
        int higher = model->degree[l] > fit->degree[l] ? model->degree[l] : fit->degree[l];
        degree[l] = model->rational ? model->degree[l] + fit->degree[l] : higher;
    }
    spl_patch raised;
    if (elevated_copy(ctx, model, degree, out) || (!model->rational && elevated_copy(ctx, fit, degree, &raised))) {
        return spl_failure(ctx);
    }
    for (size_t i = 0, size = model->rational ? 0 : spl_patch_size(out); i < size; i++) {
        out->points[i] -= raised.points[i];
    }
    for (int c = 0; model->rational && c < model->dimension; c++) {
        if (spl_patch_add_product(ctx, -1, (spl_coordinate){fit, c}, (spl_coordinate){model, model->dimension},
                                  (spl_coordinate){out, c})) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* The length of the patch's longest point or, if some weight is not positive, a coarser bound on its values. */
static double largest_length(const spl_model *model) {
    const spl_patch *patch = &model->patch;
    const double *end = patch->points + spl_patch_size(patch);
    double plain = 0, weighted = 0;
    for (const double *point = patch->points; point < end; point += spl_patch_width(patch)) {
        double square = 0;
        for (int c = 0; c < patch->dimension; c++) {
            square += point[c] * point[c];
        }
        if (isnan(square)) {
            return INFINITY;
        }
        plain = square > plain ? square : plain;
        if (patch->rational) {
            double weight = point[patch->dimension];
            weighted = weight > 0 ? fmax(weighted, sqrt(square) / weight) : INFINITY;
        }
    }
    return patch->rational ? fmin(weighted, sqrt(plain) / model->least_weight) : sqrt(plain);
}

/* Raises `bound` to hold for a model of the difference; halving tightens the hull and sheds what other pieces serve. */
static spl_status bound_difference(spl_context *ctx, const spl_proof *proof, spl_model *model, int halvings,
                                   double *bound) {
    if (*bound > proof->tolerance || !applies(model)) {
        return SPL_OK;
    }
    int variables = model->patch.axes, variable = halvings % variables;
    spl_interval side = model->patch.box[variable];
    double own = model->error + largest_length(model), middle = spl_interval_at(side, 0.5);
    if (own <= proof->tolerance || halvings >= (variables > 2 ? 3 : 4) * variables || middle <= side.low ||
        middle >= side.high) {
        *bound = fmax(*bound, own);
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    spl_model upper;
    if (split_model(ctx, model, variable, middle, &upper) || bound_difference(ctx, proof, model, halvings + 1, bound) ||
        bound_difference(ctx, proof, &upper, halvings + 1, bound)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static void record(const spl_proof *proof, size_t cell, double bound) {
    if (bound > proof->tolerance) {
        size_t spans[SPL_MAX_AXES];
        spl_cells_position(&proof->fit, cell, spans);
        for (int l = 0; l < proof->fit.spline.axes; l++) {
            atomic_store_explicit(&proof->failed[l][spans[l]], true, memory_order_relaxed);
        }
        bound = INFINITY;
    }
    double known = atomic_load(proof->bound);
    while (bound > known && !atomic_compare_exchange_weak(proof->bound, &known, bound)) {
    }
}

static spl_status compare_on_cell(spl_context *ctx, const spl_proof *proof, const spl_model *model) {
    const spl_interval *box = model->patch.box;
    double *room = SPL_NEW(ctx, double, proof->fit.size), bound = 0;
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch fit;
    size_t cell = spl_cells_over(&proof->fit, box, room, &fit);
    spl_model difference = *model;
    if (subtract(ctx, &model->patch, &fit, &difference.patch) || bound_difference(ctx, proof, &difference, 0, &bound)) {
        return spl_failure(ctx);
    }
    record(proof, cell, bound);
    return SPL_OK;
}

/* ---- Down to the cells */

size_t spl_middle_knot(const spl_cells *fit, const spl_interval *box, int variable, double *knot) {
    ptrdiff_t first = spl_outer_find(fit, variable, box[variable].low) + 1;
    ptrdiff_t end = spl_outer_find(fit, variable, box[variable].high);
    end += fit->breaks[variable][end] < box[variable].high;
    *knot = fit->breaks[variable][(first + end) / 2];
    return (size_t)(end - first);
}

spl_status spl_model_compare(spl_context *ctx, const spl_proof *proof, spl_model *model) {
    if (!applies(model)) {
        return SPL_OK;
    }
    int chosen = 0, least[SPL_MAX_AXES] = {0};
    size_t most = 0;
    double at = 0;
    for (int l = 0; l < model->patch.axes; l++) {
        double knot = 0;
        size_t inside = spl_middle_knot(&proof->fit, model->patch.box, l, &knot);
        least[l] = model->patch.rational ? 0 : proof->fit.spline.axis[l].degree;
        if (inside > most) {
            most = inside;
            chosen = l;
            at = knot;
        }
    }
    spl_mark mark = spl_take_mark(ctx);
    spl_model upper;
    if (spl_model_simplify(ctx, proof, model, least, 0.25) ||
        (most == 0 ? compare_on_cell(ctx, proof, model)
                   : split_model(ctx, model, chosen, at, &upper) || spl_model_compare(ctx, proof, model) ||
                         spl_model_compare(ctx, proof, &upper))) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
