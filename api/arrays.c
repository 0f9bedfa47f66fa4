/* Lists, and arrays of the shapes that operations take. */
#include "api/fields.h"
#include "api/packed.h"

#include <math.h>

enum {
    WORK_PER_ITEM = 20,
};

spl_text api_shape_text(int rank, const size_t *shape) {
    spl_text sizes = {{0}};
    for (int i = 0; i < rank; i++) {
        sizes =
            spl_format("%s%s%s", sizes.text, i > 0 ? ", " : "", shape[i] == API_ANY ? "n" : SPL_TEXT("%zu", shape[i]));
    }
    return spl_format("[%s]", sizes.text);
}

spl_text api_number_pointer(const api_value *value, const api_array *array, size_t index) {
    spl_text steps = {{0}};
    for (int i = array->rank - 1; i >= 0 && value->kind != API_OBJECT; i--) {
        steps = spl_format("/%zu%s", index % array->shape[i], steps.text);
        index /= array->shape[i];
    }
    return spl_format("%s%s", api_pointer(value).text, steps.text);
}

/* A packed array becomes a plain one in the same place. Anything else stays as it is. */
static spl_status unpacked(spl_context *ctx, const api_value **value) {
    if (!api_is_packed(*value)) {
        return SPL_OK;
    }
    api_value *plain = spl_duplicate(ctx, *value, 1, sizeof *plain);
    if (!plain || api_unpack(ctx, *value, &plain->array)) {
        return spl_failure(ctx);
    }
    plain->kind = plain->array.rank > 0 ? API_ARRAY : API_NUMBER;
    if (plain->kind == API_NUMBER) {
        plain->number = *plain->array.values;
    }
    *value = plain;
    return SPL_OK;
}

static bool is_list(const api_value *value) {
    return value->kind == API_ARRAY || value->kind == API_LIST;
}

static size_t length_of(const api_value *list) {
    return list->kind == API_ARRAY ? list->array.shape[0] : list->count;
}

spl_status api_read_list(spl_context *ctx, const api_value *value, api_list *out) {
    if (!value) {
        return SPL_OK;
    }
    if (unpacked(ctx, &value)) {
        return spl_failure(ctx);
    }
    if (!is_list(value)) {
        return api_refuse_type(ctx, value, "a list");
    }
    size_t count = length_of(value);
    api_value *items = SPL_NEW(ctx, api_value, count);
    if (!items) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        if (spl_spend(ctx, WORK_PER_ITEM)) {
            return spl_failure(ctx);
        }
        items[i] = value->kind == API_ARRAY ? api_array_item(value, i) : *(i == 0 ? value->first : items[i - 1].next);
    }
    *out = (api_list){items, count};
    return SPL_OK;
}

static spl_status refuse_shape(spl_context *ctx, const api_value *value, const api_array *found, const char *wanted) {
    return API_REFUSE(ctx, "wrong_shape", value, "expected %s, not %s", wanted,
                      found->rank == 0 ? "a bare number"
                                       : SPL_TEXT("shape %s", api_shape_text(found->rank, found->shape).text));
}

static bool is_empty_list(const api_array *array) {
    return array->rank == 1 && array->count == 0;
}

spl_status api_read_shaped(spl_context *ctx, const api_value *value, int rank, size_t *shape, const double **out) {
    api_array array = {0};
    if (!value || api_read_array(ctx, value, &array)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    /* Nothing inside an empty list shows the sizes that follow. */
    bool fits = array.rank == rank || (array.rank < rank && array.count == 0);
    for (int i = 0; fits && i < array.rank; i++) {
        fits = shape[i] == API_ANY || shape[i] == array.shape[i];
    }
    if (!fits) {
        return refuse_shape(ctx, value, &array, SPL_TEXT("an array of shape %s", api_shape_text(rank, shape).text));
    }
    for (int i = 0; i < rank; i++) {
        if (shape[i] == API_ANY) {
            shape[i] = i < array.rank ? array.shape[i] : 0;
        }
    }
    *out = array.values;
    return SPL_OK;
}

spl_status api_read_indices(spl_context *ctx, const api_value *value, int rank, size_t *shape, size_t bound,
                            const uint32_t **out) {
    api_array array = {.rank = rank, .shape = shape, .count = 1};
    if (!value || api_read_shaped(ctx, value, rank, shape, &array.values)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    for (int i = 0; i < rank; i++) {
        array.count *= shape[i];
    }
    double limit = fmin((double)bound, 0x1p32);
    uint32_t *indices = SPL_NEW(ctx, uint32_t, array.count);
    for (size_t i = 0; indices && i < array.count; i++) {
        double index = array.values[i];
        if (!(index >= 0 && index < limit) || index != (uint32_t)index) {
            return SPL_REFUSE(ctx, "out_of_range", api_number_pointer(value, &array, i).text,
                              "expected a whole number from 0 to %.0f, not %s", limit - 1, SPL_NUMBER(index));
        }
        indices[i] = (uint32_t)index;
    }
    *out = indices;
    return indices ? SPL_OK : spl_failure(ctx);
}

spl_status api_read_numbers(spl_context *ctx, const api_value *value, spl_numbers *out) {
    api_array array = {0};
    if (!value || api_read_array(ctx, value, &array)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    if (array.rank > 1) {
        return refuse_shape(ctx, value, &array, "a flat list of numbers");
    }
    *out = (spl_numbers){array.values, array.count};
    return SPL_OK;
}

spl_status api_read_vector(spl_context *ctx, const api_value *value, size_t count, double *out) {
    spl_numbers numbers = {0};
    if (!value || api_read_numbers(ctx, value, &numbers)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    if (numbers.count != count) {
        return API_REFUSE(ctx, "wrong_shape", value, "expected a list of length %zu, not %zu", count, numbers.count);
    }
    for (size_t i = 0; i < count; i++) {
        out[i] = numbers.values[i];
    }
    return SPL_OK;
}

spl_status api_read_points(spl_context *ctx, const api_value *value, int dimension, api_points *out) {
    api_array array = {0};
    if (!value || api_read_array(ctx, value, &array)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    if (is_empty_list(&array)) {
        *out = (api_points){array.values, 0, dimension > 0 ? dimension : 1};
        return SPL_OK;
    }
    size_t found = array.rank == 2 ? array.shape[1] : 1;
    bool lone_point = array.named && array.rank == 1;
    if (lone_point || array.rank > 2 || found < 1 || found > SPL_MAX_DIMENSION ||
        (dimension > 0 && found != (size_t)dimension)) {
        size_t wanted[] = {API_ANY, dimension > 0 ? (size_t)dimension : API_ANY};
        return refuse_shape(ctx, value, &array,
                            SPL_TEXT("a list of points, of shape %s", api_shape_text(2, wanted).text));
    }
    *out = (api_points){array.values, array.count / found, (int)found};
    return SPL_OK;
}

spl_status api_read_per_axis(spl_context *ctx, const api_value *value, int axes, api_list *out) {
    if (!value || unpacked(ctx, &value)) {
        return value ? spl_failure(ctx) : SPL_OK;
    }
    if (is_list(value) && length_of(value) == (size_t)axes) {
        return api_read_list(ctx, value, out);
    }
    bool nested = value->kind == API_ARRAY ? value->array.rank > 1
                                           : value->kind == API_LIST && value->first && is_list(value->first);
    if (axes == 1 && !nested) {
        *out = (api_list){value, 1};
        return SPL_OK;
    }
    if (!is_list(value)) {
        return api_refuse_type(ctx, value, SPL_TEXT("a list with an entry for each of the %d axes", axes));
    }
    return API_REFUSE(ctx, "wrong_shape", value, "expected one entry per axis, which is %d, not %zu", axes,
                      length_of(value));
}

spl_status api_read_axis_ints(spl_context *ctx, const api_value *value, int axes, int least, int most, int *out) {
    api_list entries = {0};
    if (api_read_per_axis(ctx, value, axes, &entries)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < entries.count; i++) {
        if (is_list(&entries.items[i]) && entries.items[i].parent == value->parent) {
            return API_REFUSE(ctx, "wrong_shape", value, "expected one number per axis, which is 1, not %zu",
                              length_of(&entries.items[i]));
        }
        if (api_read_int(ctx, &entries.items[i], least, most, &out[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status api_read_axis_numbers(spl_context *ctx, const api_value *value, int axes, spl_numbers *out) {
    api_list entries = {0};
    if (api_read_per_axis(ctx, value, axes, &entries)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < entries.count; i++) {
        if (axes > 1 && entries.items[i].kind == API_NUMBER) { /* [0.3, 0.6] could also mean both on each axis */
            return api_refuse_type(ctx, &entries.items[i], "a list of numbers for this axis");
        }
        if (api_read_numbers(ctx, &entries.items[i], &out[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
