/* Any spline, by its `type`. */
#include "api/splines/splines.h"

#include "api/formats/formats.h"

static const char *const type_names[] = {"tensor", "simplex", "dms", "slice"};

static spl_status refuse_type(spl_context *ctx, const api_value *value, unsigned types, spl_type found) {
    spl_text wanted = {{0}};
    for (spl_type type = SPL_TENSOR; type <= SPL_SLICE; type++) {
        if (types >> type & 1) {
            const char *joint = types >> (type + 1) ? ", " : " or ";
            wanted = spl_format("%s%s%s", wanted.text, *wanted.text ? joint : "", type_names[type]);
        }
    }
    const api_value *named = api_field(value, "type");
    return API_REFUSE(ctx, "unsupported_type", named ? named : value, "this takes a %s spline, not a %s%s", wanted.text,
                      type_names[found],
                      found == SPL_SLICE && types & API_TENSOR ? "; the slice operation turns one into tensors" : "");
}

static bool is_wrapper(const api_value *value) {
    return api_field(value, "format") || (api_field(value, "data") && !api_field(value, "points"));
}

/* A whole reply or file where one of its splines belongs. */
static spl_status refuse_if_container(spl_context *ctx, const api_value *value) {
    const api_value *list = api_field(value, "splines") ? api_field(value, "splines") : value;
    if (api_lists_objects(list)) {
        return API_REFUSE(ctx, "several_splines", list,
                          "this is a list of %zu, where one spline belongs; send one of them, as jq '%s[0]' picks it, "
                          "or give each a step in a pipeline",
                          list->count, list == value ? "." : ".splines");
    }
    const api_value *inner = api_field(value, "spline");
    if (inner && !api_field(value, "type")) {
        return API_REFUSE(ctx, "unknown_field", inner, "%s",
                          api_field(value, "constraints") && !api_field(value, "domain")
                              ? "a tensor has no \"spline\"; a slice needs \"type\": \"slice\""
                              : "this is a whole reply or record; send only what is in its \"spline\"");
    }
    return SPL_OK;
}

static spl_status decode(spl_context *ctx, const api_value *object, spl_spline *out) {
    switch (out->type) {
    case SPL_TENSOR:
        return (is_wrapper(object) ? api_import : api_decode_tensor)(ctx, object, &out->tensor);
    case SPL_SIMPLEX:
        return api_decode_simplex(ctx, object, &out->simplex);
    case SPL_DMS:
        return api_decode_dms(ctx, object, &out->dms);
    default:
        return api_decode_slice(ctx, object, &out->slice);
    }
}

spl_status api_read_spline(spl_context *ctx, const api_value *value, unsigned types, spl_spline *out) {
    if (!value) {
        return SPL_OK;
    }
    int type = SPL_TENSOR;
    if (api_refuse_if_foreign(ctx, value) || refuse_if_container(ctx, value) || api_require_keys(ctx, value, "") ||
        api_read_choice(ctx, api_field(value, "type"), "tensor simplex dms slice", &type)) {
        return spl_failure(ctx);
    }
    if (!(types >> type & 1)) {
        return refuse_type(ctx, value, types, (spl_type)type);
    }
    *out = (spl_spline){.type = (spl_type)type};
    return decode(ctx, value, out);
}

spl_status api_read_tensor(spl_context *ctx, const api_value *value, spl_tensor *out) {
    spl_spline spline;
    if (!value || api_read_spline(ctx, value, API_TENSOR, &spline)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    *out = spline.tensor;
    return SPL_OK;
}

void api_put_tensor(api_value *parent, const char *key, const spl_tensor *spline) {
    api_encode_tensor(api_put_object(parent, key), spline);
}

void api_put_spline(api_value *parent, const char *key, const spl_spline *spline) {
    api_value *object = api_put_object(parent, key);
    if (spline->type != SPL_TENSOR) {
        api_put_string(object, "type", type_names[spline->type]);
    }
    switch (spline->type) {
    case SPL_TENSOR:
        api_encode_tensor(object, &spline->tensor);
        break;
    case SPL_SIMPLEX:
        api_encode_simplex(object, &spline->simplex);
        break;
    case SPL_DMS:
        api_encode_dms(object, &spline->dms);
        break;
    case SPL_SLICE:
        api_encode_slice(object, &spline->slice);
        break;
    }
}
