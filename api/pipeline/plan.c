/* Names and references. A step may use only what comes before it, so there are no cycles. */
#include "api/pipeline/pipeline.h"
#include "api/words.h"

#include <limits.h>
#include <string.h>

enum {
    WORK_PER_VALUE = 20,
    MOST_COMPARED = 1000, /* names, in the search for the nearest */
};

/* Names are numbered in order: the inputs, then the steps. */
typedef struct planner {
    spl_context *ctx;
    api_pipeline *pipeline;
    spl_interner numbers;
    const api_value **inputs;
    size_t input_count;
    spl_list references;
} planner;

static const char *name_of(const planner *self, size_t number) {
    return number < self->input_count ? self->inputs[number]->key
                                      : self->pipeline->steps[number - self->input_count].id;
}

static spl_status define(planner *self, const api_value *place, const char *name, size_t number) {
    if (*name == '\0' || strchr(name, '/')) {
        return API_REFUSE(self->ctx, "invalid_name", place, "a name cannot be empty or hold a '/'");
    }
    uint32_t first = 0;
    if (api_intern(self->ctx, &self->numbers, name, strlen(name), &first)) {
        return spl_failure(self->ctx);
    }
    if (first != number) {
        return API_REFUSE(self->ctx, "duplicate_name", place, "\"%.64s\" already names %s", name,
                          first < self->input_count ? "an input" : SPL_TEXT("step %zu", first - self->input_count));
    }
    return SPL_OK;
}

static spl_status look_up(planner *self, const api_value *place, api_bytes name, size_t *number) {
    size_t count = self->input_count + self->pipeline->step_count;
    uint32_t found = 0;
    if (api_intern(self->ctx, &self->numbers, name.data, name.size, &found)) {
        return spl_failure(self->ctx);
    }
    *number = found;
    if (found < count) {
        return SPL_OK;
    }
    const char *nearest = "";
    int fewest = INT_MAX;
    for (size_t i = 0; i < count && i < MOST_COMPARED; i++) {
        int edits = api_edit_distance(name, name_of(self, i));
        nearest = edits < fewest ? name_of(self, i) : nearest;
        fewest = edits < fewest ? edits : fewest;
    }
    return API_REFUSE(self->ctx, "unknown_name", place, "no input or step is named \"%.*s\"; the nearest is \"%.64s\"",
                      name.size < 64 ? (int)name.size : 64, name.data, nearest);
}

static spl_status read_inputs(planner *self, const api_value *inputs) {
    if (!inputs || api_require_keys(self->ctx, inputs, "")) {
        return inputs ? spl_failure(self->ctx) : SPL_OK;
    }
    self->inputs = SPL_NEW(self->ctx, const api_value *, inputs->count);
    if (!self->inputs) {
        return spl_failure(self->ctx);
    }
    for (const api_value *input = inputs->first; input; input = input->next) {
        self->inputs[self->input_count++] = input;
        if (define(self, input, input->key, input->index)) {
            return spl_failure(self->ctx);
        }
    }
    return SPL_OK;
}

static spl_status read_operation(spl_context *ctx, const api_value *value, const api_operation **out) {
    const char *name = "";
    if (api_read_string(ctx, value, &name)) {
        return spl_failure(ctx);
    }
    if (strcmp(name, "pipeline") == 0) {
        return API_REFUSE(ctx, "unknown_operation", value, "a pipeline cannot hold another; list its steps here");
    }
    *out = api_find_operation(name);
    if (*out) {
        return SPL_OK;
    }
    spl_text names = {{0}};
    for (size_t i = 0; i < api_operation_count(); i++) {
        names = spl_format("%s %s", names.text, api_operation_at(i)->name);
    }
    return API_REFUSE(ctx, "unknown_operation", value, "there is no operation \"%.64s\"; the nearest is \"%s\"", name,
                      api_nearest_word(names.text, name).text);
}

static spl_status read_step(planner *self, const api_value *value, api_step *step) {
    spl_context *ctx = self->ctx;
    *step = (api_step){.value = value, .id = ""};
    if (api_require_keys(ctx, value, "id op") || api_read_string(ctx, api_field(value, "id"), &step->id) ||
        define(self, api_field(value, "id"), step->id, self->input_count + value->index) ||
        read_operation(ctx, api_field(value, "op"), &step->operation)) {
        return spl_failure(ctx);
    }
    return api_read_encoding(ctx, value, &step->encoding);
}

static spl_status add_reference(planner *self, const api_step *step, const api_value *value) {
    const api_value *from = value->first;
    const char *text = "";
    size_t number = 0;
    if (api_read_string(self->ctx, from, &text) ||
        look_up(self, from, (api_bytes){text, strcspn(text, "/")}, &number)) {
        return spl_failure(self->ctx);
    }
    api_reference reference = {value, text + strcspn(text, "/"), NULL, NULL};
    if (number < self->input_count) {
        reference.input = self->inputs[number];
    } else {
        reference.step = &self->pipeline->steps[number - self->input_count];
        reference.step->uses++;
    }
    if (reference.step && reference.step >= step) {
        return API_REFUSE(self->ctx, "forward_reference", from,
                          "a step can use only earlier steps, and \"%.64s\" is %s", reference.step->id,
                          reference.step == step ? "this one" : "a later one");
    }
    return spl_list_append(self->ctx, &self->references, &reference, 1);
}

static spl_status find_references(planner *self, const api_step *step, const api_value *value) {
    for (const api_value *member = api_first_member(value); member; member = member->next) {
        if (spl_spend(self->ctx, WORK_PER_VALUE) ||
            (api_is_reference(member) ? add_reference(self, step, member) : find_references(self, step, member))) {
            return spl_failure(self->ctx);
        }
    }
    return SPL_OK;
}

static spl_status link_steps(planner *self) {
    api_step *steps = self->pipeline->steps;
    for (size_t i = 0; i < self->pipeline->step_count; i++) {
        size_t before = self->references.count;
        if (find_references(self, &steps[i], steps[i].value)) {
            return spl_failure(self->ctx);
        }
        steps[i].reference_count = self->references.count - before;
    }
    const api_reference *next = self->references.items; /* now that the list has stopped moving */
    for (size_t i = 0; next && i < self->pipeline->step_count; i++) {
        steps[i].references = next;
        next += steps[i].reference_count;
    }
    return SPL_OK;
}

static spl_status read_returned(planner *self, const api_value *value) {
    api_list ids = {value, value != NULL};
    if (!value) {
        self->pipeline->steps[self->pipeline->step_count - 1].returned = true;
    } else if (value->kind != API_STRING && api_read_list(self->ctx, value, &ids)) {
        return spl_failure(self->ctx);
    }
    for (size_t i = 0; i < ids.count; i++) {
        const char *id = "";
        size_t number = 0;
        if (api_read_string(self->ctx, &ids.items[i], &id) ||
            look_up(self, &ids.items[i], (api_bytes){id, strlen(id)}, &number)) {
            return spl_failure(self->ctx);
        }
        if (number < self->input_count) {
            return API_REFUSE(self->ctx, "unknown_name", &ids.items[i], "\"%.64s\" is an input, not a step", id);
        }
        self->pipeline->steps[number - self->input_count].returned = true;
    }
    return SPL_OK;
}

spl_status api_plan_pipeline(spl_context *ctx, const api_value *request, api_pipeline *out) {
    planner self = {ctx, out, SPL_INTERNER, NULL, 0, SPL_LIST_OF(api_reference)};
    api_list steps = {0};
    *out = (api_pipeline){0};
    if (api_check_keys(ctx, request, "steps", "inputs return keep_going") ||
        api_read_bool(ctx, api_field(request, "keep_going"), &out->keep_going) ||
        read_inputs(&self, api_field(request, "inputs")) || api_read_list(ctx, api_field(request, "steps"), &steps)) {
        return spl_failure(ctx);
    }
    if (steps.count == 0) {
        return SPL_REFUSE(ctx, "wrong_shape", "/steps", "a pipeline needs at least one step");
    }
    out->steps = SPL_NEW(ctx, api_step, steps.count);
    if (!out->steps) {
        return spl_failure(ctx);
    }
    for (; out->step_count < steps.count; out->step_count++) {
        if (read_step(&self, &steps.items[out->step_count], &out->steps[out->step_count])) {
            return spl_failure(ctx);
        }
    }
    return link_steps(&self) ? spl_failure(ctx) : read_returned(&self, api_field(request, "return"));
}
