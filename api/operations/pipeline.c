#include "api/pipeline/pipeline.h"
#include "api/problem.h"

api_handler api_run_pipeline;

spl_status api_run_pipeline(spl_context *ctx, api_call *call) {
    api_pipeline pipeline;
    if (api_plan_pipeline(ctx, call->request, &pipeline)) {
        return spl_failure(ctx);
    }
    api_begin_compute(call);
    if (api_run_steps(ctx, &pipeline)) {
        return spl_failure(ctx);
    }
    api_value *results = api_put_object(call->reply, "results");
    api_value *errors = pipeline.keep_going ? api_put_object(call->reply, "errors") : NULL;
    for (size_t i = 0; results && i < pipeline.step_count; i++) {
        const api_step *step = &pipeline.steps[i];
        if (step->error) {
            api_put_problem(errors, step->id, step->error);
            call->limit_met = step->error->status == SPL_INVALID ? call->limit_met : step->error->status;
        } else if (step->returned) {
            api_attach(results, step->id, step->reply.root);
        }
    }
    return SPL_OK;
}
