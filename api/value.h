/* The tree that requests are read into and replies are built as. Arrays of numbers are flat buffers, not nodes. */
#ifndef API_VALUE_H
#define API_VALUE_H

#include "runtime/context.h"

enum {
    API_MAX_RANK = SPL_MAX_AXES + 2, /* derivatives on a grid: the order, the axes, the coordinates */
};

typedef enum api_kind {
    API_NULL,
    API_BOOL,
    API_NUMBER,
    API_STRING,
    API_ARRAY, /* numbers, nested evenly */
    API_LIST,  /* any other JSON array */
    API_OBJECT,
} api_kind;

typedef enum api_encoding {
    API_AS_TEXT,
    API_AS_FLOAT64,
    API_AS_FLOAT32,
} api_encoding;

/* Row-major. */
typedef struct api_array {
    int rank;
    bool bulk;             /* packed when the request has an `encoding` */
    bool named;            /* its innermost lists are objects in the text: {"x": …, "y": …} */
    api_encoding encoding; /* of a pipeline's step, which overrides the request's */
    const size_t *shape;
    size_t count;
    const double *values;
    const uint32_t *indices; /* in a reply, in place of `values` */
} api_array;

#define API_COORDINATES "xyzw"

/* The place of a name among those, or -1. */
static inline int api_coordinate_index(char name) {
    return name >= 'w' && name <= 'z' ? (name - 'w' + 3) % 4 : -1;
}

/* Where a tree's nodes come from. It remembers a failure, so that those who build need not check each step. */
typedef struct api_builder {
    spl_context *ctx;
    bool failed;
} api_builder;

typedef struct api_value {
    api_kind kind;
    const struct api_value *parent;
    const char *key; /* in the parent, if that is an object */
    size_t index;    /* in the parent */
    struct api_value *next;
    union {
        bool boolean;
        double number;
        const char *string;
        api_array array;
        struct { /* of a list or an object */
            struct api_value *first, *last;
            size_t count;
            api_builder *builder;
        };
    };
} api_value;

/* ---- Looking */

/* NULL if the key is absent or null, or if `object` is NULL or no object. */
const api_value *api_field(const api_value *object, const char *key);

/* NULL for anything but a list or an object. */
static inline const api_value *api_first_member(const api_value *value) {
    return value->kind == API_LIST || value->kind == API_OBJECT ? value->first : NULL;
}

/* The value's JSON Pointer from the root of its tree. */
spl_text api_pointer(const api_value *value);

/* Item `index` of an API_ARRAY, as a value of its own. */
api_value api_array_item(const api_value *array, size_t index);

/* For messages: "a number", "the string \"abc\"". */
spl_text api_describe(const api_value *value);

/* ---- Building. Each function adds a value to an object or, with a NULL key, to a list. Keys and strings are not
 * copied. When memory runs out the builder remembers it and NULL comes back; adding to NULL does nothing. */

api_value api_root(api_builder *builder, api_kind kind);
api_value *api_put(api_value *parent, const char *key, api_kind kind);
api_value *api_attach(api_value *parent, const char *key, api_value *member); /* a node of the caller's */

/* Empties the copy of a node, so that copies of its members can be attached. Returns the first of the originals. */
const api_value *api_detach_members(api_value *copy);

api_value *api_put_object(api_value *parent, const char *key);
api_value *api_put_list(api_value *parent, const char *key);
void api_put_bool(api_value *parent, const char *key, bool value);
void api_put_number(api_value *parent, const char *key, double value);
void api_put_string(api_value *parent, const char *key, const char *value);

/* A rank and a shape, as two arguments: api_put_bulk(reply, "points", points, API_SHAPE(count, 3)). */
#define API_SHAPE(...) (int)(sizeof((size_t[]){__VA_ARGS__}) / sizeof(size_t)), ((size_t[]){__VA_ARGS__})

/* Numbers that are always written as exact text. They are copied. */
void api_put_numbers(api_value *parent, const char *key, const double *values, size_t count);
void api_put_array(api_value *parent, const char *key, const double *values, int rank, const size_t *shape);

/* Points of up to four coordinates, written as {"x": …, "y": …}. They are copied. */
void api_put_named_points(api_value *parent, const char *key, const double *values, int rank, const size_t *shape);

/* Bulk arrays, which honour `encoding`. They are not copied, so they must be the context's. */
void api_put_bulk(api_value *parent, const char *key, const double *values, int rank, const size_t *shape);
void api_put_indices(api_value *parent, const char *key, const uint32_t *indices, int rank, const size_t *shape);

#endif
