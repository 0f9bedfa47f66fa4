/* Settles the tolerance, and meshes the splines side by side. */
#include "mesh/model.h"
#include "runtime/parallel.h"

#include <float.h>
#include <math.h>

#define DEFAULT_TOLERANCE 1e-3 /* of the size */

/* However large the tolerance, a mesh stays within this share of its spline's size, and so keeps its topology. */
#define COARSEST_TOLERANCE 0.1

/* A tolerance must be this many times the rounding of the points. */
#define FINEST_TOLERANCE 32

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
            return spl_blame_model(ctx, i);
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
