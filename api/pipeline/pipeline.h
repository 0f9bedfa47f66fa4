/* Many operations in one request. Steps pass parts of their replies on as values, never as text. */
#ifndef API_PIPELINE_PIPELINE_H
#define API_PIPELINE_PIPELINE_H

#include "api/operation.h"
#include "runtime/list.h"

/* {"from": "NAME/part"} */
typedef struct api_reference {
    const api_value *value;
    const char *part;       /* a JSON Pointer into the source */
    const api_value *input; /* the source, or NULL if that is a step */
    struct api_step *step;
} api_reference;

/* A reply in one block, which outlives the context that made it and can be freed on its own. */
typedef struct api_kept {
    spl_list block;
    api_value *root;
    size_t numbers;
} api_kept;

typedef struct api_step {
    const api_value *value;
    const char *id;
    const api_operation *operation;
    api_encoding encoding;
    const api_reference *references; /* in the order of the text */
    size_t reference_count;
    bool returned;

    bool done;
    size_t uses; /* references to it by steps that are not done */
    double work; /* as its operation estimated it */
    api_kept reply;
    const spl_error *error; /* in place of the reply, with `keep_going` */
} api_step;

typedef struct api_pipeline {
    api_step *steps;
    size_t step_count;
    bool keep_going;
} api_pipeline;

/* Checks everything but the steps' own fields. */
spl_status api_plan_pipeline(spl_context *ctx, const api_value *request, api_pipeline *out);

/* Afterwards each step has an error, or its reply if it is returned. */
spl_status api_run_steps(spl_context *ctx, const api_pipeline *pipeline);

/* Leaves the reply in `step`, as a list of the context's. Errors point into the pipeline's request. */
spl_status api_run_step(spl_context *ctx, double max_work, api_step *step);

/* Bulk arrays get `encoding`. It refuses numbers that are not finite. */
spl_status api_keep(spl_context *ctx, const api_value *reply, api_encoding encoding, api_kept *out);

static inline bool api_is_reference(const api_value *value) {
    return value->kind == API_OBJECT && value->count == 1 && api_field(value, "from");
}

#endif
