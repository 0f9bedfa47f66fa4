#include "api/splines/splines.h"

#include "dms/knots.h"

/* Scalar points may be bare numbers. */
static spl_status read_points(spl_context *ctx, const api_value *value, spl_dms *out) {
    api_array array = {0};
    size_t shape[] = {out->triangle_count, spl_dms_point_count(out->degree), API_ANY};
    if (api_read_array(ctx, value, &array) ||
        api_read_shaped(ctx, value, array.rank == 2 ? 2 : 3, shape, &out->points)) {
        return spl_failure(ctx);
    }
    size_t dimension = array.rank == 2 ? 1 : shape[2];
    if (dimension < 1 || dimension > SPL_MAX_DIMENSION) {
        return API_REFUSE(ctx, "out_of_range", value, "points must have from 1 to %d coordinates, not %zu",
                          SPL_MAX_DIMENSION, dimension);
    }
    out->dimension = (int)dimension;
    return SPL_OK;
}

spl_status api_decode_dms(spl_context *ctx, const api_value *object, spl_dms *out) {
    *out = (spl_dms){0};
    if (api_check_keys(ctx, object, "type degree knots triangles points", "") ||
        api_read_int(ctx, api_field(object, "degree"), 1, SPL_MAX_DMS_DEGREE, &out->degree)) {
        return spl_failure(ctx);
    }
    size_t knots[] = {API_ANY, (size_t)out->degree + 1, 2}, triangles[] = {API_ANY, 3};
    if (api_read_shaped(ctx, api_field(object, "knots"), 3, knots, &out->knots) ||
        api_read_indices(ctx, api_field(object, "triangles"), 2, triangles, knots[0], &out->triangles)) {
        return spl_failure(ctx);
    }
    out->vertex_count = knots[0];
    out->triangle_count = triangles[0];
    if (read_points(ctx, api_field(object, "points"), out)) {
        return spl_failure(ctx);
    }
    return spl_dms_check(ctx, out) ? api_blame(ctx, object) : SPL_OK;
}

void api_encode_dms(api_value *object, const spl_dms *spline) {
    api_put_number(object, "degree", spline->degree);
    api_put_array(object, "knots", spline->knots, API_SHAPE(spline->vertex_count, (size_t)spline->degree + 1, 2));
    api_put_indices(object, "triangles", spline->triangles, API_SHAPE(spline->triangle_count, 3));
    api_put_bulk(object, "points", spline->points,
                 API_SHAPE(spline->triangle_count, spl_dms_point_count(spline->degree), (size_t)spline->dimension));
}
