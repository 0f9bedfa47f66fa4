/* The sampler of DMS splines: finds the triangles that act on each parameter, and sums them scheme by scheme. */
#include "dms/visits.h"

#include <stdlib.h>

enum {
    MOST_PER_PASS = 512
}; /* parameters, so that their visits stay in the cache */

typedef struct surface {
    spl_dms_map map;
    spl_dms_plan plan; /* without triangles if so few parameters follow that each pass plans its own */
} surface;

static bool contains(const spl_sampler *sampler, const double *at) {
    return spl_dms_map_contains(&((const surface *)sampler->data)->map, at);
}

static int compare_visits(const void *first, const void *second) {
    const spl_visit *a = first, *b = second;
    if (a->scheme != b->scheme) {
        return a->scheme < b->scheme ? -1 : 1;
    }
    if (a->triangle != b->triangle) {
        return a->triangle < b->triangle ? -1 : 1;
    }
    return (a->parameter > b->parameter) - (a->parameter < b->parameter);
}

static spl_status plan_visited(spl_context *ctx, const spl_dms *spline, spl_visit *visits, size_t count,
                               spl_dms_plan *out) {
    uint32_t *triangles = SPL_NEW(ctx, uint32_t, count), listed = 0;
    if (!triangles) {
        return spl_failure(ctx);
    }
    qsort(visits, count, sizeof *visits, compare_visits);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || visits[i].triangle != visits[i - 1].triangle) {
            triangles[listed++] = visits[i].triangle;
        }
        visits[i].plan = listed - 1;
    }
    return spl_plan_triangles(ctx, spline, triangles, listed, out);
}

/* The paper's scheme is number 0, and mostly the only one, so only the others are sorted. */
static void group_by_scheme(const spl_dms_plan *plan, spl_visit *visits, size_t count) {
    for (size_t i = 0; i < count; i++) {
        visits[i].scheme = plan->triangles[visits[i].plan].scheme;
    }
    size_t usual = 0;
    for (size_t i = 0; i < count; i++) {
        if (visits[i].scheme == 0) {
            spl_visit visit = visits[i];
            visits[i] = visits[usual];
            visits[usual++] = visit;
        }
    }
    qsort(visits + usual, count - usual, sizeof *visits, compare_visits);
}

/* The B-splines sum to one, so the sums may be taken relative to a control point nearby. That keeps the digits of
 * derivatives far from the origin. */
static void start_sums(const spl_dms *spline, const spl_batch *batch, const spl_site *sites, double *origins) {
    size_t dimension = (size_t)spline->dimension, stride = spl_dms_point_count(spline->degree) * dimension;
    for (size_t i = 0; i < batch->count; i++) {
        for (size_t c = 0; c < dimension; c++) {
            origins[i * dimension + c] = spline->points[sites[i].home * stride + c];
        }
    }
    for (size_t k = 0; k < batch->order_count; k++) {
        if (batch->orders[2 * k] + batch->orders[2 * k + 1] == 0) {
            memcpy(batch->out[k], origins, batch->count * dimension * sizeof *origins);
        } else {
            memset(batch->out[k], 0, batch->count * dimension * sizeof *origins);
        }
    }
}

static spl_status sample_pass(spl_context *ctx, const surface *self, const spl_batch *batch, spl_list *visits) {
    const spl_dms *spline = &self->map.spline;
    spl_dms_plan plan = self->plan;
    spl_site *sites = SPL_NEW(ctx, spl_site, batch->count);
    double *origins = SPL_NEW(ctx, double, batch->count *(size_t)spline->dimension);
    visits->count = 0;
    if (!sites || !origins || spl_dms_locate(ctx, &self->map, batch->at, batch->count, sites, visits, batch->strays)) {
        return spl_failure(ctx);
    }
    if (batch->strays && *batch->strays) {
        return SPL_OK;
    }
    if (!plan.triangles && plan_visited(ctx, spline, visits->items, visits->count, &plan)) {
        return spl_failure(ctx);
    }
    group_by_scheme(&plan, visits->items, visits->count);
    start_sums(spline, batch, sites, origins);
    spl_dms_work work = {spline, &plan, batch, sites, origins, visits->items, visits->count};
    spl_status status = SPL_DISPATCH(ctx, spl_sum_visits)(ctx, &work);
    if (!self->plan.triangles) {
        spl_list_free(ctx, &plan.scales);
    }
    return status;
}

static spl_status sample(spl_context *ctx, const spl_sampler *sampler, const spl_batch *batch) {
    spl_list visits = SPL_LIST_OF(spl_visit);
    for (size_t begin = 0; begin < batch->count; begin += MOST_PER_PASS) {
        spl_mark mark = spl_take_mark(ctx);
        spl_batch pass = *batch;
        double **out = SPL_NEW(ctx, double *, batch->order_count);
        for (size_t k = 0; out && k < batch->order_count; k++) {
            out[k] = batch->out[k] + begin * (size_t)sampler->dimension;
        }
        pass.at += 2 * begin;
        pass.count = batch->count - begin < MOST_PER_PASS ? batch->count - begin : MOST_PER_PASS;
        pass.out = out;
        if (!out || sample_pass(ctx, sampler->data, &pass, &visits)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    spl_list_free(ctx, &visits);
    return SPL_OK;
}

spl_status spl_dms_sampler(spl_context *ctx, const spl_dms *spline, size_t expected, spl_sampler *out) {
    double triangles = (double)spline->triangle_count, size = spl_scheme_size(spline->degree);
    double planning = spl_planning_work(spline->degree);
    bool plans_all = 4 * (double)expected >= triangles && 3 * size * triangles <= (double)ctx->limits.max_result;
    surface *self = SPL_NEW_ZEROED(ctx, surface, 1);
    if (!self || spl_admit(ctx, 0, triangles * (300 + (plans_all ? planning : 0))) ||
        spl_dms_map_make(ctx, spline, &self->map) ||
        (plans_all && spl_plan_triangles(ctx, spline, NULL, spline->triangle_count, &self->plan))) {
        return spl_failure(ctx);
    }
    const spl_rectangle *box = &self->map.box;
    double sums = (double)spl_dms_point_count(spline->degree) * spline->dimension;
    *out = (spl_sampler){.variables = 2,
                         .dimension = spline->dimension,
                         .degree = spline->degree,
                         .box = {{box->low[0], box->high[0]}, {box->low[1], box->high[1]}},
                         .work = 2 * (3 * size + sums + (plans_all ? 0 : planning)),
                         .data = self,
                         .contains = contains,
                         .sample = sample,
                         .notices_strays = true};
    return SPL_OK;
}
