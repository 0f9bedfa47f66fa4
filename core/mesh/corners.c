/* Makes charts meet corner to corner. */
#include "dms/index.h"
#include "mesh/surface.h"
#include "spline/axis.h"

typedef struct matcher {
    const spl_rectangle *corners; /* of all charts, each as a point */
    spl_index index;
    spl_list near;    /* of uint32_t */
    spl_list shares;  /* of double */
    spl_list outline; /* of spl_uv: the chart at hand, so far */
} matcher;

/* The shares of a side at which corners lie on it, ascending. */
static spl_status find_shares(spl_context *ctx, matcher *self, spl_uv from, spl_uv to, double slack) {
    spl_rectangle box = {{spl_lesser(from.u, to.u) - slack, spl_lesser(from.v, to.v) - slack},
                         {spl_greater(from.u, to.u) + slack, spl_greater(from.v, to.v) + slack}};
    self->near.count = self->shares.count = 0;
    if (spl_index_gather(ctx, &self->index, &box, &self->near) || spl_spend(ctx, 16 * (double)self->near.count)) {
        return spl_failure(ctx);
    }
    double length = uv_distance(from, to);
    for (size_t i = 0; i < self->near.count; i++) {
        const double *low = self->corners[((const uint32_t *)self->near.items)[i]].low;
        spl_uv corner = {low[0], low[1]}, offset = uv_minus(corner, from), side = uv_minus(to, from);
        double share = (offset.u * side.u + offset.v * side.v) / (length * length);
        if (fabs(uv_turn(from, to, corner)) <= slack * length && spl_list_append(ctx, &self->shares, &share, 1)) {
            return spl_failure(ctx);
        }
    }
    spl_sort_numbers(self->shares.items, self->shares.count);
    return SPL_OK;
}

/* Adds a side's start and the corners on it. Corners that only rounding tells apart count once. */
static spl_status add_side(spl_context *ctx, matcher *self, spl_uv from, spl_uv to) {
    double slack = 4 * spl_parameter_slack(from), apart = 16 * slack / uv_distance(from, to), last = 0;
    if (!(apart < 1)) {
        return SPL_OK;
    }
    if (find_shares(ctx, self, from, to, slack) || spl_list_append(ctx, &self->outline, &from, 1)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < self->shares.count; i++) {
        double share = ((const double *)self->shares.items)[i];
        spl_uv corner = uv_between(from, to, share);
        if (share > last + apart && share < 1 - apart) {
            last = share;
            if (spl_list_append(ctx, &self->outline, &corner, 1)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

static spl_status index_corners(spl_context *ctx, const spl_surface *surface, matcher *self) {
    size_t count = 0;
    for (size_t chart = 0; chart < surface->chart_count; chart++) {
        count += surface->charts[chart].count;
    }
    spl_rectangle *corners = SPL_NEW(ctx, spl_rectangle, count), *next = corners;
    if (!corners) {
        return spl_failure(ctx);
    }
    for (const spl_polygon *chart = surface->charts; chart < surface->charts + surface->chart_count; chart++) {
        for (const spl_uv *corner = chart->corners; corner < chart->corners + chart->count; corner++) {
            *next++ = (spl_rectangle){{corner->u, corner->v}, {corner->u, corner->v}};
        }
    }
    self->corners = corners;
    return spl_index_build(ctx, corners, count, &self->index);
}

spl_status spl_surface_match_corners(spl_context *ctx, spl_surface *surface) {
    if (surface->chart_count < 2) {
        return SPL_OK;
    }
    matcher self = {.near = SPL_LIST_OF(uint32_t), .shares = SPL_LIST_OF(double), .outline = SPL_LIST_OF(spl_uv)};
    spl_polygon *matched = SPL_NEW(ctx, spl_polygon, surface->chart_count);
    if (!matched || index_corners(ctx, surface, &self)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < surface->chart_count; i++) {
        spl_polygon chart = surface->charts[i];
        self.outline.count = 0;
        for (size_t k = 0; k < chart.count; k++) {
            if (add_side(ctx, &self, chart.corners[k], chart.corners[(k + 1) % chart.count])) {
                return spl_failure(ctx);
            }
        }
        matched[i].count = self.outline.count;
        matched[i].corners = spl_duplicate(ctx, self.outline.items, self.outline.count, sizeof(spl_uv));
        if (!matched[i].corners) {
            return spl_failure(ctx);
        }
    }
    surface->charts = matched;
    spl_list_free(ctx, &self.near);
    spl_list_free(ctx, &self.shares);
    spl_list_free(ctx, &self.outline);
    return SPL_OK;
}
