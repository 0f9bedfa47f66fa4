/* A spline made ready for meshing: checked and measured. */
#ifndef SPL_MESH_MODEL_H
#define SPL_MESH_MODEL_H

#include "runtime/context.h"

typedef struct spl_model {
    spl_spline spline; /* a surface has three coordinates */
    int variables;
    int dimension;              /* of the spline as given */
    const spl_interval *bounds; /* one for each of those coordinates */
    double size;                /* their diagonal */
    double rounding;            /* how far rounding may move a point */
} spl_model;

/* The share of the tolerance by which the expansion of a slice may miss it. */
#define SPL_EXPANSION_SHARE (1.0 / 32)

/* What a mesh must keep to. */
typedef struct spl_precision {
    double tolerance;
    double angle; /* in radians; 0 for any */
} spl_precision;

/* Prepares each spline, and finds the diagonal of the box around them all. */
spl_status spl_models_prepare(spl_context *ctx, const spl_spline *splines, size_t count, spl_model **out, double *size);

/* The arrays of the meshes are lists, so they outlast a parallel task. */
spl_status spl_models_mesh(spl_context *ctx, const spl_model *models, size_t count, spl_precision precision,
                           spl_mesh *meshes);
spl_status spl_mesh_curve(spl_context *ctx, const spl_model *model, spl_precision precision, spl_mesh *out);
spl_status spl_mesh_surface(spl_context *ctx, const spl_model *model, spl_precision precision, spl_mesh *out);

/* A curve as a tensor spline, and how far that may be from it. */
spl_status spl_model_curve(spl_context *ctx, const spl_model *model, spl_precision precision, spl_tensor *out,
                           double *approximation);

/* A length to divide by: the size, unless the model is next to nothing. */
static inline double spl_model_unit(const spl_model *model) {
    return model->size > 1e-300 ? model->size : 1e-300;
}

/* Points closer than this are one. */
static inline double spl_model_weld(const spl_model *model, spl_precision precision) {
    double share = 1e-9 * model->size, most = precision.tolerance / 64;
    return (share < most ? share : most) + model->rounding;
}

/* Where a spline may have a cusp or a fold, edges get no shorter than this for the sake of their normals. */
static inline double spl_model_grain(const spl_model *model) {
    return 1e-4 * model->size + 64 * model->rounding;
}

/* Points the recorded error at spline `index`, unless it is about the tolerance or a limit. */
spl_status spl_blame_model(spl_context *ctx, size_t index);

/* For a spline that changes faster than its parameters can tell apart. */
spl_status spl_refuse_resolution(spl_context *ctx);

#endif
