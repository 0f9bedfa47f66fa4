/* Copying a reply into one block. A result may share arrays with its arguments, so without the copy none of them could
 * be freed. */
#include "api/pipeline/pipeline.h"

#include <string.h>

enum {
    WORK_PER_VALUE = 50,
    COPIED_AT_ONCE = 1 << 16, /* numbers */
};

typedef struct keeper {
    spl_context *ctx;
    api_encoding encoding;
    char *room;
    size_t numbers;
} keeper;

static size_t padded(size_t size) {
    return (size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
}

static size_t string_size(const char *string) {
    return string ? strlen(string) + 1 : 0;
}

static size_t size_of(const api_value *value) {
    size_t size = sizeof *value + padded(string_size(value->key));
    if (value->kind == API_STRING) {
        return size + padded(string_size(value->string));
    }
    if (value->kind == API_ARRAY) {
        const api_array *array = &value->array;
        return size + padded((size_t)array->rank * sizeof *array->shape) +
               padded(array->count * (array->indices ? sizeof *array->indices : sizeof *array->values));
    }
    for (const api_value *member = api_first_member(value); member; member = member->next) {
        size += size_of(member);
    }
    return size;
}

static void *copy_bytes(keeper *self, const void *bytes, size_t size) {
    void *copy = size > 0 ? memcpy(self->room, bytes, size) : self->room;
    self->room += padded(size);
    return copy;
}

static spl_status copy_array(keeper *self, api_array *array) {
    self->numbers += array->count;
    array->encoding = self->encoding;
    array->shape = copy_bytes(self, array->shape, (size_t)array->rank * sizeof *array->shape);
    if (array->indices) {
        array->indices = copy_bytes(self, array->indices, array->count * sizeof *array->indices);
        return SPL_OK;
    }
    const double *values = array->values;
    array->values = (const double *)self->room;
    for (size_t done = 0; done < array->count; done += COPIED_AT_ONCE) {
        size_t count = array->count - done < COPIED_AT_ONCE ? array->count - done : COPIED_AT_ONCE;
        if (spl_spend(self->ctx, (double)count) || spl_require_finite(self->ctx, values + done, count)) {
            return spl_failure(self->ctx);
        }
        copy_bytes(self, values + done, count * sizeof *values);
    }
    return SPL_OK;
}

static spl_status copy_contents(keeper *self, api_value *copy) {
    if (copy->kind == API_STRING) {
        copy->string = copy_bytes(self, copy->string, string_size(copy->string));
    }
    if (copy->kind == API_NUMBER) {
        self->numbers++;
        return spl_require_finite(self->ctx, &copy->number, 1);
    }
    if (copy->kind == API_ARRAY) {
        return copy_array(self, &copy->array);
    }
    for (const api_value *member = api_detach_members(copy); member; member = member->next) {
        const char *key = member->key ? copy_bytes(self, member->key, string_size(member->key)) : NULL;
        if (spl_spend(self->ctx, WORK_PER_VALUE) ||
            copy_contents(self, api_attach(copy, key, copy_bytes(self, member, sizeof *member)))) {
            return spl_failure(self->ctx);
        }
    }
    return SPL_OK;
}

spl_status api_keep(spl_context *ctx, const api_value *reply, api_encoding encoding, api_kept *out) {
    out->block = SPL_LIST_OF(char);
    keeper self = {ctx, encoding, spl_list_extend(ctx, &out->block, size_of(reply)), 0};
    if (!self.room) {
        return spl_failure(ctx);
    }
    out->root = copy_bytes(&self, reply, sizeof *reply);
    spl_status status = copy_contents(&self, out->root);
    out->numbers = self.numbers;
    return status;
}
