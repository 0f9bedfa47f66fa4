/* Whole requests. An input is a line "OPERATION [ACCEPT]", and then the body. */
#include "tests/fuzz/fuzz.h"

enum {
    MOST_BODY = 1 << 20,
    NESTING = 64,
};

static spl_context *limited_context(spl_memory *memory, size_t size) {
    spl_context_options options = spl_context_defaults();
    options.memory = memory;
    options.limits.max_result = 1 << 15;
    options.limits.max_work = 2e7;
    options.isa = (spl_isa)(size % (SPL_ISA_AVX512 + 1));
    spl_context *ctx = spl_context_create(&options);
    spl_context_set_timeout(ctx, 0.05);
    return ctx;
}

static void require_valid_input(spl_context *ctx, const api_value *spline) {
    const api_bytes *parts = NULL;
    size_t count = 0;
    require(api_print(ctx, spline, API_AS_TEXT, &parts, &count) == SPL_OK, "what was read can be written");
    api_bytes body = joined(ctx, (api_bytes[]){{"{\"spline\":", 10}, joined(ctx, parts, count), {"}", 1}}, 3);
    api_reply reply;
    api_answer(ctx, &(api_request){api_find_operation("inspect"), body.data, body.size, NULL, body.size, NESTING},
               &reply);
    /* Only a fault in the spline itself counts: its bounds, for one, may overflow. */
    if (reply.failure == SPL_INVALID && strncmp(ctx->error.pointer, "/spline/", 8) == 0) {
        fprintf(stderr, "%s: %s\n", ctx->error.pointer, ctx->error.detail);
        require(false, "every spline in a reply is valid input again");
    }
}

static void check_reply(const api_reply *reply) {
    spl_context *ctx = spl_context_create(NULL);
    api_bytes body = joined(ctx, reply->parts, reply->part_count);
    const api_value *root = NULL;
    require(body.size == reply->size, "the size is that of the parts");
    require(strstr("200 400 406 413 415 422 503 504", SPL_TEXT("%d", reply->status)), "the status is in the contract");
    if (strstr(reply->content_type, "json")) {
        require(api_parse(ctx, body, 2 * NESTING, &root) == SPL_OK && root->kind == API_OBJECT, "a reply is JSON");
    }
    if (reply->status != 200) {
        require(api_field(root, "code") && api_field(root, "detail") && *api_field(root, "detail")->string,
                "a problem has a code and a cause");
    } else if (api_field(root, "spline")) {
        require_valid_input(ctx, api_field(root, "spline"));
    }
    spl_context_destroy(ctx);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data, *line_end = memchr(text, '\n', size);
    char line[80] = "", *accept = line;
    if (!line_end || (size_t)(line_end - text) >= sizeof line) {
        return -1;
    }
    memcpy(line, text, (size_t)(line_end - text));
    const api_operation *operation = api_find_operation(strsep(&accept, " "));
    if (!operation) {
        return -1;
    }
    spl_memory_options options = spl_memory_defaults();
    options.budget = 64 << 20;
    spl_memory *memory = spl_memory_create(&options);
    spl_context *ctx = limited_context(memory, size);
    api_request request = {operation, line_end + 1, size - (size_t)(line_end + 1 - text), accept, MOST_BODY, NESTING};
    api_reply reply;
    api_answer(ctx, &request, &reply);
    check_reply(&reply);
    spl_context_destroy(ctx);
    require(spl_memory_used(memory) == 0, "all memory goes back");
    spl_memory_destroy(memory);
    return 0;
}
