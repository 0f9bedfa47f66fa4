#include "mesh/metric.h"

#include "spline/tensor.h"

/* How much plain length counts, in tolerances per size. Where all is flat, it decides. */
#define LENGTH_WEIGHT 0.5

/* The angle between normals, in radians, that triangles should be shaped for if the caller sets none. */
#define USUAL_ANGLE 1.0

/* Keeps the first fundamental form from being singular. */
#define REGULARITY 1e-6

static spl_metric bend_along(const spl_tile *tile, spl_xyz direction) {
    return (spl_metric){2 * xyz_dot(tile->terms[SPL_XX], direction), xyz_dot(tile->terms[SPL_XY], direction),
                        2 * xyz_dot(tile->terms[SPL_YY], direction)};
}

static double determinant(spl_metric form) {
    return form.uu * form.vv - form.uv * form.uv;
}

/* Adds a form with its eigenvalues, relative to `first`, made positive; and with them squared. Both are combinations of
 * the two forms, by the Cayley-Hamilton theorem. */
static spl_metric add_bend(spl_metric sum, spl_metric first, spl_metric form, double weight, double square_weight) {
    double per_area = 1 / determinant(first), product = determinant(form) * per_area;
    double trace = (form.uu * first.vv - 2 * form.uv * first.uv + form.vv * first.uu) * per_area;
    double magnitudes = sqrt(trace * trace + 2 * (fabs(product) - product));
    double share = magnitudes > 0 ? weight / magnitudes : 0;
    sum = spl_metric_step(sum, (share + square_weight) * trace, form);
    return spl_metric_step(sum, share * (fabs(product) - product) - square_weight * product, first);
}

spl_metric spl_metric_at(const spl_surface *surface, const spl_tile *tile, spl_uv at) {
    spl_xyz du = spl_tile_du(tile, at), dv = spl_tile_dv(tile, at), normal = xyz_unit(xyz_cross(du, dv));
    double least = 1e-30 * (xyz_dot(du, du) + xyz_dot(dv, dv)) + 1e-60;
    spl_metric first = {xyz_dot(du, du) + least, (1 - REGULARITY) * xyz_dot(du, dv), xyz_dot(dv, dv) + least};
    double angle = surface->angle > 0 ? spl_lesser(surface->angle, USUAL_ANGLE) : USUAL_ANGLE;
    /* A bow within the surface matters only beside the width of a triangle, which goes with this root. */
    double bow_weight = sqrt(surface->tolerance);
    spl_xyz along = xyz_unit(du);
    spl_metric sum = spl_metric_step((spl_metric){0, 0, 0}, LENGTH_WEIGHT * surface->tolerance, first);
    sum = add_bend(sum, first, bend_along(tile, normal), 1, 8 * surface->tolerance / (angle * angle));
    sum = add_bend(sum, first, bend_along(tile, along), bow_weight, 0);
    return add_bend(sum, first, bend_along(tile, xyz_cross(normal, along)), bow_weight, 0);
}

spl_metric spl_metric_rounder(spl_metric metric, spl_polygon chart) {
    spl_interval box[2];
    spl_points_bounds((const double *)chart.corners, chart.count, 2, box);
    double aspect = pow((box[0].high - box[0].low) / (box[1].high - box[1].low), 2);
    double mean = (metric.uu * aspect + metric.vv) / 2;
    return spl_metric_step((spl_metric){mean / aspect / 2, 0, mean / 2}, 0.5, metric);
}
