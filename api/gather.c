/* Arrays of numbers in any form. The reader has already flattened the plain ones; what is left has packed parts or
 * {x, y, z} points, or else a fault to be found. */
#include "api/fields.h"
#include "api/packed.h"
#include "runtime/list.h"

enum {
    WORK_PER_ITEM = 50,
};

/* The first item at each depth sets the shape. */
typedef struct gatherer {
    spl_context *ctx;
    bool weighted, named;
    int rank;
    bool complete; /* a number has been reached, so the rank is final */
    size_t *shape;
    spl_list values;
} gatherer;

static spl_status fit_size(gatherer *self, const api_value *value, int depth, size_t size) {
    if (depth < self->rank) {
        return size == self->shape[depth]
                   ? SPL_OK
                   : API_REFUSE(self->ctx, "wrong_shape", value,
                                "a list here has length %zu, but those before it have length %zu", size,
                                self->shape[depth]);
    }
    if (self->complete) {
        return API_REFUSE(self->ctx, "wrong_shape", value, "this is nested deeper than the items before it");
    }
    if (depth == API_MAX_RANK) {
        return API_REFUSE(self->ctx, "wrong_shape", value, "numbers are nested at most %d deep", API_MAX_RANK);
    }
    self->shape[self->rank++] = size;
    return SPL_OK;
}

static spl_status gather_array(gatherer *self, const api_value *value, int depth, api_array array) {
    for (int i = 0; i < array.rank; i++) {
        if (fit_size(self, value, depth + i, array.shape[i])) {
            return spl_failure(self->ctx);
        }
    }
    if (depth + array.rank < self->rank) {
        return API_REFUSE(self->ctx, "wrong_shape", value, "this is nested less deeply than the items before it");
    }
    self->complete = true;
    self->named |= array.named;
    return spl_list_append(self->ctx, &self->values, array.values, array.count);
}

static spl_status refuse_weight(spl_context *ctx, const char *pointer) {
    return SPL_REFUSE(ctx, "unknown_field", pointer,
                      "a point has \"x\", \"y\" and \"z\"; put weights in \"weights\", or send a three.js spline "
                      "as {\"format\": \"three\", \"data\": …}");
}

static spl_status gather_point(gatherer *self, const api_value *point, int depth) {
    static const char *const keys[] = {"x", "y", "z", "w"};
    const api_value *weight = api_field(point, "w");
    if (weight && !self->weighted) {
        return refuse_weight(self->ctx, api_pointer(weight).text);
    }
    if (api_check_keys(self->ctx, point, weight || api_field(point, "z") ? "x y z" : "x y", "z w")) {
        return spl_failure(self->ctx);
    }
    double coordinates[4];
    size_t count = 0;
    for (; count < 4 && api_field(point, keys[count]); count++) {
        if (api_read_number(self->ctx, api_field(point, keys[count]), &coordinates[count])) {
            return spl_failure(self->ctx);
        }
    }
    return gather_array(self, point, depth,
                        (api_array){.rank = 1, .shape = &count, .count = count, .values = coordinates});
}

static bool is_flat(const api_value *value) {
    return value->kind == API_NUMBER || value->kind == API_ARRAY || api_is_packed(value);
}

static spl_status read_flat(spl_context *ctx, const api_value *value, bool weighted, api_array *out) {
    if (value->kind == API_OBJECT) {
        return api_unpack(ctx, value, out);
    }
    *out = value->kind == API_ARRAY ? value->array : (api_array){.count = 1, .values = &value->number};
    if (out->named && out->shape[out->rank - 1] == 4 && !weighted) {
        api_array points = {.rank = out->rank - 1, .shape = out->shape};
        return refuse_weight(ctx, SPL_TEXT("%s/w", api_number_pointer(value, &points, 0).text));
    }
    if (out->indices) { /* from an earlier step of a pipeline */
        double *values = SPL_NEW(ctx, double, out->count);
        for (size_t i = 0; values && i < out->count; i++) {
            values[i] = out->indices[i];
        }
        out->values = values;
        out->indices = NULL;
        return values ? SPL_OK : spl_failure(ctx);
    }
    return SPL_OK;
}

static spl_status gather(gatherer *self, const api_value *value, int depth) {
    spl_context *ctx = self->ctx;
    api_array array = {0};
    if (spl_spend(ctx, WORK_PER_ITEM)) {
        return spl_failure(ctx);
    }
    if (is_flat(value)) {
        return read_flat(ctx, value, self->weighted, &array) ? spl_failure(ctx)
                                                             : gather_array(self, value, depth, array);
    }
    if (value->kind == API_OBJECT) {
        self->named = true;
        return gather_point(self, value, depth);
    }
    if (value->kind != API_LIST) {
        return api_refuse_type(ctx, value, self->complete && depth == self->rank ? "a number" : "numbers");
    }
    if (value->count == 0) {
        return gather_array(self, value, depth, (api_array){.rank = 1, .shape = &value->count});
    }
    if (fit_size(self, value, depth, value->count)) {
        return spl_failure(ctx);
    }
    for (const api_value *item = value->first; item; item = item->next) {
        if (gather(self, item, depth + 1)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status read_array(spl_context *ctx, const api_value *value, bool weighted, api_array *out) {
    if (!value) {
        return SPL_OK;
    }
    if (is_flat(value)) {
        return read_flat(ctx, value, weighted, out);
    }
    gatherer self = {ctx, weighted, false, 0, false, SPL_NEW(ctx, size_t, API_MAX_RANK), SPL_LIST_OF(double)};
    if (!self.shape || gather(&self, value, 0)) {
        return spl_failure(ctx);
    }
    *out = (api_array){.rank = self.rank,
                       .named = self.named,
                       .shape = self.shape,
                       .count = self.values.count,
                       .values = self.values.items};
    return SPL_OK;
}

spl_status api_read_array(spl_context *ctx, const api_value *value, api_array *out) {
    return read_array(ctx, value, false, out);
}

spl_status api_read_weighted_array(spl_context *ctx, const api_value *value, api_array *out) {
    return read_array(ctx, value, true, out);
}
