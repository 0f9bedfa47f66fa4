/* What an operation is written against. The file api/operations/NAME.c is the operation NAME: the build lists it in
 * the table, and it defines one function.
 *
 *     api_handler api_run_reverse;
 *
 *     spl_status api_run_reverse(spl_context *ctx, api_call *call) {
 *         const api_value *request = call->request;
 *         spl_tensor spline;
 *         int axis = 0;
 *         if (api_check_keys(ctx, request, "spline", "axis") ||
 *             api_read_tensor(ctx, api_field(request, "spline"), &spline) ||
 *             api_read_int(ctx, api_field(request, "axis"), 0, spline.axes - 1, &axis)) {
 *             return spl_failure(ctx);
 *         }
 *         api_begin_compute(call);
 *         if (spl_reverse(ctx, &spline, axis, &spline)) {
 *             return spl_failure(ctx);
 *         }
 *         api_put_tensor(call->reply, "spline", &spline);
 *         return SPL_OK;
 *     }
 */
#ifndef API_OPERATION_H
#define API_OPERATION_H

#include "api/api.h"
#include "api/splines/splines.h"

typedef struct api_file {
    const char *content_type;
    const api_bytes *parts;
    size_t part_count;
} api_file;

typedef struct api_call {
    const api_value *request;
    api_value *reply; /* an empty object to fill */

    /* The rest is for the functions below. */
    const char *accept;
    bool json_only;
    api_file file;
    double compute_start, write_start;
    spl_status limit_met; /* by a part of the work, although the call succeeded */
} api_call;

typedef spl_status api_handler(spl_context *ctx, api_call *call);

struct api_operation {
    const char *name;
    api_handler *run;
};

/* Runs an operation on `call->request`, with a reply that it makes in the context. */
spl_status api_run(spl_context *ctx, const api_operation *operation, api_call *call);

spl_status api_read_encoding(spl_context *ctx, const api_value *request, api_encoding *out);

/* Shortens the context's deadline to the request's `timeout_ms` after `start`. */
spl_status api_apply_timeout(spl_context *ctx, const api_value *request, double start);

/* ---- For handlers */

/* Call it once the request is decoded. The compute time runs from here until the handler returns. */
void api_begin_compute(api_call *call);

/* Ends the compute time sooner, for a handler that goes on to encode a file. */
void api_begin_write(api_call *call);

/* The position of the media type that `Accept` prefers among those offered, such as "application/json model/stl". If
 * it names none of them, that is the first. Call it while decoding: a pipeline refuses a step that offers no JSON. */
spl_status api_choose_media(spl_context *ctx, const api_call *call, const char *offered, int *out);

/* Answers with a file in place of `reply`. The list of parts is copied; their bytes must be the context's. */
spl_status api_reply_file(spl_context *ctx, api_call *call, const char *content_type, const api_bytes *parts,
                          size_t part_count);

#endif
