/* A DMS spline from a triangulation. A control point is the blossom at the first knots of its clouds, which for a
 * linear function is the mean of its values there. Each knot gets its value from its vertex's value and slope. */
#include "dms/clouds.h"

/* Per vertex and coordinate, the mean gradient of the triangles around it, weighted by their areas. */
static spl_status estimate_slopes(spl_context *ctx, const spl_dms *spline, const double *values, double *slopes) {
    size_t dimension = (size_t)spline->dimension;
    double *areas = SPL_NEW_ZEROED(ctx, double, spline->vertex_count);
    if (!areas) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < 3 * spline->triangle_count; i++) {
        areas[spline->triangles[i]] += fabs(spl_triangle_area(spline, i / 3));
    }
    for (size_t t = 0; t < spline->triangle_count; t++) {
        const uint32_t *corners = spline->triangles + 3 * t;
        const double *a = spl_cloud(spline, t, 0), *b = spl_cloud(spline, t, 1), *c = spl_cloud(spline, t, 2);
        double sign = spl_area(a, b, c) > 0 ? 1 : -1;
        for (size_t k = 0; k < dimension; k++) {
            double to_b = values[corners[1] * dimension + k] - values[corners[0] * dimension + k];
            double to_c = values[corners[2] * dimension + k] - values[corners[0] * dimension + k];
            for (int corner = 0; corner < 3; corner++) {
                double *slope = slopes + 2 * (corners[corner] * dimension + k), share = sign / areas[corners[corner]];
                slope[0] += share * (c[1] - a[1]) * to_b - share * (b[1] - a[1]) * to_c;
                slope[1] += share * (b[0] - a[0]) * to_c - share * (c[0] - a[0]) * to_b;
            }
        }
        if (spl_spend(ctx, 50.0 * (double)dimension)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static void place_point(const spl_dms *spline, size_t triangle, const int *index, const double *values,
                        const double *slopes, double *point) {
    size_t dimension = (size_t)spline->dimension;
    for (size_t c = 0; c < dimension; c++) {
        point[c] = 0;
    }
    for (int corner = 0; corner < 3; corner++) {
        const double *cloud = spl_cloud(spline, triangle, corner);
        size_t first = spline->triangles[3 * triangle + corner] * dimension;
        double x = 0, y = 0;
        for (int k = 1; k < index[corner]; k++) {
            x += cloud[2 * k] - cloud[0];
            y += cloud[2 * k + 1] - cloud[1];
        }
        for (size_t c = 0; c < dimension; c++) {
            const double *slope = slopes + 2 * (first + c);
            point[c] += (index[corner] * values[first + c] + (slope[0] * x + slope[1] * y)) / spline->degree;
        }
    }
}

static spl_status place_points(spl_context *ctx, const spl_dms *spline, const double *values, double *points) {
    size_t dimension = (size_t)spline->dimension, numbers = spl_dms_point_count(spline->degree) * dimension;
    double *slopes = SPL_NEW_ZEROED(ctx, double, 2 * spline->vertex_count * dimension);
    if (!slopes || estimate_slopes(ctx, spline, values, slopes)) {
        return spl_failure(ctx);
    }
    for (size_t t = 0; t < spline->triangle_count; t++) {
        double *point = points + t * numbers;
        for (int i = spline->degree; i >= 0; i--) {
            for (int j = spline->degree - i; j >= 0; j--, point += dimension) {
                place_point(spline, t, (int[]){i, j, spline->degree - i - j}, values, slopes, point);
            }
        }
        if (spl_spend(ctx, 20.0 * (double)numbers)) {
            return spl_failure(ctx);
        }
    }
    return spl_require_finite(ctx, points, spline->triangle_count * numbers);
}

spl_status spl_dms_from_triangulation(spl_context *ctx, const spl_triangulation *mesh, int degree, spl_dms *out) {
    int dimension = mesh->values ? mesh->dimension : 2;
    if (spl_dms_check_sizes(ctx, degree, dimension)) {
        return spl_failure(ctx);
    }
    double knot_count = 2.0 * (degree + 1) * (double)mesh->vertex_count;
    double point_count = (double)spl_dms_point_count(degree) * dimension * (double)mesh->triangle_count;
    if (spl_admit(ctx, knot_count + point_count, 100 * (knot_count + point_count))) {
        return spl_failure(ctx);
    }
    double *knots = SPL_NEW(ctx, double, (size_t)knot_count), *points = SPL_NEW(ctx, double, (size_t)point_count);
    spl_dms bare = {0, dimension, mesh->vertex_count, mesh->triangle_count, mesh->vertices, mesh->triangles, NULL};
    spl_dms result = {degree, dimension, mesh->vertex_count, mesh->triangle_count, knots, mesh->triangles, points};
    spl_mark mark = spl_take_mark(ctx);
    spl_outline outline;
    if (!knots || !points || spl_dms_outline(ctx, &bare, "vertices", &outline) ||
        spl_place_clouds(ctx, &bare, &outline, degree, knots) ||
        place_points(ctx, &result, mesh->values ? mesh->values : mesh->vertices, points)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    *out = result;
    return SPL_OK;
}
