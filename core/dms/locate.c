#include "dms/locate.h"

#include "spline/axis.h"

#include <float.h>

static inline void barycentric(const spl_footprint *footprint, const double *at, double *out) {
    double x = at[0] - footprint->origin[0], y = at[1] - footprint->origin[1];
    out[1] = footprint->gradients[0][0] * x + footprint->gradients[0][1] * y;
    out[2] = footprint->gradients[1][0] * x + footprint->gradients[1][1] * y;
    out[0] = 1 - out[1] - out[2];
}

static spl_footprint footprint_of(const spl_dms *spline, size_t triangle, double slack) {
    const double *a = spl_cloud(spline, triangle, 0), *b = spl_cloud(spline, triangle, 1);
    const double *c = spl_cloud(spline, triangle, 2);
    double inverse = 1 / spl_area(a, b, c), least[3] = {0}, coordinates[3];
    spl_footprint footprint = {.origin = {a[0], a[1]},
                               .gradients = {{(c[1] - a[1]) * inverse, (a[0] - c[0]) * inverse},
                                             {(a[1] - b[1]) * inverse, (b[0] - a[0]) * inverse}}};
    for (int corner = 0; corner < 3; corner++) {
        for (int k = 1; k <= spline->degree; k++) {
            barycentric(&footprint, spl_cloud(spline, triangle, corner) + 2 * k, coordinates);
            for (int i = 0; i < 3; i++) {
                least[i] = coordinates[i] < least[i] ? coordinates[i] : least[i];
            }
        }
    }
    double steepness = fabs(footprint.gradients[0][0]) + fabs(footprint.gradients[0][1]) +
                       fabs(footprint.gradients[1][0]) + fabs(footprint.gradients[1][1]);
    footprint.margin = 4 * slack * steepness;
    for (int i = 0; i < 3; i++) {
        footprint.least[i] = 1.001 * least[i] - footprint.margin;
    }
    return footprint;
}

spl_status spl_dms_map_make(spl_context *ctx, const spl_dms *spline, spl_dms_map *out) {
    size_t count = spline->triangle_count;
    spl_footprint *footprints = SPL_NEW(ctx, spl_footprint, count);
    spl_rectangle *supports = SPL_NEW(ctx, spl_rectangle, count);
    if (!footprints || !supports) {
        return spl_failure(ctx);
    }
    *out = (spl_dms_map){.spline = *spline, .box = SPL_NO_RECTANGLE, .footprints = footprints};
    for (size_t t = 0; t < count; t++) {
        for (int corner = 0; corner < 3; corner++) {
            spl_rectangle_include(&out->box, spl_cloud(spline, t, corner), 1);
        }
    }
    for (int v = 0; v < 2; v++) {
        out->slack = fmax(out->slack, spl_rounding_slack((spl_interval){out->box.low[v], out->box.high[v]}));
    }
    for (size_t t = 0; t < count; t++) {
        footprints[t] = footprint_of(spline, t, out->slack);
        supports[t] = spl_triangle_box(spline, t, spline->degree + 1);
        for (int v = 0; v < 2; v++) {
            supports[t].low[v] -= 2 * out->slack;
            supports[t].high[v] += 2 * out->slack;
        }
        if (spl_spend(ctx, 200)) {
            return spl_failure(ctx);
        }
    }
    return spl_index_build(ctx, supports, count, &out->index);
}

bool spl_site_is_left(const spl_dms *spline, const spl_site *site, const double *from, const double *to) {
    double area = spl_area(from, to, site->anchor);
    for (int corner = 0; area == 0 && site->inward && corner < 3; corner++) {
        area = spl_area(from, to, spl_cloud(spline, site->home, corner));
    }
    if (area != 0) {
        return area > 0;
    }
    return from[1] != to[1] ? from[1] > to[1] : to[0] > from[0];
}

/* Whether a site lies in its home. Seen inward, that is whether its anchor lies in the closed triangle. */
static bool is_at_home(const spl_dms *spline, const spl_site *site) {
    const double *a = spl_cloud(spline, site->home, 0), *b = spl_cloud(spline, site->home, 1);
    const double *c = spl_cloud(spline, site->home, 2);
    bool left = spl_site_is_left(spline, site, a, b);
    return spl_site_is_left(spline, site, b, c) == left && spl_site_is_left(spline, site, c, a) == left;
}

/* The nearest point of the edges seen so far. */
typedef struct nearest {
    double distance; /* squared */
    spl_site site;
} nearest;

static void approach(const spl_dms *spline, uint32_t triangle, const double *at, nearest *best) {
    for (int corner = 0; corner < 3; corner++) {
        const double *a = spl_cloud(spline, triangle, corner), *b = spl_cloud(spline, triangle, (corner + 1) % 3);
        double edge[] = {b[0] - a[0], b[1] - a[1]}, offset[] = {at[0] - a[0], at[1] - a[1]};
        double along = (edge[0] * offset[0] + edge[1] * offset[1]) / (edge[0] * edge[0] + edge[1] * edge[1]);
        along = fmin(fmax(along, 0), 1);
        double gap[] = {offset[0] - along * edge[0], offset[1] - along * edge[1]};
        double distance = gap[0] * gap[0] + gap[1] * gap[1];
        if (distance < best->distance) {
            *best = (nearest){distance, {{a[0] + along * edge[0], a[1] + along * edge[1]}, triangle, true}};
        }
    }
}

static double flushed(double coordinate) {
    return fabs(coordinate) < 1e-30 * SPL_LEAST_COORDINATE ? 0 : coordinate;
}

/* A point of an edge, once rounded, may lie outside. It moves toward the centre until it does not. */
static spl_site pulled_inside(const spl_dms *spline, spl_site site) {
    const double *a = spl_cloud(spline, site.home, 0), *b = spl_cloud(spline, site.home, 1);
    const double *c = spl_cloud(spline, site.home, 2);
    spl_site moved = site;
    for (int exponent = -DBL_MANT_DIG; exponent <= 0; exponent++) {
        if (is_at_home(spline, &moved)) {
            return moved;
        }
        for (int v = 0; v < 2; v++) {
            moved.anchor[v] = flushed(site.anchor[v] + ldexp((a[v] + b[v] + c[v]) / 3 - site.anchor[v], exponent));
        }
    }
    return (spl_site){{a[0], a[1]}, site.home, true};
}

static bool may_act(const spl_footprint *footprint, const double *at) {
    double coordinates[3];
    barycentric(footprint, at, coordinates);
    return coordinates[0] >= footprint->least[0] && coordinates[1] >= footprint->least[1] &&
           coordinates[2] >= footprint->least[2];
}

/* The exact way. It takes the half-open rule's side where that is in the domain, and else the first triangle's. */
static bool find_site(const spl_dms_map *map, const double *at, spl_site *out) {
    spl_items near = spl_index_near(&map->index, at);
    nearest best = {map->slack * map->slack, {.home = SPL_NO_TRIANGLE}};
    for (const uint32_t *triangle = near.begin; triangle < near.end; triangle++) {
        if (!may_act(&map->footprints[*triangle], at)) {
            continue;
        }
        *out = (spl_site){{flushed(at[0]), flushed(at[1])}, *triangle, false};
        if (is_at_home(&map->spline, out)) {
            return true;
        }
        out->inward = true;
        if (best.distance >= 0 && is_at_home(&map->spline, out)) {
            best = (nearest){-1, *out};
        }
        approach(&map->spline, *triangle, at, &best);
    }
    if (best.site.home != SPL_NO_TRIANGLE) {
        *out = pulled_inside(&map->spline, best.site);
    }
    return best.site.home != SPL_NO_TRIANGLE;
}

static bool is_in_range(const double *at) {
    return fabs(at[0]) <= 2 * SPL_GREATEST_COORDINATE && fabs(at[1]) <= 2 * SPL_GREATEST_COORDINATE;
}

bool spl_dms_map_contains(const spl_dms_map *map, const double *at) {
    spl_site site;
    return is_in_range(at) && find_site(map, at, &site);
}

static spl_status find_far_site(spl_context *ctx, const spl_dms_map *map, const double *at, spl_site *out) {
    if (!is_in_range(at)) {
        return SPL_REFUSE(ctx, "outside_domain", "/at", "a dms spline cannot be extrapolated beyond 1e100");
    }
    nearest best = {INFINITY, {.home = 0}};
    for (uint32_t triangle = 0; triangle < map->spline.triangle_count; triangle++) {
        approach(&map->spline, triangle, at, &best);
        if (spl_spend(ctx, 60)) {
            return spl_failure(ctx);
        }
    }
    *out = pulled_inside(&map->spline, best.site);
    return SPL_OK;
}

spl_status spl_dms_locate(spl_context *ctx, const spl_dms_map *map, const double *at, size_t count, spl_site *sites,
                          spl_list *visits, bool *strays) {
    for (size_t i = 0; i < count; i++) {
        sites[i] = (spl_site){{flushed(at[2 * i]), flushed(at[2 * i + 1])}, SPL_NO_TRIANGLE, false};
    }
    if (SPL_DISPATCH(ctx, spl_list_visits)(ctx, map, sites, count, visits)) {
        return spl_failure(ctx);
    }
    bool any_moved = false;
    for (size_t i = 0; i < count; i++) {
        if (sites[i].home != SPL_NO_TRIANGLE) {
            continue;
        }
        bool is_inside = is_in_range(at + 2 * i) && find_site(map, at + 2 * i, &sites[i]);
        if (!is_inside && strays) {
            *strays = true;
            return SPL_OK;
        }
        if (spl_spend(ctx, 1e4) || (!is_inside && find_far_site(ctx, map, at + 2 * i, &sites[i]))) {
            return spl_failure(ctx);
        }
        any_moved |= sites[i].anchor[0] != at[2 * i] || sites[i].anchor[1] != at[2 * i + 1];
    }
    if (!any_moved) {
        return SPL_OK;
    }
    visits->count = 0;
    return SPL_DISPATCH(ctx, spl_list_visits)(ctx, map, sites, count, visits);
}
