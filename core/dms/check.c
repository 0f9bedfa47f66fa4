/* Whether a DMS spline's B-splines sum to one. Summed over all triangles, the simplex splines along inner edges cancel
 * if orientations agree. Those along the border remain, so they must vanish on the domain. */
#include "dms/check.h"

#include "runtime/finite.h"

#include <string.h>

spl_status spl_dms_check_sizes(spl_context *ctx, int degree, int dimension) {
    int most = ctx->limits.max_degree < SPL_MAX_DMS_DEGREE ? ctx->limits.max_degree : SPL_MAX_DMS_DEGREE;
    if (degree < 1 || degree > most) {
        return SPL_REFUSE(ctx, "out_of_range", "/degree", "the degree of a dms spline must be from 1 to %d, not %d",
                          most, degree);
    }
    if (dimension < 1 || dimension > SPL_MAX_DIMENSION) {
        return SPL_REFUSE(ctx, "out_of_range", "/points", "points must have from 1 to %d coordinates, not %d",
                          SPL_MAX_DIMENSION, dimension);
    }
    return SPL_OK;
}

/* Finds knots, one of each cloud, that do not turn as the triangle does. */
static bool find_flip(const spl_dms *spline, size_t triangle, int *knots) {
    const double *a = spl_cloud(spline, triangle, 0), *b = spl_cloud(spline, triangle, 1);
    const double *c = spl_cloud(spline, triangle, 2);
    double sign = spl_area(a, b, c) > 0 ? 1 : -1;
    for (int i = 0; i <= spline->degree; i++) {
        for (int j = 0; i + j <= spline->degree; j++) {
            for (int k = 0; i + j + k <= spline->degree; k++) {
                if (sign * spl_area(a + 2 * i, b + 2 * j, c + 2 * k) <= 0) {
                    memcpy(knots, (int[]){i, j, k}, 3 * sizeof *knots);
                    return true;
                }
            }
        }
    }
    return false;
}

static spl_status check_orientation(spl_context *ctx, const spl_dms *spline, size_t triangle, bool *faults) {
    const uint32_t *corners = spline->triangles + 3 * triangle;
    int knots[3];
    if (find_flip(spline, triangle, knots)) {
        if (!faults) {
            return SPL_REFUSE(
                ctx, "invalid_clouds", SPL_TEXT("/triangles/%zu", triangle),
                "the B-splines of triangle %zu do not sum to one: knot %d of vertex %u, knot %d of vertex "
                "%u and knot %d of vertex %u do not turn as the triangle does; move them nearer their "
                "vertices",
                triangle, knots[0], corners[0], knots[1], corners[1], knots[2], corners[2]);
        }
        faults[corners[0]] = faults[corners[1]] = faults[corners[2]] = true;
    }
    return spl_spend(ctx, 10.0 * spline->degree * (double)spl_dms_point_count(spline->degree));
}

/* The splines along an edge live on the hulls of the first i + 1 knots of one end and degree - i + 1 of the other. */
static spl_status check_border(spl_context *ctx, const spl_dms *spline, const spl_outline *outline,
                               spl_border_edge edge, bool *faults) {
    size_t count = (size_t)spline->degree + 1;
    uint32_t covered = SPL_NO_TRIANGLE;
    for (size_t i = 1; i <= count && covered == SPL_NO_TRIANGLE; i++) {
        spl_hull hull = {.count = count + 1, .searched = count + 1};
        memcpy(hull.points, spline->knots + 2 * count * edge.from, 2 * i * sizeof(double));
        memcpy(hull.points + 2 * i, spline->knots + 2 * count * edge.to, 2 * (count + 1 - i) * sizeof(double));
        if (spl_dms_find_overlap(ctx, spline, outline, &hull, SPL_NO_TRIANGLE, &covered)) {
            return spl_failure(ctx);
        }
    }
    if (covered != SPL_NO_TRIANGLE && !faults) {
        return SPL_REFUSE(ctx, "invalid_clouds", SPL_TEXT("/triangles/%u", edge.triangle),
                          "the B-splines do not sum to one: the clouds of vertices %u and %u, on a border edge of "
                          "triangle %u, reach into %s; they must lie beyond that edge, and clear of the domain",
                          edge.from, edge.to, edge.triangle,
                          covered == edge.triangle ? "it" : SPL_TEXT("triangle %u", covered));
    }
    if (covered != SPL_NO_TRIANGLE) {
        faults[edge.from] = faults[edge.to] = true;
    }
    return SPL_OK;
}

spl_status spl_dms_check_clouds(spl_context *ctx, const spl_dms *spline, const spl_outline *outline, bool *faults) {
    for (size_t t = 0; t < spline->triangle_count; t++) {
        if (check_orientation(ctx, spline, t, faults)) {
            return spl_failure(ctx);
        }
    }
    for (size_t i = 0; i < outline->edge_count; i++) {
        if (check_border(ctx, spline, outline, outline->edges[i], faults)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_dms_check(spl_context *ctx, const spl_dms *spline) {
    spl_mark mark = spl_take_mark(ctx);
    spl_outline outline;
    if (spl_dms_check_sizes(ctx, spline->degree, spline->dimension) ||
        spl_dms_outline(ctx, spline, "knots", &outline) || spl_dms_check_clouds(ctx, spline, &outline, NULL)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    size_t per_triangle = spl_dms_point_count(spline->degree) * (size_t)spline->dimension;
    size_t bad = spl_first_non_finite(ctx, spline->points, spline->triangle_count * per_triangle);
    if (bad < spline->triangle_count * per_triangle) {
        return SPL_REFUSE(ctx, "not_finite", SPL_TEXT("/points/%zu", bad / per_triangle), "points must be finite");
    }
    return SPL_OK;
}
