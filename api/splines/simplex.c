/* Bézier simplices and B-patches. */
#include "api/splines/simplex.h"

#include "simplex/lattice.h"

/* With one variable, a corner or a knot may be a bare number. */
static bool has_shape(const api_array *array, int rank, size_t variables) {
    return array->rank > 0 && array->shape[0] == variables + 1 &&
           (array->rank == rank ? array->shape[rank - 1] == variables : array->rank == rank - 1 && variables == 1);
}

spl_status api_read_simplex_basis(spl_context *ctx, const api_value *object, spl_simplex *spline) {
    int which = 0;
    api_array array;
    if (api_one_of(ctx, object, "domain knots", &which)) {
        return spl_failure(ctx);
    }
    const api_value *value = api_field(object, which == 0 ? "domain" : "knots");
    if (api_read_array(ctx, value, &array)) {
        return spl_failure(ctx);
    }
    if (spline->variables == 0) {
        size_t corners = array.rank > 0 ? array.shape[0] : 0;
        if (corners < 2 || corners > (size_t)ctx->limits.max_axes + 1) {
            return API_REFUSE(ctx, "axes_out_of_range", value, "a simplex has 2 to %d corners, not %zu",
                              ctx->limits.max_axes + 1, corners);
        }
        spline->variables = (int)corners - 1;
    }
    size_t variables = (size_t)spline->variables;
    if (which == 0) {
        spline->domain = array.values;
        spline->knots = NULL;
        return has_shape(&array, 2, variables)
                   ? SPL_OK
                   : API_REFUSE(ctx, "wrong_shape", value, "expected %zu corners of %zu coordinates each",
                                variables + 1, variables);
    }
    if (spline->degree > 0 && !(has_shape(&array, 3, variables) && array.shape[1] == (size_t)spline->degree)) {
        return API_REFUSE(ctx, "wrong_shape", value, "expected %zu clouds of %d knots, each of %zu coordinates",
                          variables + 1, spline->degree, variables);
    }
    return spl_simplex_set_knots(ctx, spline, array.values) ? api_blame(ctx, object) : SPL_OK;
}

static spl_status read_net(spl_context *ctx, const api_value *object, spl_simplex *spline) {
    const api_value *value = api_field(object, "points");
    api_points points;
    if (api_read_points(ctx, value, 0, &points)) {
        return spl_failure(ctx);
    }
    double wanted = spl_net_count(spline->variables, spline->degree);
    if ((double)points.count != wanted) {
        return API_REFUSE(ctx, "wrong_shape", value, "degree %d with %d corners takes %.15g points, not %zu",
                          spline->degree, spline->variables + 1, wanted, points.count);
    }
    spline->points = points.values;
    spline->dimension = points.dimension;
    return api_read_shaped(ctx, api_field(object, "weights"), 1, &points.count, &spline->weights);
}

spl_status api_decode_simplex(spl_context *ctx, const api_value *object, spl_simplex *out) {
    *out = (spl_simplex){0};
    if (api_check_keys(ctx, object, "type degree points", "domain knots weights") ||
        api_read_int(ctx, api_field(object, "degree"), 0, ctx->limits.max_degree, &out->degree) ||
        api_read_simplex_basis(ctx, object, out) || read_net(ctx, object, out)) {
        return spl_failure(ctx);
    }
    return spl_simplex_check(ctx, out) ? api_blame(ctx, object) : SPL_OK;
}

void api_encode_simplex(api_value *object, const spl_simplex *spline) {
    size_t variables = (size_t)spline->variables, count = spl_simplex_point_count(spline);
    api_put_number(object, "degree", spline->degree);
    if (spline->knots) {
        api_put_array(object, "knots", spline->knots, API_SHAPE(variables + 1, (size_t)spline->degree, variables));
    } else {
        api_put_array(object, "domain", spline->domain, API_SHAPE(variables + 1, variables));
    }
    api_put_bulk(object, "points", spline->points, API_SHAPE(count, (size_t)spline->dimension));
    if (spline->weights) {
        api_put_bulk(object, "weights", spline->weights, API_SHAPE(count));
    }
}
