#include "api/formats/formats.h"

#include "api/pointer.h"
#include "spline/tensor.h"

#include <limits.h>

spl_status api_read_format(spl_context *ctx, const api_value *name, const api_format **out) {
    static const api_format *const formats[] = {&api_verb,       &api_three,    &api_geomdl,
                                                &api_tinyspline, &api_splinepy, &api_scipy};
    int index = 0;
    spl_status status = api_read_choice(ctx, name, "verb three geomdl tinyspline splinepy scipy", &index);
    *out = formats[index];
    return status;
}

/* Most tools give every spline weights. */
static void drop_equal_weights(spl_tensor *spline) {
    size_t count = spline->weights ? spl_tensor_point_count(spline) : 0;
    for (size_t i = 1; i < count; i++) {
        if (spline->weights[i] != spline->weights[0]) {
            return;
        }
    }
    spline->weights = NULL;
}

bool api_lists_objects(const api_value *value) {
    return value->kind == API_LIST && value->first && value->first->kind == API_OBJECT &&
           !api_field(value->first, "base64");
}

/* The only spline in `data`, or the one that the wrapper's `index` names. */
static spl_status pick(spl_context *ctx, const api_format *format, const api_value *wrapper, const api_value **out) {
    const api_value *data = api_field(wrapper, "data"), *chosen = api_field(wrapper, "index");
    api_value room;
    const api_value *in_file = format->file_list ? api_follow(data, format->file_list, &room) : NULL;
    const api_value *list = in_file ? in_file : data;
    if (in_file && !api_lists_objects(in_file)) {
        return api_refuse_type(ctx, in_file, "one or more splines");
    }
    size_t count = api_lists_objects(list) ? list->count : 1;
    if (!chosen && count > 1) {
        return API_REFUSE(ctx, "several_splines", list,
                          "this holds %zu splines; pick one with \"index\", from 0 to %zu, beside \"format\"", count,
                          count - 1);
    }
    int index = 0;
    if (api_read_int(ctx, chosen, 0, count > INT_MAX ? INT_MAX : (int)count - 1, &index)) {
        return spl_failure(ctx);
    }
    for (*out = api_lists_objects(list) ? list->first : data; index > 0; index--) {
        *out = (*out)->next;
    }
    return SPL_OK;
}

spl_status api_import(spl_context *ctx, const api_value *wrapper, spl_tensor *out) {
    const api_format *format = NULL;
    const api_value *data = NULL;
    bool rational = false;
    *out = (spl_tensor){0};
    if (api_read_format(ctx, api_field(wrapper, "format"), &format) ||
        api_check_keys(ctx, wrapper, "format data", format->needs_rational ? "index rational" : "index") ||
        api_read_bool(ctx, api_field(wrapper, "rational"), &rational) || pick(ctx, format, wrapper, &data) ||
        format->decode(ctx, data, rational, out)) {
        return spl_failure(ctx);
    }
    drop_equal_weights(out);
    return SPL_OK;
}

spl_status api_export(spl_context *ctx, const api_format *format, const spl_tensor *spline, api_value *wrapper) {
    if (spline->axes > format->most_axes) {
        return SPL_REFUSE(ctx, "not_exportable", "/spline", "this spline has %d axes, and %s takes at most %d",
                          spline->axes, format->name, format->most_axes);
    }
    for (int i = 0; i < spline->axes; i++) {
        if (spline->axis[i].degree < format->least_degree) {
            return SPL_REFUSE(ctx, "not_exportable", "/spline", "%s has no degree 0; elevate axis %d first",
                              format->name, i);
        }
    }
    spl_tensor clamped = *spline;
    drop_equal_weights(&clamped);
    if (spl_tensor_admit(ctx, &clamped, 1) || spl_tensor_clamp(ctx, &clamped, &clamped)) {
        return spl_failure(ctx);
    }
    api_put_string(wrapper, "format", format->name);
    if (format->needs_rational) {
        api_put_bool(wrapper, "rational", clamped.weights != NULL);
    }
    return format->encode(ctx, &clamped, wrapper);
}

/* The formats that a value could be in, by a key that only they have; or NULL. */
static const char *likely_format(const api_value *value) {
    static const struct {
        const char *key, *format;
    } marks[] = {
        {"_data", "\"verb\""},
        {"degreeU", "\"verb\""},
        {"degree1", "\"three\""},
        {"startKnot", "\"three\""},
        {"controlPoints", "\"verb\" or \"three\""},
        {"shape", "\"geomdl\""},
        {"knotvector", "\"geomdl\""},
        {"knotvector_u", "\"geomdl\""},
        {"SplineList", "\"splinepy\""},
        {"t", "\"scipy\""},
    };
    if (value->kind == API_LIST) {
        bool tck = (value->count == 3 || value->count == 5) && value->first->kind == API_ARRAY &&
                   value->last->kind == API_NUMBER;
        return tck ? "\"scipy\"" : NULL;
    }
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (api_field(value, marks[i].key)) {
            return marks[i].format;
        }
    }
    if (api_field(value, "control_points")) {
        return api_field(value, "degrees") ? "\"splinepy\"" : "\"tinyspline\"";
    }
    return NULL;
}

spl_status api_refuse_if_foreign(spl_context *ctx, const api_value *value) {
    const char *format = api_field(value, "points") ? NULL : likely_format(value);
    if (!format) {
        return SPL_OK;
    }
    return API_REFUSE(ctx, "missing_format", value,
                      "this has no \"points\", and looks like another tool's JSON; wrap it as {\"format\": %s, "
                      "\"data\": …}. The format is never guessed, since tools use the same keys for different numbers",
                      format);
}
