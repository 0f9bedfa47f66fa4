/* The sampler of DMS splines: finds the triangles that act on each parameter, and sums them scheme by scheme. */
#include "dms/visits.h"

#include "runtime/parallel.h"

#include <stdlib.h>

enum {
    MOST_PER_PASS = 512,      /* parameters, so that their visits stay in the cache */
    MOST_PER_BATCH = 1 << 20, /* parameters that are sorted together */
    CACHED_TRIANGLES = 1000,  /* so few need no sorting, if they share a scheme */
    TILE = 8,                 /* cells of the index along a side */
};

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

static inline void prefetch(const double *numbers, size_t count) {
    for (size_t i = 0; i < count && i < 64; i += 8) {
        __builtin_prefetch(numbers + i, 0, 2);
    }
}

/* Asks for all of a large mesh's data at once, where the kernel would wait for each piece in turn. */
static void prefetch_triangles(const spl_dms *spline, const spl_dms_plan *plan, const spl_visit *visits, size_t count) {
    size_t numbers = spl_dms_point_count(spline->degree) * (size_t)spline->dimension;
    const double *scales = plan->scales.items;
    for (size_t n = 0; n < count; n++) {
        const spl_visit *visit = &visits[n];
        prefetch(scales + plan->triangles[visit->plan].scales, plan->most_splines);
        prefetch(spline->points + visit->triangle * numbers, numbers);
        __builtin_prefetch(spl_cloud(spline, visit->triangle, 0), 0, 2);
    }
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

static bool has_strayed(const spl_batch *batch) {
    return batch->strays && *batch->strays;
}

static spl_status sum_visits(spl_context *ctx, const surface *self, const spl_batch *batch, const spl_site *sites,
                             spl_list *visits) {
    const spl_dms *spline = &self->map.spline;
    spl_dms_plan plan = self->plan;
    double *origins = SPL_NEW(ctx, double, batch->count *(size_t)spline->dimension);
    if (!origins || (!plan.triangles && plan_visited(ctx, spline, visits->items, visits->count, &plan))) {
        return spl_failure(ctx);
    }
    group_by_scheme(&plan, visits->items, visits->count);
    if (spline->triangle_count > CACHED_TRIANGLES) {
        prefetch_triangles(spline, &plan, visits->items, visits->count);
    }
    start_sums(spline, batch, sites, origins);
    spl_dms_work work = {spline, &plan, batch, sites, origins, visits->items, visits->count};
    spl_status status = SPL_DISPATCH(ctx, spl_sum_visits)(ctx, &work);
    if (!self->plan.triangles) {
        spl_list_free(ctx, &plan.scales);
    }
    return status;
}

static spl_status sample_pass(spl_context *ctx, const surface *self, const spl_batch *batch) {
    spl_list visits = SPL_LIST_OF(spl_visit);
    spl_site *sites = SPL_NEW(ctx, spl_site, batch->count);
    if (!sites || spl_list_reserve(ctx, &visits, 4 * batch->count) ||
        spl_dms_locate(ctx, &self->map, batch->at, batch->count, sites, &visits, batch->strays) ||
        (!has_strayed(batch) && sum_visits(ctx, self, batch, sites, &visits))) {
        return spl_failure(ctx);
    }
    spl_list_free(ctx, &visits);
    return SPL_OK;
}

static inline size_t tile_of(const spl_index *index, const double *at) {
    size_t row = spl_index_place(index, 0, at[0]) / TILE, column = spl_index_place(index, 1, at[1]) / TILE;
    return row * (index->size[1] / TILE + 1) + column;
}

/* Neighbours share their triangles, so in this order a large mesh passes through the cache once. */
static spl_status sort_by_tile(spl_context *ctx, const spl_index *index, const spl_batch *batch, uint32_t *order) {
    size_t tiles = (size_t)(index->size[0] / TILE + 1) * (index->size[1] / TILE + 1);
    size_t *starts = SPL_NEW_ZEROED(ctx, size_t, tiles + 1);
    if (!starts || spl_spend(ctx, 20.0 * (double)batch->count)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < batch->count; i++) {
        starts[tile_of(index, batch->at + 2 * i) + 1]++;
    }
    for (size_t tile = 0; tile < tiles; tile++) {
        starts[tile + 1] += starts[tile];
    }
    for (size_t i = 0; i < batch->count; i++) {
        order[starts[tile_of(index, batch->at + 2 * i)]++] = (uint32_t)i;
    }
    return SPL_OK;
}

typedef struct sorted_batch {
    const surface *surface;
    const spl_batch *batch;
    const uint32_t *order;
    bool *strays; /* per pass */
} sorted_batch;

static spl_status sample_sorted_pass(spl_context *ctx, const sorted_batch *job, size_t pass) {
    const spl_batch *batch = job->batch;
    const uint32_t *chosen = job->order + pass * MOST_PER_PASS;
    size_t dimension = (size_t)job->surface->map.spline.dimension, count = batch->count - pass * MOST_PER_PASS;
    count = count < MOST_PER_PASS ? count : MOST_PER_PASS;
    double *at = SPL_NEW(ctx, double, 2 * count), **out = SPL_NEW(ctx, double *, batch->order_count);
    double *results = SPL_NEW(ctx, double, batch->order_count *count *dimension);
    if (!at || !out || !results) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        memcpy(at + 2 * i, batch->at + 2 * (size_t)chosen[i], 2 * sizeof *at);
        __builtin_prefetch(batch->out[0] + chosen[i] * dimension, 1, 2);
    }
    for (size_t k = 0; k < batch->order_count; k++) {
        out[k] = results + k * count * dimension;
    }
    spl_batch part = {at, count, batch->orders, batch->order_count, out, batch->strays ? job->strays + pass : NULL};
    if (sample_pass(ctx, job->surface, &part)) {
        return spl_failure(ctx);
    }
    for (size_t k = 0; k < batch->order_count && !has_strayed(&part); k++) {
        for (size_t i = 0; i < count; i++) {
            for (size_t c = 0; c < dimension; c++) {
                batch->out[k][chosen[i] * dimension + c] = out[k][i * dimension + c];
            }
        }
    }
    return SPL_OK;
}

static spl_status sample_passes(spl_context *ctx, const void *data, size_t begin, size_t end) {
    for (size_t pass = begin; pass < end; pass++) {
        if (sample_sorted_pass(ctx, data, pass)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status sample_sorted(spl_context *ctx, const surface *self, const spl_batch *batch) {
    size_t passes = (batch->count + MOST_PER_PASS - 1) / MOST_PER_PASS;
    uint32_t *order = SPL_NEW(ctx, uint32_t, batch->count);
    sorted_batch job = {self, batch, order, SPL_NEW_ZEROED(ctx, bool, passes)};
    if (!order || !job.strays || sort_by_tile(ctx, &self->map.index, batch, order) ||
        spl_parallel_for(ctx, passes, SPL_TASK_WORK, sample_passes, &job)) {
        return spl_failure(ctx);
    }
    if (batch->strays) {
        *batch->strays = memchr(job.strays, true, passes);
    }
    return SPL_OK;
}

static spl_status sample(spl_context *ctx, const spl_sampler *sampler, const spl_batch *batch) {
    if (batch->count == 0 || batch->order_count == 0) {
        return SPL_OK;
    }
    spl_mark mark = spl_take_mark(ctx);
    if (batch->count > MOST_PER_PASS ? sample_sorted(ctx, sampler->data, batch)
                                     : sample_pass(ctx, sampler->data, batch)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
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
    bool is_small = spline->degree <= 2 && spline->triangle_count <= CACHED_TRIANGLES;
    *out = (spl_sampler){.variables = 2,
                         .dimension = spline->dimension,
                         .degree = spline->degree,
                         .box = {{box->low[0], box->high[0]}, {box->low[1], box->high[1]}},
                         .work = 2 * (3 * size + sums + (plans_all ? 0 : planning)),
                         .data = self,
                         .contains = contains,
                         .sample = sample,
                         .notices_strays = true,
                         .best_batch = is_small ? MOST_PER_PASS : MOST_PER_BATCH};
    return SPL_OK;
}
