/* A triangle keeps its orientation while its corners move by less than half its least height. A cloud on the border
 * must also lie beyond its border edges, and shrinks until the check finds it clear of the rest of the domain. */
#include "dms/clouds.h"

#include <string.h>

#define RADIUS_SHARE 0.3 /* of the least height of a vertex's triangles */
#define GOLDEN_SHARE 0.6180339887498949

enum {
    PHASES = 5,       /* arrangements tried for each cloud */
    MOST_ROUNDS = 10, /* of shrinking, before a cloud falls onto its vertex */
};

/* Where a vertex's knots may lie. */
typedef struct sector {
    double radius;
    double low, high; /* angles */
    bool on_border;
    int phase;
    double flatness[PHASES]; /* the least squared sine between a line of two knots and an edge */
} sector;

static void find_radii(const spl_dms *bare, sector *sectors) {
    double largest = 0;
    for (size_t v = 0; v < bare->vertex_count; v++) {
        sectors[v] = (sector){.radius = INFINITY, .high = 2 * M_PI, .flatness = {1, 1, 1, 1, 1}};
    }
    for (size_t t = 0; t < bare->triangle_count; t++) {
        double longest = 0;
        for (int c = 0; c < 3; c++) {
            const double *a = spl_cloud(bare, t, c), *b = spl_cloud(bare, t, (c + 1) % 3);
            longest = fmax(longest, (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]));
        }
        double radius = RADIUS_SHARE * fabs(spl_triangle_area(bare, t)) / sqrt(longest);
        largest = fmax(largest, radius);
        for (int c = 0; c < 3; c++) {
            sector *room = &sectors[bare->triangles[3 * t + c]];
            room->radius = fmin(room->radius, radius);
        }
    }
    for (size_t v = 0; v < bare->vertex_count; v++) {
        sectors[v].radius = fmin(sectors[v].radius, largest); /* for a vertex of no triangle */
    }
}

/* Keeps the directions within a quarter turn of an edge's outward normal. */
static void face_outward(sector *room, double normal) {
    if (!room->on_border) {
        room->low = normal - M_PI_2;
        room->high = normal + M_PI_2;
        room->on_border = true;
        return;
    }
    double middle = (room->low + room->high) / 2, nearest = middle + remainder(normal - middle, 2 * M_PI);
    room->low = fmax(room->low, nearest - M_PI_2);
    room->high = fmin(room->high, nearest + M_PI_2);
    room->radius = room->high - room->low > 1e-12 ? room->radius : 0;
}

static void limit_to_outside(const spl_dms *bare, const spl_outline *outline, sector *sectors) {
    for (size_t i = 0; i < outline->edge_count; i++) {
        spl_border_edge edge = outline->edges[i];
        const double *a = bare->knots + 2 * (size_t)edge.from, *b = bare->knots + 2 * (size_t)edge.to;
        double normal = atan2(a[0] - b[0], b[1] - a[1]);
        face_outward(&sectors[edge.from], normal);
        face_outward(&sectors[edge.to], normal);
    }
}

/* The knots of a cloud of radius 1 around the origin: a spiral, so that no three are collinear. */
static void arrange(const sector *room, int phase, int degree, double *offsets) {
    offsets[0] = offsets[1] = 0;
    for (int k = 1; k <= degree; k++) {
        double share = fmod((phase + 0.37) / PHASES + k * GOLDEN_SHARE, 1), radius = sqrt((k + 1.0) / (degree + 1));
        double angle = room->low + (room->high - room->low) * (room->on_border ? 0.1 + 0.8 * share : share);
        offsets[2 * k] = radius * cos(angle);
        offsets[2 * k + 1] = radius * sin(angle);
    }
}

static double least_sine(const double *offsets, int degree, const double *from, const double *to) {
    double edge[] = {to[0] - from[0], to[1] - from[1]}, least = INFINITY;
    for (const double *a = offsets; a < offsets + 2 * degree; a += 2) {
        for (const double *b = a + 2; b <= offsets + 2 * degree; b += 2) {
            double x = b[0] - a[0], y = b[1] - a[1], across = x * edge[1] - y * edge[0];
            double sine = across * across / (x * x + y * y);
            least = sine < least ? sine : least;
        }
    }
    return least / (edge[0] * edge[0] + edge[1] * edge[1]);
}

/* Knots in line with an edge cost smoothness, so each cloud takes the arrangement that stays furthest from that. */
static spl_status choose_phases(spl_context *ctx, const spl_dms *bare, int degree, sector *sectors) {
    double inner[PHASES][2 * (SPL_MAX_DMS_DEGREE + 1)], outer[2 * (SPL_MAX_DMS_DEGREE + 1)];
    for (int phase = 0; phase < PHASES; phase++) {
        arrange(&(sector){.high = 2 * M_PI}, phase, degree, inner[phase]);
    }
    for (size_t i = 0; i < 3 * bare->triangle_count; i++) {
        sector *room = &sectors[bare->triangles[i]];
        int corner = (int)(i % 3);
        for (int phase = 0; room->radius > 0 && phase < PHASES; phase++) {
            if (room->on_border) {
                arrange(room, phase, degree, outer);
            }
            for (int step = 1; step <= 2; step++) {
                double sine = least_sine(room->on_border ? outer : inner[phase], degree, spl_cloud(bare, i / 3, corner),
                                         spl_cloud(bare, i / 3, (corner + step) % 3));
                room->flatness[phase] = sine < room->flatness[phase] ? sine : room->flatness[phase];
            }
        }
        for (int phase = 0; phase < PHASES; phase++) {
            room->phase = room->flatness[phase] > room->flatness[room->phase] ? phase : room->phase;
        }
        if (spl_spend(ctx, 100.0 * degree * degree)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static void place_cloud(const sector *room, const double *vertex, int degree, double *cloud) {
    arrange(room, room->phase, degree, cloud);
    for (int i = 0; i < 2 * (degree + 1); i++) {
        double coordinate = vertex[i % 2] + room->radius * cloud[i], size = fabs(coordinate);
        bool is_usable = i >= 2 && size >= SPL_LEAST_COORDINATE && size <= SPL_GREATEST_COORDINATE;
        cloud[i] = is_usable ? coordinate : vertex[i % 2];
    }
}

spl_status spl_place_clouds(spl_context *ctx, const spl_dms *bare, const spl_outline *outline, int degree,
                            double *knots) {
    size_t count = bare->vertex_count;
    sector *sectors = SPL_NEW(ctx, sector, count);
    bool *faults = SPL_NEW(ctx, bool, count);
    if (!sectors || !faults) {
        return spl_failure(ctx);
    }
    find_radii(bare, sectors);
    limit_to_outside(bare, outline, sectors);
    if (choose_phases(ctx, bare, degree, sectors)) {
        return spl_failure(ctx);
    }
    spl_dms clouded = *bare;
    clouded.degree = degree;
    clouded.knots = knots;
    memset(faults, true, count);
    for (int round = 0; memchr(faults, true, count); round++) {
        for (size_t v = 0; v < count; v++) {
            if (faults[v]) {
                sectors[v].radius *= round == 0 ? 1 : (round < MOST_ROUNDS) / (1.0 + round);
                place_cloud(&sectors[v], bare->knots + 2 * v, degree, knots + 2 * v * (size_t)(degree + 1));
            }
            if (spl_spend(ctx, faults[v] ? 100.0 * degree : 1)) {
                return spl_failure(ctx);
            }
        }
        memset(faults, false, count);
        if (spl_dms_check_clouds(ctx, &clouded, outline, faults)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}
