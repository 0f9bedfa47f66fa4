/* Recording errors, and the text that goes into them. */
#include "runtime/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void spl_record_error(spl_context *ctx, spl_status status, const char *code, const char *pointer, const char *format,
                      ...) {
    /* Built aside, since the arguments may quote the error that this one replaces. */
    spl_error error = {.status = status, .code = code};
    snprintf(error.pointer, sizeof error.pointer, "%s", pointer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    ctx->error = error;
}

void spl_prefix_error(spl_context *ctx, const char *prefix) {
    spl_text joined = spl_format("%s%s", prefix, ctx->error.pointer);
    _Static_assert(sizeof joined.text == sizeof ctx->error.pointer, "a pointer is one text");
    memcpy(ctx->error.pointer, joined.text, sizeof joined.text);
}

const spl_error *spl_context_error(const spl_context *ctx) {
    return &ctx->error;
}

spl_text spl_format(const char *format, ...) {
    spl_text result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

spl_text spl_format_number(double value) {
    for (int digits = 15; digits < 17; digits++) {
        spl_text result = spl_format("%.*g", digits, value);
        if (strtod(result.text, NULL) == value) {
            return result;
        }
    }
    return spl_format("%.17g", value);
}
