#include "api/operation.h"

api_handler api_run_evaluate;

static spl_status read_grid(spl_context *ctx, const api_value *value, int variables, spl_numbers *grid) {
    api_list axes;
    if (api_read_per_axis(ctx, value, variables, &axes)) {
        return spl_failure(ctx);
    }
    for (int v = 0; v < variables; v++) {
        const api_value *axis = &axes.items[v];
        grid[v] = (spl_numbers){0};
        if (axis->kind == API_NUMBER ? api_read_size(ctx, axis, 1, &grid[v].count)
                                     : api_read_numbers(ctx, axis, &grid[v])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status read_parameters(spl_context *ctx, const api_value *request, int variables, spl_numbers *grid,
                                  spl_evaluate_options *options) {
    int which = 0;
    if (api_one_of(ctx, request, "at grid", &which)) {
        return spl_failure(ctx);
    }
    if (which == 1) {
        options->grid = grid;
        return read_grid(ctx, api_field(request, "grid"), variables, grid);
    }
    api_points at = {0};
    if (api_read_points(ctx, api_field(request, "at"), variables, &at)) {
        return spl_failure(ctx);
    }
    options->at = at.values;
    options->count = at.count;
    return SPL_OK;
}

static spl_status read_derivatives(spl_context *ctx, const api_value *value, int variables,
                                   spl_evaluate_options *options) {
    api_list list = {0};
    int *orders = api_read_list(ctx, value, &list) ? NULL : spl_allocate(ctx, list.count, variables * sizeof(int));
    if (!orders) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < list.count; k++) {
        if (api_read_axis_ints(ctx, &list.items[k], variables, 0, SPL_MAX_DEGREE, orders + k * (size_t)variables) ||
            spl_spend(ctx, 100)) {
            return spl_failure(ctx);
        }
    }
    options->derivatives = orders;
    options->derivative_count = list.count;
    return SPL_OK;
}

/* How the parameters are nested. */
typedef struct layout {
    int rank;
    size_t shape[API_MAX_RANK];
} layout;

static layout with_size(layout outer, size_t size) {
    outer.shape[outer.rank++] = size;
    return outer;
}

static void put_if_present(api_value *parent, const char *key, const double *values, layout nesting) {
    if (values) {
        api_put_bulk(parent, key, values, nesting.rank, nesting.shape);
    }
}

static void put_values(api_value *reply, const spl_evaluate_options *options, int variables, const spl_values *values) {
    layout scalars = {0};
    for (int v = 0; v < (options->grid ? variables : 1); v++) {
        scalars = with_size(scalars, options->grid ? options->grid[v].count : values->count);
    }
    size_t dimension = (size_t)values->dimension;
    layout points = with_size(scalars, dimension);
    put_if_present(reply, "points", values->points, points);
    if (values->derivatives) {
        layout derivatives = {1, {options->derivative_count}};
        for (int k = 0; k < points.rank; k++) {
            derivatives = with_size(derivatives, points.shape[k]);
        }
        put_if_present(reply, "derivatives", values->derivatives, derivatives);
    }
    put_if_present(reply, "normals", values->normals, points);
    put_if_present(reply, "tangents", values->tangents,
                   variables == 2 ? with_size(with_size(scalars, 2), dimension) : points);
    put_if_present(reply, "curvature", values->curvature, scalars);
    if (values->gaussian) {
        api_value *curvature = api_put_object(reply, "curvature");
        put_if_present(curvature, "gaussian", values->gaussian, scalars);
        put_if_present(curvature, "mean", values->mean, scalars);
        put_if_present(curvature, "principal", values->principal, with_size(scalars, 2));
    }
}

spl_status api_run_evaluate(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline spline;
    if (api_check_keys(ctx, request, "spline", "at grid derivatives normals tangents curvature extrapolate") ||
        api_read_spline(ctx, api_field(request, "spline"), API_ANY_TYPE, &spline)) {
        return spl_failure(ctx);
    }
    int variables = spl_spline_variables(&spline);
    spl_numbers grid[SPL_MAX_AXES];
    spl_evaluate_options options = {0};
    if (read_parameters(ctx, request, variables, grid, &options) ||
        read_derivatives(ctx, api_field(request, "derivatives"), variables, &options) ||
        api_read_bool(ctx, api_field(request, "normals"), &options.normals) ||
        api_read_bool(ctx, api_field(request, "tangents"), &options.tangents) ||
        api_read_bool(ctx, api_field(request, "curvature"), &options.curvature) ||
        api_read_bool(ctx, api_field(request, "extrapolate"), &options.extrapolate)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_values values;
    if (spl_evaluate(ctx, &spline, &options, &values)) {
        return spl_failure(ctx);
    }
    put_values(call->reply, &options, variables, &values);
    if (api_field(request, "derivatives") && options.derivative_count == 0) {
        api_put_list(call->reply, "derivatives");
    }
    return SPL_OK;
}
