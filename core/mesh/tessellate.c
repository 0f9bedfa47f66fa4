/* Checks and measures the splines, settles the tolerance, and meshes them side by side. */
#include "mesh/model.h"
#include "runtime/list.h"
#include "runtime/parallel.h"
#include "spline/binomial.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define DEFAULT_TOLERANCE 1e-3 /* of the size */

/* However large the tolerance, a mesh stays within this share of its spline's size, and so keeps its topology. */
#define COARSEST_TOLERANCE 0.1

/* A tolerance must be this many times the rounding of the points. */
#define FINEST_TOLERANCE 32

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
    if (spline->type != SPL_TENSOR) {
        return SPL_REFUSE(ctx, "unsupported_type", "", "only tensor splines have meshes");
    }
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

/* An error about a spline, and not about the tolerance or the result, points at that spline. */
static spl_status blame_spline(spl_context *ctx, size_t index) {
    if (ctx->error.status == SPL_INVALID && strcmp(ctx->error.pointer, "/tolerance") != 0) {
        ctx->error.pointer[0] = '\0';
        spl_prefix_error(ctx, SPL_TEXT("/splines/%zu", index));
    }
    return spl_failure(ctx);
}

spl_status spl_models_prepare(spl_context *ctx, const spl_spline *splines, size_t count, spl_model **out,
                              double *size) {
    spl_model *models = *out = SPL_NEW(ctx, spl_model, count);
    if (!models) {
        return spl_failure(ctx);
    }
    spl_list all = SPL_LIST_OF(spl_interval);
    for (size_t i = 0; i < count; i++) {
        if (prepare(ctx, &splines[i], &models[i])) {
            return blame_spline(ctx, i);
        }
        size_t known = all.count, dimension = (size_t)models[i].dimension;
        if (dimension > known && spl_list_append(ctx, &all, models[i].bounds + known, dimension - known)) {
            return spl_failure(ctx);
        }
        spl_interval *bounds = all.items;
        for (size_t k = 0; k < dimension; k++) {
            bounds[k].low = fmin(bounds[k].low, models[i].bounds[k].low);
            bounds[k].high = fmax(bounds[k].high, models[i].bounds[k].high);
        }
    }
    *size = diagonal_of(all.items, (int)all.count);
    spl_list_free(ctx, &all);
    return spl_require_finite(ctx, size, 1);
}

typedef struct meshing {
    const spl_model *models;
    spl_precision precision;
    spl_mesh *meshes;
} meshing;

static spl_status mesh_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const meshing *self = data;
    for (size_t i = begin; i < end; i++) {
        const spl_model *model = &self->models[i];
        spl_precision precision = self->precision;
        precision.tolerance = fmax(fmin(precision.tolerance, COARSEST_TOLERANCE * model->size),
                                   fmax(FINEST_TOLERANCE * model->rounding, DBL_MIN));
        if ((model->variables == 1 ? spl_mesh_curve : spl_mesh_surface)(ctx, model, precision, &self->meshes[i])) {
            return blame_spline(ctx, i);
        }
        self->meshes[i].tolerance = fmax(self->precision.tolerance, precision.tolerance);
    }
    return SPL_OK;
}

spl_status spl_models_mesh(spl_context *ctx, const spl_model *models, size_t count, spl_precision precision,
                           spl_mesh *meshes) {
    if (spl_parallel_for(ctx, count, SPL_TASK_WORK, mesh_range, &(meshing){models, precision, meshes})) {
        return spl_failure(ctx);
    }
    double numbers = 0;
    for (const spl_mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        numbers += (double)mesh->vertex_count * (mesh->variables + mesh->dimension + (mesh->normals ? 3 : 0)) +
                   3 * (double)mesh->triangle_count;
    }
    return spl_admit(ctx, numbers, 0);
}

static spl_status check_options(spl_context *ctx, const spl_mesh_options *options, const spl_model *models,
                                size_t count) {
    if (!(options->angle >= 0 && options->angle <= 180)) {
        return SPL_REFUSE(ctx, "out_of_range", "/angle", "the angle is %s degrees; it must be above 0, and at most 180",
                          SPL_NUMBER(options->angle));
    }
    for (size_t i = 0; i < count && options->tolerance != 0; i++) {
        double least = FINEST_TOLERANCE * models[i].rounding;
        if (!(options->tolerance >= least)) {
            return SPL_REFUSE(ctx, "tolerance_too_small", "/tolerance",
                              "the tolerance %s is lost in the rounding of these points; it must be at least %.2g",
                              SPL_NUMBER(options->tolerance), 1.1 * least);
        }
    }
    return SPL_OK;
}

spl_status spl_tessellate(spl_context *ctx, const spl_spline *splines, size_t count, const spl_mesh_options *options,
                          spl_mesh *meshes) {
    spl_mesh_options chosen = options ? *options : (spl_mesh_options){0};
    spl_mark mark = spl_take_mark(ctx);
    spl_model *models = NULL;
    double size = 0;
    if (spl_models_prepare(ctx, splines, count, &models, &size) || check_options(ctx, &chosen, models, count)) {
        return spl_failure(ctx);
    }
    spl_precision precision = {chosen.tolerance > 0 ? chosen.tolerance : DEFAULT_TOLERANCE * size,
                               chosen.angle * (M_PI / 180)};
    if (spl_models_mesh(ctx, models, count, precision, meshes)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
