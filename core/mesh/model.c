#include "mesh/model.h"

#include "evaluate/geometry.h"
#include "runtime/list.h"
#include "spline/binomial.h"
#include "spline/patch.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SLICE_SAMPLES = 256,
};

spl_status spl_refuse_resolution(spl_context *ctx) {
    return SPL_REFUSE(
        ctx, "tolerance_too_small", "/tolerance",
        "the spline changes by more than the tolerance between parameters that rounding cannot tell apart");
}

/* Where any kind of spline keeps its control points. */
typedef struct control_points {
    const double **points;
    int *dimension;
    size_t count;
} control_points;

static control_points points_of_tensor(spl_tensor *spline) {
    return (control_points){&spline->points, &spline->dimension, spl_tensor_point_count(spline)};
}

/* A slice gets its own copy of its tensor spline, so that the points can be replaced. */
static spl_status find_points(spl_context *ctx, spl_spline *spline, control_points *out) {
    if (spline->type == SPL_SIMPLEX) {
        spl_simplex *simplex = &spline->simplex;
        size_t count = (size_t)spl_binomial(simplex->degree + simplex->variables, simplex->variables);
        *out = (control_points){&simplex->points, &simplex->dimension, count};
    } else if (spline->type == SPL_DMS) {
        spl_dms *dms = &spline->dms;
        size_t count = dms->triangle_count * (size_t)spl_binomial(dms->degree + 2, 2);
        *out = (control_points){&dms->points, &dms->dimension, count};
    } else if (spline->type == SPL_SLICE) {
        spl_tensor *copy = spl_duplicate(ctx, spline->slice.spline, 1, sizeof *copy);
        if (!copy) {
            return spl_failure(ctx);
        }
        spline->slice.spline = copy;
        *out = points_of_tensor(copy);
    } else {
        *out = points_of_tensor(&spline->tensor);
    }
    return SPL_OK;
}

static spl_status lift_into_space(spl_context *ctx, control_points net) {
    double *lifted = SPL_NEW_ZEROED(ctx, double, 3 * net.count);
    if (!lifted) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < net.count; i++) {
        memcpy(lifted + 3 * i, *net.points + 2 * i, 2 * sizeof *lifted);
    }
    *net.points = lifted;
    *net.dimension = 3;
    return SPL_OK;
}

static double diagonal_of(const spl_interval *bounds, int dimension) {
    double diagonal = 0;
    for (int k = 0; k < dimension; k++) {
        diagonal = hypot(diagonal, bounds[k].high - bounds[k].low);
    }
    return diagonal;
}

static spl_status measure(spl_context *ctx, control_points net, spl_model *model) {
    spl_interval *bounds = SPL_NEW(ctx, spl_interval, (size_t)model->dimension);
    if (!bounds || spl_spend(ctx, (double)net.count * model->dimension)) {
        return spl_failure(ctx);
    }
    spl_points_bounds(*net.points, net.count, model->dimension, bounds);
    double reach = 0;
    for (int k = 0; k < model->dimension; k++) {
        reach = fmax(reach, fmax(-bounds[k].low, bounds[k].high));
    }
    model->bounds = bounds;
    model->size = diagonal_of(bounds, model->dimension);
    model->rounding = 8 * DBL_EPSILON * reach + 64 * DBL_EPSILON * model->size;
    return spl_require_finite(ctx, &model->size, 1);
}

static spl_status prepare(spl_context *ctx, const spl_spline *spline, spl_model *out) {
    *out = (spl_model){.spline = *spline, .variables = spl_spline_variables(spline)};
    control_points net;
    if (find_points(ctx, &out->spline, &net)) {
        return spl_failure(ctx);
    }
    out->dimension = *net.dimension;
    if (out->variables != 1 && out->variables != 2) {
        return SPL_REFUSE(ctx, "not_a_curve_or_surface", "",
                          "this spline has %d variables; only curves and surfaces have meshes, so take a slice of it",
                          out->variables);
    }
    if (out->variables == 2 && out->dimension != 2 && out->dimension != 3) {
        return SPL_REFUSE(ctx, "dimension_mismatch", "",
                          "the points of this surface have the dimension %d; a mesh needs 2 or 3", out->dimension);
    }
    if (measure(ctx, net, out)) {
        return spl_failure(ctx);
    }
    return out->variables == 2 && out->dimension == 2 ? lift_into_space(ctx, net) : SPL_OK;
}

spl_status spl_blame_model(spl_context *ctx, size_t index) {
    if (ctx->error.status == SPL_INVALID && strcmp(ctx->error.pointer, "/tolerance") != 0) {
        ctx->error.pointer[0] = '\0';
        spl_prefix_error(ctx, SPL_TEXT("/splines/%zu", index));
    }
    return spl_failure(ctx);
}

/* A slice may be a small part of its spline, whose control points then say little of its size. Samples do. */
static spl_status visible_bounds(spl_context *ctx, const spl_model *model, const spl_interval **out) {
    *out = model->bounds;
    if (model->spline.type != SPL_SLICE) {
        return SPL_OK;
    }
    spl_sampler sampler;
    spl_interval *bounds = SPL_NEW(ctx, spl_interval, (size_t)model->dimension + 1);
    if (!bounds || spl_sampler_make(ctx, &model->spline, SLICE_SAMPLES, &sampler)) {
        return spl_failure(ctx);
    }
    double at[2 * SLICE_SAMPLES];
    size_t count = 0;
    for (int i = 0; i < SLICE_SAMPLES; i++) {
        double *next = at + count * (size_t)model->variables;
        for (int v = 0; v < model->variables; v++) {
            next[v] = spl_interval_at(sampler.box[v], v == 0 ? i / (SLICE_SAMPLES - 1.0) : i % 16 / 15.0);
        }
        count += sampler.contains(&sampler, next);
    }
    spl_values values;
    if (count < SLICE_SAMPLES / 16) {
        return SPL_OK;
    }
    if (spl_evaluate_sampler(ctx, &sampler, &(spl_evaluate_options){.at = at, .count = count}, &values)) {
        return spl_failure(ctx);
    }
    spl_points_bounds(values.points, count, values.dimension, bounds);
    *out = diagonal_of(bounds, model->dimension) > 1e-6 * model->size ? bounds : model->bounds;
    return SPL_OK;
}

spl_status spl_models_prepare(spl_context *ctx, const spl_spline *splines, size_t count, spl_model **out,
                              double *size) {
    spl_model *models = *out = SPL_NEW(ctx, spl_model, count);
    if (!models) {
        return spl_failure(ctx);
    }
    spl_list all = SPL_LIST_OF(spl_interval);
    for (size_t i = 0; i < count; i++) {
        const spl_interval *own = NULL;
        if (prepare(ctx, &splines[i], &models[i]) || visible_bounds(ctx, &models[i], &own)) {
            return spl_blame_model(ctx, i);
        }
        size_t known = all.count, dimension = (size_t)models[i].dimension;
        if (dimension > known && spl_list_append(ctx, &all, own + known, dimension - known)) {
            return spl_failure(ctx);
        }
        spl_interval *bounds = all.items;
        for (size_t k = 0; k < dimension; k++) {
            bounds[k].low = fmin(bounds[k].low, own[k].low);
            bounds[k].high = fmax(bounds[k].high, own[k].high);
        }
    }
    *size = diagonal_of(all.items, (int)all.count);
    spl_list_free(ctx, &all);
    return spl_require_finite(ctx, size, 1);
}
