/* Which diagonal of a quadrilateral fits the surface better: a data-dependent criterion in the manner of Dyn, Levin and
 * Rippa (1990). Where the surface is convex it is Delaunay's in the metric of the curvature, so triangles grow long in
 * the directions that bend least. */
#include "mesh/sheet.h"

/* The diagonals must cross this far from their ends. */
#define LEAST_SHARE 1e-3

/* How much a diagonal's bow within the surface counts, beside its distance from it. */
#define BOW_WEIGHT 0.25

/* How much its squared length counts, in tolerances. This makes the criterion Delaunay's own where all is flat. */
#define LENGTH_WEIGHT 0.5

static double cost_of(const spl_surface *surface, spl_xyz from, spl_xyz to, double share, spl_xyz point,
                      spl_xyz normal) {
    spl_xyz chord = xyz_minus(to, from), gap = xyz_minus(point, xyz_step(from, share, chord));
    double square = xyz_dot(chord, chord);
    double bow = square > 0 ? fabs(xyz_dot(gap, xyz_cross(normal, chord))) / sqrt(square) : INFINITY;
    return fabs(xyz_dot(gap, normal)) + BOW_WEIGHT * bow +
           LENGTH_WEIGHT * surface->tolerance * share * (1 - share) * square;
}

/* The cosine between a triangle's normal and the surface's. One that has shrunk to a side at a pole is faultless. */
static double agreement(const spl_vertex *a, const spl_vertex *b, const spl_vertex *c) {
    if (xyz_equal(a->point, b->point) || xyz_equal(b->point, c->point) || xyz_equal(c->point, a->point)) {
        return 1;
    }
    spl_xyz area = xyz_area(a->point, b->point, c->point), normal = xyz_plus(xyz_plus(a->normal, b->normal), c->normal);
    double square = xyz_dot(area, area) * xyz_dot(normal, normal);
    return square > 0 ? xyz_dot(area, normal) / sqrt(square) : 0;
}

bool spl_sheet_prefers_flip(const spl_sheet *sheet, spl_side side) {
    const spl_vertex *a = spl_side_start(sheet, side), *b = spl_side_end(sheet, side);
    const spl_vertex *c = spl_side_apex(sheet, side), *d = spl_side_apex(sheet, spl_side_opposite(sheet, side));
    double at_a = uv_turn(c->at, a->at, d->at), at_b = uv_turn(d->at, b->at, c->at), whole = at_a + at_b;
    if (!(spl_lesser(at_a, at_b) > LEAST_SHARE * whole) || xyz_equal(c->point, d->point)) {
        return false;
    }
    double share = at_a / whole, other_share = uv_turn(a->at, b->at, c->at) / whole;
    spl_uv crossing = uv_between(a->at, b->at, share);
    const spl_tile *tile = spl_tiles_find(sheet->tiles, a->chart, crossing);
    spl_xyz point = spl_tile_point(tile, crossing), normal = spl_tile_normal(tile, crossing);
    bool closer = cost_of(sheet->surface, c->point, d->point, other_share, point, normal) <
                  cost_of(sheet->surface, a->point, b->point, share, point, normal);
    double now = spl_lesser(agreement(a, b, c), agreement(b, a, d));
    if (!closer && now > 0.7) {
        return false;
    }
    double then = spl_lesser(agreement(c, a, d), agreement(d, b, c));
    return spl_lesser(now, then) > 0.7 ? closer : then > now;
}
