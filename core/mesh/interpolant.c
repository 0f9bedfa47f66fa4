/* Newton's interpolation on the lattice of a large triangle within the polygon. Unlike a Taylor series, it is the same
 * for a thin polygon as for a round one. */
#include "mesh/interpolant.h"

#include "spline/tensor.h"

enum {
    MOST_ORDER = SPL_MAX_DMS_DEGREE + 1,
};

/* The lattice keeps this share of the way from the triangle's corners to its middle, away from any jump. */
#define MARGIN 0.05

/* Any corner, the one farthest from it, and then each in turn moved to where the area is largest. */
static void large_triangle(spl_polygon polygon, spl_uv *out) {
    out[0] = out[1] = out[2] = polygon.corners[0];
    for (size_t i = 1; i < polygon.count; i++) {
        out[1] = uv_distance(out[0], polygon.corners[i]) > uv_distance(out[0], out[1]) ? polygon.corners[i] : out[1];
    }
    for (int k = 2; k < 6; k++) {
        spl_uv a = out[(k + 1) % 3], b = out[(k + 2) % 3], *moved = &out[k % 3];
        for (size_t i = 0; i < polygon.count; i++) {
            *moved =
                fabs(uv_turn(a, b, polygon.corners[i])) > fabs(uv_turn(a, b, *moved)) ? polygon.corners[i] : *moved;
        }
    }
}

/* Takes the lattice's whole numbers to the surface's parameters. */
static spl_placement lattice_in(spl_polygon polygon, int degree) {
    spl_uv corners[3];
    large_triangle(polygon, corners);
    spl_uv middle = spl_polygon_middle((spl_polygon){corners, 3});
    for (int k = 0; k < 3; k++) {
        corners[k] = uv_between(corners[k], middle, MARGIN);
    }
    int second = uv_turn(corners[0], corners[1], corners[2]) > 0 ? 1 : 2;
    double step = 1.0 / (degree > 0 ? degree : 1);
    return spl_placement_onto(corners[0], uv_between(corners[0], corners[second], step),
                              uv_between(corners[0], corners[3 - second], step));
}

/* Values at 0, 1, … become forward differences. */
static void take_differences(spl_xyz *line, size_t stride, size_t count) {
    for (size_t level = 1; level < count; level++) {
        for (size_t i = count - 1; i >= level; i--) {
            line[i * stride] = xyz_minus(line[i * stride], line[(i - 1) * stride]);
        }
    }
}

/* Forward differences become Bézier points over `range`, by Horner's rule on d₀ + x (d₁ + (x - 1) / 2 (d₂ + …)). */
static void to_bezier(spl_xyz *line, size_t stride, size_t degree, spl_interval range) {
    spl_xyz points[MOST_ORDER] = {line[degree * stride]};
    for (size_t order = 1; order <= degree; order++) {
        size_t k = degree - order;
        double divisor = (double)((k + 1) * order);
        double low = (range.low - (double)k) / divisor, high = (range.high - (double)k) / divisor;
        for (size_t i = order + 1; i-- > 0;) {
            spl_xyz sum = xyz_step(line[k * stride], (double)(order - i) * low, points[i]);
            points[i] = i > 0 ? xyz_step(sum, (double)i * high, points[i - 1]) : sum;
        }
    }
    for (size_t i = 0; i <= degree; i++) {
        line[i * stride] = points[i];
    }
}

/* Fills the entries (i, j) with i + j below the order, of a square that starts out zero. */
static spl_status sample_lattice(spl_context *ctx, const spl_surface *surface, const spl_placement *lattice,
                                 size_t order, spl_xyz *square) {
    static const int no_derivative[2] = {0, 0};
    double at[MOST_ORDER * MOST_ORDER][2], points[MOST_ORDER * MOST_ORDER][3], *out = points[0];
    size_t places[MOST_ORDER * MOST_ORDER], count = 0;
    for (size_t i = 0; i < order; i++) {
        for (size_t j = 0; i + j < order; j++) {
            spl_surface_unstretch(surface, spl_place(lattice, (spl_uv){(double)i, (double)j}), at[count]);
            places[count++] = i * order + j;
        }
    }
    spl_batch batch = {.at = at[0], .count = count, .orders = no_derivative, .order_count = 1, .out = &out};
    if (surface->sampler.sample(ctx, &surface->sampler, &batch)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        square[places[i]] = xyz_minus(xyz_load(points[i]), xyz_load(surface->origin));
    }
    return spl_spend(ctx, (double)count * surface->sampler.work);
}

spl_status spl_piece_interpolate(spl_context *ctx, const spl_surface *surface, spl_polygon polygon, int degree,
                                 spl_piece *out) {
    size_t order = (size_t)degree + 1;
    spl_placement lattice = lattice_in(polygon, degree);
    spl_xyz *square = SPL_NEW_ZEROED(ctx, spl_xyz, (order * order));
    spl_uv *outline = SPL_NEW(ctx, spl_uv, polygon.count), zero = {0, 0};
    if (!square || !outline || sample_lattice(ctx, surface, &lattice, order, square)) {
        return spl_failure(ctx);
    }
    double area = uv_turn(zero, lattice.along[0], lattice.along[1]);
    for (size_t i = 0; i < polygon.count; i++) {
        spl_uv offset = uv_minus(polygon.corners[i], lattice.base);
        outline[i] =
            (spl_uv){uv_turn(zero, offset, lattice.along[1]) / area, uv_turn(zero, lattice.along[0], offset) / area};
    }
    out->placement = lattice;
    out->outline = (spl_polygon){outline, polygon.count};
    out->patch = (spl_patch){.axes = 2, .dimension = 3, .points = (double *)square, .degree = {degree, degree}};
    spl_points_bounds((const double *)outline, polygon.count, 2, out->patch.box);
    for (size_t i = 0; i < order; i++) {
        take_differences(square + i * order, 1, order - i);
    }
    for (size_t j = 0; j < order; j++) {
        take_differences(square + j, order, order - j);
        to_bezier(square + j, order, order - 1, out->patch.box[0]);
    }
    for (size_t i = 0; i < order; i++) {
        to_bezier(square + i * order, 1, order - 1, out->patch.box[1]);
    }
    return SPL_OK;
}
