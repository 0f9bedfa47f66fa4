/* A tensor spline with some axes bound, as ordinary splines. */
#include "api/splines/slice.h"
#include "api/operation.h"

#include <limits.h>
#include <string.h>

api_handler api_run_slice;

/* In most CAD tools a slice is a cut by a plane in space. */
static spl_status refuse_planes(spl_context *ctx, const api_value *request) {
    static const char *const keys[] = {"plane",  "planes",  "normal", "level", "levels",
                                       "height", "heights", "origin", "z"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        const api_value *value = api_field(request, keys[i]);
        if (value) {
            return API_REFUSE(ctx, "unknown_field", value,
                              "slice binds a spline's parameters, and has no `%s`; to cut a surface with planes in "
                              "space, use contour with `normal` and `levels`",
                              keys[i]);
        }
    }
    return SPL_OK;
}

static void put_domain(api_value *parent, const spl_polytope *domain) {
    api_value *object = api_put_object(parent, "domain");
    size_t variables = (size_t)domain->variables;
    api_put_array(object, "halfspaces", domain->halfspaces, API_SHAPE(domain->halfspace_count, variables + 1));
    if (domain->vertex_count > 0) {
        api_put_array(object, "vertices", domain->vertices, API_SHAPE(domain->vertex_count, variables));
    }
}

static void put_result(api_value *reply, const spl_slice_result *result) {
    put_domain(reply, &result->domain);
    if (result->piece_count == 0) {
        api_put_tensor(reply, "spline", &result->spline);
    } else {
        api_value *pieces = api_put_list(reply, "pieces");
        for (size_t i = 0; i < result->piece_count; i++) {
            api_value *piece = api_put_object(pieces, NULL);
            put_domain(piece, &result->pieces[i].domain);
            api_put_tensor(piece, "spline", &result->pieces[i].spline);
        }
    }
    if (result->boundary) {
        api_value *boundary = api_put_list(reply, "boundary");
        for (size_t i = 0; i < result->domain.vertex_count; i++) {
            api_put_tensor(boundary, NULL, &result->boundary[i]);
        }
    }
    if (result->approximated) {
        api_put_number(reply, "max_error", result->max_error);
    }
}

/* A spline of type slice brings its own constraints. */
static spl_status read_slice(spl_context *ctx, const api_value *request, spl_spline *spline, spl_slice *out) {
    const api_value *sides = api_field(request, "sides"), *constraints = api_field(request, "constraints");
    if (api_read_spline(ctx, api_field(request, "spline"), API_TENSOR | API_SLICE, spline)) {
        return spl_failure(ctx);
    }
    if (spline->type == SPL_SLICE) {
        *out = spline->slice;
        return sides || constraints ? API_REFUSE(ctx, "conflicting_fields", sides ? sides : constraints,
                                                 "a spline of type slice has its constraints already; to bind more "
                                                 "axes, list them all with the tensor spline inside it")
                                    : SPL_OK;
    }
    int which = 0, count = 0;
    if (api_one_of(ctx, request, "constraints sides", &which) || api_read_int(ctx, sides, 3, INT_MAX, &count)) {
        return spl_failure(ctx);
    }
    out->spline = &spline->tensor;
    return sides ? spl_slice_sides(ctx, &spline->tensor, count, out) : api_read_constraints(ctx, request, out);
}

spl_status api_run_slice(spl_context *ctx, api_call *call) {
    const api_value *request = call->request;
    spl_spline spline;
    spl_slice slice;
    spl_slice_options options = {0};
    if (refuse_planes(ctx, request) ||
        api_check_keys(ctx, request, "spline", "constraints sides extrapolate pieces tolerance") ||
        read_slice(ctx, request, &spline, &slice) ||
        api_read_bool(ctx, api_field(request, "extrapolate"), &options.extrapolate) ||
        api_read_bool(ctx, api_field(request, "pieces"), &options.pieces) ||
        api_read_positive(ctx, api_field(request, "tolerance"), &options.tolerance)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    spl_slice_result result;
    if (spl_slice_expand(ctx, &slice, &options, &result)) {
        bool nested = spline.type == SPL_SLICE && strncmp(ctx->error.pointer, "/constraints", 12) == 0;
        return nested ? api_blame(ctx, api_field(request, "spline")) : spl_failure(ctx);
    }
    api_put_constraints(call->reply, &slice);
    put_result(call->reply, &result);
    return SPL_OK;
}
