/* One step, as a request of its own in a context of its own. */
#include "api/pipeline/pipeline.h"
#include "api/pointer.h"

#include <string.h>

enum {
    WORK_PER_VALUE = 50,
};

/* Copies a step's nodes, with the sources in place of its references. Numbers and strings are shared. */
typedef struct binder {
    spl_context *ctx;
    const api_reference *next;
} binder;

static spl_status bind(binder *self, const api_value *value, bool in_step, const char *key, api_value *parent);

static spl_text describe_parts(const api_value *value) {
    if (value->kind == API_LIST || value->kind == API_ARRAY) {
        return spl_format("a list of length %zu", value->kind == API_LIST ? value->count : value->array.shape[0]);
    }
    spl_text text = api_describe(value);
    for (const api_value *member = api_first_member(value); member && member->index < 12; member = member->next) {
        text = spl_format("%s%s \"%s\"", text.text, member->index > 0 ? "," : " with", member->key);
    }
    return text;
}

static spl_status bind_reference(binder *self, const char *key, api_value *parent) {
    const api_reference *reference = self->next++;
    const api_value *from = reference->value->first;
    if (reference->step && reference->step->error) {
        return API_REFUSE(self->ctx, "dependency_failed", from, "this needs step \"%.64s\", which failed",
                          reference->step->id);
    }
    api_value room;
    const api_value *source = reference->step ? reference->step->reply.root : reference->input;
    for (const char *at = reference->part; *at;) {
        const char *rest = api_follow_step(&source, at, &room);
        if (!rest) {
            return API_REFUSE(self->ctx, "unknown_part", from, "\"%.*s\" is %s, and has no part \"%.*s\"",
                              (int)(at - from->string), from->string, describe_parts(source).text,
                              (int)strcspn(at + 1, "/"), at + 1);
        }
        at = rest;
    }
    return bind(self, source, false, key, parent);
}

static spl_status bind(binder *self, const api_value *value, bool in_step, const char *key, api_value *parent) {
    if (in_step && api_is_reference(value)) {
        return bind_reference(self, key, parent);
    }
    api_value *copy = spl_spend(self->ctx, WORK_PER_VALUE) ? NULL : spl_duplicate(self->ctx, value, 1, sizeof *value);
    if (!copy) {
        return spl_failure(self->ctx);
    }
    api_attach(parent, key, copy);
    for (const api_value *member = api_detach_members(copy); member; member = member->next) {
        if (bind(self, member, in_step, member->key, copy)) {
            return spl_failure(self->ctx);
        }
    }
    return SPL_OK;
}

static spl_status bind_step(spl_context *ctx, const api_step *step, api_value *request) {
    binder self = {ctx, step->references};
    for (const api_value *member = step->value->first; member; member = member->next) {
        if (strcmp(member->key, "id") != 0 && strcmp(member->key, "op") != 0 &&
            bind(&self, member, true, member->key, request)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* A pointer into something that a reference stands for stops at the reference, and the detail has the rest. */
static spl_status blame_step(spl_context *ctx, const api_step *step) {
    const api_value *value = step->value;
    api_value room;
    const char *rest = ctx->error.pointer;
    while (rest && *rest && !api_is_reference(value)) {
        rest = api_follow_step(&value, rest, &room);
    }
    if (!rest || !*rest) {
        return api_blame(ctx, step->value);
    }
    spl_record_error(ctx, ctx->error.status, ctx->error.code, api_pointer(value).text, "%s (at %.64s%s)",
                     ctx->error.detail, value->first->string, rest);
    return spl_failure(ctx);
}

/* `own` takes the operation's memory, and `ctx` the reply or the error. */
static spl_status run_in(spl_context *ctx, spl_context *own, api_step *step) {
    api_value request = {.kind = API_OBJECT};
    api_call call = {.request = &request, .json_only = true};
    if (bind_step(own, step, &request)) {
        ctx->error = own->error;
        return spl_failure(ctx);
    }
    if (api_apply_timeout(own, &request, spl_now()) || api_run(own, step->operation, &call)) {
        ctx->error = own->error;
        return blame_step(ctx, step);
    }
    return api_keep(ctx, call.reply, step->encoding, &step->reply) ? api_blame(ctx, step->value) : SPL_OK;
}

spl_status api_run_step(spl_context *ctx, double max_work, api_step *step) {
    spl_context_options options = spl_child_options(ctx);
    options.limits.max_work = max_work;
    spl_context *own = spl_context_create(&options);
    if (!own) {
        return SPL_FAIL(ctx, SPL_NO_MEMORY, "overloaded", "", "there is no memory for a step");
    }
    spl_status status = run_in(ctx, own, step);
    step->work = own->admitted_work;
    spl_context_destroy(own);
    return status;
}
