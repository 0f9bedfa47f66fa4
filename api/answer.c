/* From a request's bytes to a reply's. */
#include "api/json/json.h"
#include "api/operation.h"
#include "api/problem.h"

#include <string.h>

static spl_status answer(spl_context *ctx, const api_request *request, double start, api_call *call) {
    api_bytes text = {0};
    api_encoding encoding = API_AS_TEXT;
    if (api_body_text(ctx, (api_bytes){request->body, request->size}, request->max_body, &text) ||
        api_parse(ctx, text, request->max_nesting, &call->request) || api_require_keys(ctx, call->request, "") ||
        api_apply_timeout(ctx, call->request, start) || api_read_encoding(ctx, call->request, &encoding)) {
        return spl_failure(ctx);
    }
    if (api_run(ctx, request->operation, call)) {
        if (ctx->error.status == SPL_INVALID && !strstr(ctx->error.code, "_field")) {
            api_suspect_decimal_commas(ctx, text);
        }
        return spl_failure(ctx);
    }
    if (call->write_start == 0) {
        api_begin_write(call);
    }
    if (call->file.content_type) {
        return SPL_OK;
    }
    call->file.content_type = "application/json";
    return api_print(ctx, call->reply, encoding, &call->file.parts, &call->file.part_count);
}

static void deliver(const api_call *call, api_reply *reply) {
    reply->status = 200;
    reply->failure = call->limit_met;
    reply->code = NULL;
    reply->content_type = call->file.content_type;
    reply->parts = call->file.parts;
    reply->part_count = call->file.part_count;
    reply->size = 0;
    for (size_t i = 0; i < reply->part_count; i++) {
        reply->size += reply->parts[i].size;
    }
}

void api_answer(spl_context *ctx, const api_request *request, api_reply *reply) {
    double start = spl_now();
    api_call call = {.accept = request->accept};
    if (answer(ctx, request, start, &call)) {
        api_report(reply, &ctx->error);
    } else {
        deliver(&call, reply);
    }
    /* A phase that was not reached takes no time. */
    double end = spl_now(), write_start = call.write_start > 0 ? call.write_start : end;
    double compute_start = call.compute_start > 0 ? call.compute_start : write_start;
    reply->parse_seconds = compute_start - start;
    reply->compute_seconds = write_start - compute_start;
    reply->write_seconds = end - write_start;
}
