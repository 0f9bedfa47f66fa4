#include "api/value.h"

#include <string.h>

const api_value *api_field(const api_value *object, const char *key) {
    if (!object || object->kind != API_OBJECT) {
        return NULL;
    }
    for (const api_value *member = object->first; member; member = member->next) {
        if (*member->key == *key && strcmp(member->key, key) == 0) {
            return member->kind == API_NULL ? NULL : member;
        }
    }
    return NULL;
}

static void append_step(spl_text *pointer, const api_value *value) {
    if (!value->parent) {
        return;
    }
    append_step(pointer, value->parent);
    if (!value->key) {
        *pointer = spl_format("%s/%zu", pointer->text, value->index);
        return;
    }
    *pointer = spl_format("%s/", pointer->text);
    size_t length = strlen(pointer->text);
    for (const char *c = value->key; *c && length + 2 < sizeof pointer->text; c++) {
        if (*c == '~' || *c == '/') {
            pointer->text[length++] = '~';
            pointer->text[length++] = *c == '~' ? '0' : '1';
        } else {
            pointer->text[length++] = *c;
        }
    }
    pointer->text[length] = '\0';
}

spl_text api_pointer(const api_value *value) {
    spl_text pointer = {{0}};
    append_step(&pointer, value);
    return pointer;
}

api_value api_array_item(const api_value *array, size_t index) {
    api_value item = {.kind = API_ARRAY, .parent = array, .index = index, .array = array->array};
    api_array *part = &item.array;
    part->count /= *part->shape++;
    if (part->indices) {
        part->indices += index * part->count;
    } else if (part->values) {
        part->values += index * part->count;
    }
    if (--part->rank > 0) {
        return item;
    }
    double number = part->indices ? *part->indices : *part->values;
    return (api_value){.kind = API_NUMBER, .parent = array, .index = index, .number = number};
}

spl_text api_describe(const api_value *value) {
    switch (value->kind) {
    case API_NULL:
        return spl_format("null");
    case API_BOOL:
        return spl_format("%s", value->boolean ? "true" : "false");
    case API_NUMBER:
        return spl_format_number(value->number);
    case API_STRING:
        return spl_format("the string \"%.40s\"", value->string);
    case API_OBJECT:
        return spl_format("an object");
    default:
        return spl_format("a list");
    }
}

api_value api_root(api_builder *builder, api_kind kind) {
    return (api_value){.kind = kind, .builder = builder};
}

api_value *api_attach(api_value *parent, const char *key, api_value *member) {
    member->parent = parent;
    member->key = key;
    member->index = parent->count++;
    member->next = NULL;
    *(parent->last ? &parent->last->next : &parent->first) = member;
    parent->last = member;
    return member;
}

const api_value *api_detach_members(api_value *copy) {
    const api_value *first = api_first_member(copy);
    if (first) {
        copy->first = copy->last = NULL;
        copy->count = 0;
    }
    return first;
}

/* A copy that lasts as long as the tree, or NULL. */
static void *keep(const api_value *parent, const void *items, size_t count, size_t size) {
    if (!parent || parent->builder->failed) {
        return NULL;
    }
    spl_context *ctx = parent->builder->ctx;
    void *copy = spl_spend(ctx, 32 + (double)count) ? NULL : spl_duplicate(ctx, items, count, size);
    parent->builder->failed = !copy;
    return copy;
}

static api_value *put_copy(api_value *parent, const char *key, api_value value) {
    api_value *member = keep(parent, &value, 1, sizeof value);
    return member ? api_attach(parent, key, member) : NULL;
}

api_value *api_put(api_value *parent, const char *key, api_kind kind) {
    return parent ? put_copy(parent, key, api_root(parent->builder, kind)) : NULL;
}

api_value *api_put_object(api_value *parent, const char *key) {
    return api_put(parent, key, API_OBJECT);
}

api_value *api_put_list(api_value *parent, const char *key) {
    return api_put(parent, key, API_LIST);
}

void api_put_bool(api_value *parent, const char *key, bool value) {
    put_copy(parent, key, (api_value){.kind = API_BOOL, .boolean = value});
}

void api_put_number(api_value *parent, const char *key, double value) {
    put_copy(parent, key, (api_value){.kind = API_NUMBER, .number = value});
}

void api_put_string(api_value *parent, const char *key, const char *value) {
    put_copy(parent, key, (api_value){.kind = API_STRING, .string = value});
}

static size_t count_of(int rank, const size_t *shape) {
    size_t count = 1;
    for (int i = 0; i < rank; i++) {
        count *= shape[i];
    }
    return count;
}

static void put_shaped(api_value *parent, const char *key, api_array array) {
    array.count = count_of(array.rank, array.shape);
    array.shape = keep(parent, array.shape, (size_t)array.rank, sizeof *array.shape);
    put_copy(parent, key, (api_value){.kind = API_ARRAY, .array = array});
}

static void put_exact(api_value *parent, const char *key, api_array array) {
    array.values = keep(parent, array.values, count_of(array.rank, array.shape), sizeof *array.values);
    put_shaped(parent, key, array);
}

void api_put_array(api_value *parent, const char *key, const double *values, int rank, const size_t *shape) {
    put_exact(parent, key, (api_array){.rank = rank, .shape = shape, .values = values});
}

void api_put_named_points(api_value *parent, const char *key, const double *values, int rank, const size_t *shape) {
    put_exact(parent, key, (api_array){.rank = rank, .named = true, .shape = shape, .values = values});
}

void api_put_numbers(api_value *parent, const char *key, const double *values, size_t count) {
    api_put_array(parent, key, values, 1, &count);
}

void api_put_bulk(api_value *parent, const char *key, const double *values, int rank, const size_t *shape) {
    put_shaped(parent, key, (api_array){.rank = rank, .bulk = true, .shape = shape, .values = values});
}

void api_put_indices(api_value *parent, const char *key, const uint32_t *indices, int rank, const size_t *shape) {
    put_shaped(parent, key, (api_array){.rank = rank, .bulk = true, .shape = shape, .indices = indices});
}
