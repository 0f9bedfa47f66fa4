/* Running one operation, and what its handler may ask for. */
#include "api/operation.h"
#include "api/pointer.h"
#include "api/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

spl_status api_run(spl_context *ctx, const api_operation *operation, api_call *call) {
    struct {
        api_builder builder;
        api_value root;
    } *reply = spl_allocate(ctx, 1, sizeof *reply);
    if (!reply) {
        return spl_failure(ctx);
    }
    reply->builder = (api_builder){ctx, false};
    reply->root = api_root(&reply->builder, API_OBJECT);
    call->reply = &reply->root;
    if (operation->run(ctx, call) || reply->builder.failed) {
        api_point_as_typed(ctx, call->request);
        return spl_failure(ctx);
    }
    return SPL_OK;
}

spl_status api_read_encoding(spl_context *ctx, const api_value *request, api_encoding *out) {
    int choice = -1;
    if (api_read_choice(ctx, api_field(request, "encoding"), "float64 float32", &choice)) {
        return spl_failure(ctx);
    }
    *out = (api_encoding)(API_AS_FLOAT64 + choice);
    return SPL_OK;
}

spl_status api_apply_timeout(spl_context *ctx, const api_value *request, double start) {
    double milliseconds = INFINITY;
    if (api_read_positive(ctx, api_field(request, "timeout_ms"), &milliseconds)) {
        return spl_failure(ctx);
    }
    ctx->deadline = fmin(ctx->deadline, start + milliseconds / 1000);
    return milliseconds < INFINITY ? spl_poll(ctx) : SPL_OK;
}

void api_begin_compute(api_call *call) {
    call->compute_start = spl_now();
}

void api_begin_write(api_call *call) {
    call->write_start = spl_now();
}

/* 3 for the type itself, 2 for its family, 1 for any type, and 0 if the range does not hold it. */
static int specificity(api_bytes range, api_bytes type) {
    if (range.size == type.size && strncasecmp(range.data, type.data, type.size) == 0) {
        return 3;
    }
    if (range.size < 3 || strncmp(range.data + range.size - 2, "/*", 2) != 0) {
        return 0;
    }
    if (range.size == 3 && *range.data == '*') {
        return 1;
    }
    return range.size <= type.size && strncasecmp(range.data, type.data, range.size - 1) == 0 ? 2 : 0;
}

static double quality_in(const char *parameters, const char *end) {
    for (const char *at = parameters; (at = memchr(at, ';', (size_t)(end - at)));) {
        at += 1 + strspn(at + 1, " \t");
        if (strncasecmp(at, "q=", 2) == 0) {
            return strtod(at + 2, NULL);
        }
    }
    return 1;
}

/* The quality of the most specific range (RFC 9110, 12.5.1). Among equals, a type that is named beats a wildcard. */
static double preference(const char *accept, api_bytes type) {
    double quality = 0;
    int best = 0;
    while (*(accept += strspn(accept, ", \t"))) {
        const char *end = accept + strcspn(accept, ",");
        int match = specificity((api_bytes){accept, strcspn(accept, ",; \t")}, type);
        if (match > best) {
            best = match;
            quality = quality_in(accept, end);
        }
        accept = end;
    }
    return quality > 0 ? quality + 1e-6 * best : 0;
}

spl_status api_choose_media(spl_context *ctx, const api_call *call, const char *offered, int *out) {
    *out = call->json_only ? api_word_index(offered, "application/json") : 0;
    if (*out < 0) {
        return SPL_REFUSE(ctx, "not_json", "/op", "this operation answers with a file, which a pipeline cannot hold");
    }
    double best = 0;
    api_bytes type;
    for (int index = 0; call->accept && api_next_word(&offered, &type); index++) {
        double wanted = preference(call->accept, type);
        if (wanted > best) {
            best = wanted;
            *out = index;
        }
    }
    return SPL_OK;
}

spl_status api_reply_file(spl_context *ctx, api_call *call, const char *content_type, const api_bytes *parts,
                          size_t part_count) {
    call->file = (api_file){content_type, spl_duplicate(ctx, parts, part_count, sizeof *parts), part_count};
    return call->file.parts ? SPL_OK : spl_failure(ctx);
}
