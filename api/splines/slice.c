/* Tensor splines with bound axes. */
#include "api/splines/slice.h"

static spl_status read_function(spl_context *ctx, const api_value *object, spl_constraint *out) {
    const api_value *linear = api_field(object, "offset") ? api_field(object, "offset") : api_field(object, "slopes");
    if (linear) {
        return API_REFUSE(ctx, "conflicting_fields", linear, "a constraint with a `function` has no `%s`", linear->key);
    }
    spl_tensor *function = SPL_NEW(ctx, spl_tensor, 1);
    out->function = function;
    return function ? api_read_tensor(ctx, api_field(object, "function"), function) : spl_failure(ctx);
}

static spl_status read_constraint(spl_context *ctx, const api_value *object, int axes, size_t variables,
                                  spl_constraint *out) {
    *out = (spl_constraint){0};
    if (api_check_keys(ctx, object, "axis", "offset slopes function") ||
        api_read_int(ctx, api_field(object, "axis"), 0, axes - 1, &out->axis)) {
        return spl_failure(ctx);
    }
    if (api_field(object, "function")) {
        return read_function(ctx, object, out);
    }
    const api_value *offset = api_field(object, "offset"), *slopes = api_field(object, "slopes");
    if (!offset && !slopes) {
        return API_REFUSE(ctx, "missing_field", object, "a constraint needs `offset`, `slopes` or `function`");
    }
    spl_numbers numbers = {NULL, variables};
    if (api_read_number(ctx, offset, &out->offset) || api_read_numbers(ctx, slopes, &numbers)) {
        return spl_failure(ctx);
    }
    out->slopes = numbers.values;
    return numbers.count == variables
               ? SPL_OK
               : API_REFUSE(ctx, "wrong_shape", slopes, "expected one slope per free axis, which makes %zu, not %zu",
                            variables, numbers.count);
}

spl_status api_read_constraints(spl_context *ctx, const api_value *object, spl_slice *slice) {
    const api_value *value = api_field(object, "constraints");
    int axes = slice->spline->axes;
    api_list list = {0};
    if (api_read_list(ctx, value, &list)) {
        return spl_failure(ctx);
    }
    if (list.count >= (size_t)axes) {
        return API_REFUSE(ctx, "no_free_axis", value,
                          "%zu constraints leave none of the spline's %d axes free; for a point, use evaluate",
                          list.count, axes);
    }
    spl_constraint *constraints = SPL_NEW(ctx, spl_constraint, list.count);
    if (!constraints) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < list.count; i++) {
        if (read_constraint(ctx, &list.items[i], axes, (size_t)axes - list.count, &constraints[i])) {
            return spl_failure(ctx);
        }
    }
    slice->constraint_count = (int)list.count;
    slice->constraints = constraints;
    return spl_slice_check(ctx, slice) ? api_blame(ctx, object) : SPL_OK;
}

spl_status api_decode_slice(spl_context *ctx, const api_value *object, spl_slice *out) {
    spl_tensor *spline = SPL_NEW(ctx, spl_tensor, 1);
    if (!spline || api_check_keys(ctx, object, "type spline constraints", "") ||
        api_read_tensor(ctx, api_field(object, "spline"), spline)) {
        return spl_failure(ctx);
    }
    out->spline = spline;
    return api_read_constraints(ctx, object, out);
}

void api_put_constraints(api_value *object, const spl_slice *slice) {
    api_value *list = api_put_list(object, "constraints");
    for (int i = 0; i < slice->constraint_count; i++) {
        const spl_constraint *constraint = &slice->constraints[i];
        api_value *item = api_put_object(list, NULL);
        api_put_number(item, "axis", constraint->axis);
        if (constraint->function) {
            api_put_tensor(item, "function", constraint->function);
            continue;
        }
        api_put_number(item, "offset", constraint->offset);
        if (constraint->slopes) {
            api_put_numbers(item, "slopes", constraint->slopes,
                            (size_t)(slice->spline->axes - slice->constraint_count));
        }
    }
}

void api_encode_slice(api_value *object, const spl_slice *spline) {
    api_put_tensor(object, "spline", spline->spline);
    api_put_constraints(object, spline);
}
