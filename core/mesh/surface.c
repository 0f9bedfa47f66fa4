/* Meshing a surface, step by step. */
#include "mesh/sheet.h"

enum {
    EXPECTED_VERTICES = 1024,
};

/* The power of two that brings a length between 1/2 and 1. */
static double unit_scale(double length) {
    int exponent = 0;
    frexp(length, &exponent);
    return ldexp(1, exponent < -1000 ? 1000 : -exponent);
}

static size_t expected_samples(const spl_spline *spline) {
    return EXPECTED_VERTICES * (spline->type == SPL_DMS ? spline->dms.triangle_count : 1);
}

static spl_status describe(spl_context *ctx, const spl_model *model, spl_precision precision, spl_surface *out) {
    const spl_spline *spline = &model->spline;
    double scale = unit_scale(model->size);
    *out = (spl_surface){.scale = scale,
                         .tolerance = scale * (precision.tolerance - model->rounding),
                         .rounding = scale * model->rounding,
                         .weld = scale * spl_model_weld(model, precision),
                         .grain = scale * spl_model_grain(model),
                         .angle = precision.angle};
    for (int k = 0; k < model->dimension; k++) {
        out->origin[k] = spl_interval_at(model->bounds[k], 0.5);
    }
    if (spl_sampler_make(ctx, spline, expected_samples(spline), &out->sampler)) {
        return spl_failure(ctx);
    }
    const spl_interval *box = out->sampler.box;
    out->stretch = (spl_uv){unit_scale(box[0].high - box[0].low), unit_scale(box[1].high - box[1].low)};
    switch (spline->type) {
    case SPL_SIMPLEX:
        return spl_surface_of_simplex(ctx, &spline->simplex, out);
    case SPL_SLICE:
        return spl_surface_of_slice(ctx, &spline->slice, out);
    case SPL_DMS:
        return spl_surface_of_dms(ctx, &spline->dms, out);
    default:
        return spl_surface_of_tensor(ctx, &spline->tensor, out);
    }
}

spl_status spl_mesh_surface(spl_context *ctx, const spl_model *model, spl_precision precision, spl_mesh *out) {
    spl_surface surface;
    spl_tiles tiles;
    if (describe(ctx, model, precision, &surface) || spl_tiles_make(ctx, &surface, &tiles)) {
        return spl_failure(ctx);
    }
    spl_sheet sheet = spl_sheet_empty(&surface, &tiles);
    if (spl_sheet_begin(ctx, &sheet) || spl_sheet_refine(ctx, &sheet)) {
        return spl_failure(ctx);
    }
    spl_tiles_free(ctx, &tiles);
    if (spl_sheet_export(ctx, &sheet, model->dimension, out)) {
        return spl_failure(ctx);
    }
    spl_sheet_free(ctx, &sheet);
    return SPL_OK;
}
