/* The zeros of a height in one cell. It is cut until each piece has one sign, or rises all the way along one axis.
 * Such a piece holds no loop, and its curves lie between the roots on its two edges across that axis. */
#include "intersect/field.h"
#include "intersect/join.h"
#include "intersect/section.h"
#include "spline/bernstein.h"

#include <float.h>

enum {
    MAX_DEPTH = 120,
    MAX_PIECES = 1 << 20,
    MAX_STEPS = 60,
    STEEPEST_SLOPE = 8, /* of a curve in its piece */
};

#define WIDEST_VALLEY (1.0 / 8)
#define SHORTEST_VALLEY (1.0 / 512)
#define VALLEY_DEPTH_IN_NOISE 256

typedef struct search {
    const spl_section_cell *cell;
    const spl_patch *whole;
    size_t pieces;
    double *edge;    /* room for the coefficients of one */
    spl_root *roots; /* and for the roots of two */
} search;

typedef struct survey {
    spl_interval values, rises[2];
} survey;

/* A piece whose height, times `sign`, rises along the axis across the track's. */
typedef struct slope {
    const spl_section_cell *cell;
    const spl_patch *piece;
    int sign;
} slope;

/* Where a curve starts or ends: at a share of the track's axis, on the given edge or, with -1, between the two. */
typedef struct waypoint {
    double at;
    int side;
} waypoint;

/* The sign of the height along one edge of a slope, from root to root. */
typedef struct edge_signs {
    const spl_root *next, *end;
    int sign;
} edge_signs;

static survey survey_piece(const spl_patch *piece) {
    const spl_interval none = SPL_NO_INTERVAL, zero = {0, 0};
    int rows = piece->degree[0], columns = piece->degree[1];
    survey found = {none, {rows ? none : zero, columns ? none : zero}};
    const double *value = piece->points;
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++, value++) {
            found.values = spl_including(found.values, *value);
            if (i > 0) {
                found.rises[0] = spl_including(found.rises[0], rows * (*value - value[-columns - 1]));
            }
            if (j > 0) {
                found.rises[1] = spl_including(found.rises[1], columns * (*value - value[-1]));
            }
        }
    }
    return found;
}

/* ---- Pieces that rise along an axis */

/* Newton's method within the piece. Where the edge's root is a touch, the nearest point will do. */
static bool locate_on_slope(const spl_track *track, spl_station *station) {
    const slope *self = track->data;
    int along = track->axis, across = 1 - along;
    spl_interval bracket = self->piece->box[across];
    double jet[3], *at = &station->at[across], width = spl_width(bracket);
    *at = spl_clamp(*at, bracket);
    for (int step = 0; step < MAX_STEPS; step++) {
        spl_patch_evaluate(self->piece, station->at, 1, jet);
        *(self->sign * jet[0] < 0 ? &bracket.low : &bracket.high) = *at;
        double move = -jet[0] / jet[1 + across], next = spl_clamp(*at + move, bracket);
        bool done = next == *at || fabs(move) <= 1e-9 * width;
        *at = done || step < 8 ? next : spl_interval_at(bracket, 0.5);
        if (done) {
            break;
        }
    }
    station->slope[along] = 1;
    station->slope[across] = -jet[1 + along] / jet[1 + across];
    spl_section_place(self->cell, station);
    return true;
}

static spl_station station_on_slope(const spl_track *track, waypoint where) {
    const slope *self = track->data;
    int along = track->axis, across = 1 - along;
    spl_station station = {0};
    station.at[along] = spl_interval_at(track->box[along], where.at);
    station.at[across] = spl_interval_at(track->box[across], where.side < 0 ? 0.5 : where.side);
    if (where.side < 0) {
        locate_on_slope(track, &station);
        return station;
    }
    double jet[3];
    spl_patch_evaluate(self->piece, station.at, 1, jet);
    station.slope[along] = 1;
    station.slope[across] = -jet[1 + along] / jet[1 + across];
    spl_section_place(self->cell, &station);
    return station;
}

static spl_status read_edge(spl_context *ctx, const search *self, const spl_track *track, int side, edge_signs *out) {
    const spl_patch *piece = ((const slope *)track->data)->piece;
    int along = track->axis, across = 1 - along, degree = piece->degree[along], count = 0;
    const double *first = piece->points + side * piece->degree[across] * spl_patch_stride(piece, across);
    size_t stride = spl_patch_stride(piece, along);
    spl_interval range = SPL_NO_INTERVAL;
    for (int i = 0; i <= degree; i++) {
        range = spl_including(range, self->edge[i] = first[i * stride]);
    }
    /* Inside the surface a neighbour reads the same edge, and only its own rounding may set the two apart. */
    bool border = spl_end(piece->box[across], side) == side && self->cell->canvas.places[across].border[side];
    double noise = border ? self->cell->section->noise : 0;
    spl_root *roots = self->roots + side * (degree + 1);
    if (range.low <= noise && range.high >= -noise &&
        spl_bernstein_roots(ctx, self->edge, degree, noise, roots, &count)) {
        return spl_failure(ctx);
    }
    *out = (edge_signs){roots, roots + count, self->edge[0] > 0 ? 1 : -1};
    if (count > 0) {
        out->sign = roots->before ? roots->before : roots->after;
    }
    if (out->sign == 0 && border && side) {
        out->sign = ((const slope *)track->data)->sign; /* no cell above will draw it */
    }
    return SPL_OK;
}

static spl_status draw_stretch(spl_context *ctx, const spl_track *track, waypoint first, waypoint last) {
    spl_station from = station_on_slope(track, first);
    spl_station to = last.at > first.at ? station_on_slope(track, last) : from;
    bool found = true;
    return spl_track_draw(ctx, track, &from, &to, INFINITY, &found);
}

/* The edge whose next root comes first, or -1. */
static int next_edge(const edge_signs *edges) {
    bool has[2] = {edges[0].next < edges[0].end, edges[1].next < edges[1].end};
    if (has[0] && has[1]) {
        return edges[1].next->at < edges[0].next->at;
    }
    return has[0] ? 0 : has[1] ? 1 : -1;
}

/* There is a curve wherever the low edge is not above zero and the high edge is. */
static spl_status draw_slope(spl_context *ctx, const search *self, const spl_patch *piece, int across, int sign) {
    slope data = {self->cell, piece, sign};
    spl_track track = {.locate = locate_on_slope,
                       .data = &data,
                       .canvas = &self->cell->canvas,
                       .box = piece->box,
                       .axis = 1 - across,
                       .backwards = (sign > 0) != (across == 1)};
    edge_signs edges[2] = {0};
    if (read_edge(ctx, self, &track, 0, &edges[0]) || read_edge(ctx, self, &track, 1, &edges[1])) {
        return spl_failure(ctx);
    }
    waypoint start = {0, -1};
    for (int side = 0; side >= 0;) {
        side = next_edge(edges);
        const spl_root *root = side >= 0 ? edges[side].next++ : NULL;
        waypoint end = {root ? root->at : 1, side};
        bool inside = sign * edges[0].sign <= 0 && sign * edges[1].sign > 0;
        bool touches = root && root->before * root->after >= 0 && !spl_root_is_everywhere(*root);
        if ((inside && end.at > start.at && draw_stretch(ctx, &track, start, end)) ||
            (touches && !inside && draw_stretch(ctx, &track, end, end))) {
            return spl_failure(ctx);
        }
        if (root && root->after != 0) {
            edges[side].sign = root->after;
        }
        start = end;
    }
    return SPL_OK;
}

/* ---- Pieces in which the gradient vanishes */

static bool probe_height(const void *data, spl_probe *probe) {
    const search *self = data;
    double jet[3];
    spl_patch_evaluate(self->whole, probe->station.at, 1, jet);
    probe->height = jet[0];
    probe->gradient[0] = jet[1];
    probe->gradient[1] = jet[2];
    spl_section_place(self->cell, &probe->station);
    return true;
}

static spl_field field_of(const search *self, const spl_patch *piece) {
    return (spl_field){.probe = probe_height,
                       .data = self,
                       .canvas = &self->cell->canvas,
                       .box = piece->box,
                       .zero = spl_greater(self->cell->section->noise, VALLEY_DEPTH_IN_NOISE * 8 * DBL_EPSILON),
                       .noise = 8 * DBL_EPSILON};
}

static spl_status draw_spot(spl_context *ctx, const search *self, const spl_patch *piece) {
    spl_probe middle = {.station.at = {spl_interval_at(piece->box[0], 0.5), spl_interval_at(piece->box[1], 0.5)}};
    probe_height(self, &middle);
    double size =
        middle.station.speed[0] * spl_width(piece->box[0]) + middle.station.speed[1] * spl_width(piece->box[1]);
    spl_field field = field_of(self, piece);
    spl_probe centre = middle;
    if (spl_field_find_stationary(&field, &centre)) {
        centre.station.at[0] = spl_clamp(centre.station.at[0], SPL_WHOLE);
        centre.station.at[1] = spl_clamp(centre.station.at[1], SPL_WHOLE);
        probe_height(self, &centre);
    }
    centre = fabs(centre.height) <= 4 * self->cell->section->noise ? centre : middle;
    return spl_canvas_spot(ctx, &self->cell->canvas, middle.station.point, size, &centre.station,
                           spl_field_steepness(&field, &centre));
}

/* Whether the height bends one way along an axis, so that it has one valley or ridge at most. */
static bool bends_one_way(const spl_patch *piece, int axis) {
    size_t stride = spl_patch_stride(piece, axis), other_stride = spl_patch_stride(piece, 1 - axis);
    spl_interval bends = SPL_NO_INTERVAL;
    for (int line = 0; line <= piece->degree[1 - axis]; line++) {
        const double *value = piece->points + line * other_stride;
        for (int i = 2; i <= piece->degree[axis]; i++, value += stride) {
            bends = spl_including(bends, value[0] - 2 * value[stride] + value[2 * stride]);
        }
    }
    return piece->degree[axis] > 1 && (bends.low > 0 || bends.high < 0);
}

/* Whether the height keeps its sign along both sides of a valley, so that no other curve comes in. */
static bool has_dry_banks(const spl_patch *piece, int across) {
    size_t stride = spl_patch_stride(piece, 1 - across), far = piece->degree[across] * spl_patch_stride(piece, across);
    for (int i = 0; i <= piece->degree[1 - across]; i++) {
        if (piece->points[0] * piece->points[i * stride] <= 0 ||
            piece->points[far] * piece->points[far + i * stride] <= 0) {
            return false;
        }
    }
    return true;
}

static spl_status draw_valley(spl_context *ctx, const search *self, const spl_patch *piece, int across, bool *found) {
    double width = spl_width(piece->box[across]);
    *found = false;
    if (width > WIDEST_VALLEY || spl_width(piece->box[1 - across]) < SHORTEST_VALLEY ||
        !(bends_one_way(piece, across) || (width <= 4 * SHORTEST_VALLEY && has_dry_banks(piece, across)))) {
        return SPL_OK;
    }
    spl_field field = field_of(self, piece);
    const double middle[2] = {spl_interval_at(piece->box[0], 0.5), spl_interval_at(piece->box[1], 0.5)};
    return spl_field_follow_valley(ctx, &field, 1 - across, middle, found);
}

/* ---- Subdivision */

static spl_status draw_if_plain(spl_context *ctx, const search *self, const spl_patch *piece, const survey *found,
                                bool *done) {
    double noise = self->cell->section->noise, least[2];
    *done = true;
    if (found->values.low > noise || found->values.high < -noise) {
        return SPL_OK;
    }
    for (int axis = 0; axis < 2; axis++) {
        least[axis] = spl_greater(found->rises[axis].low, -found->rises[axis].high);
    }
    int across = least[1] >= least[0];
    if (least[across] > noise && STEEPEST_SLOPE * least[across] >= spl_magnitude(found->rises[1 - across])) {
        return draw_slope(ctx, self, piece, across, found->rises[across].low > 0 ? 1 : -1);
    }
    if (spl_magnitude(found->values) <= 4 * noise) {
        return draw_spot(ctx, self, piece);
    }
    return draw_valley(ctx, self, piece, spl_magnitude(found->rises[1]) > spl_magnitude(found->rises[0]), done);
}

static spl_status search_piece(spl_context *ctx, search *self, spl_patch *piece, int depth) {
    size_t size = spl_patch_size(piece);
    survey found = survey_piece(piece);
    bool done = false;
    if (spl_spend(ctx, (double)size * (8 + piece->degree[0] + piece->degree[1])) ||
        draw_if_plain(ctx, self, piece, &found, &done)) {
        return spl_failure(ctx);
    }
    if (done) {
        return SPL_OK;
    }
    /* Without the widths, a saddle could be cut into ever thinner strips. */
    int axis = spl_magnitude(found.rises[1]) * spl_width(piece->box[1]) >
               spl_magnitude(found.rises[0]) * spl_width(piece->box[0]);
    double cut = spl_interval_at(piece->box[axis], SPL_CUT_SHARE);
    if (depth == MAX_DEPTH || ++self->pieces > MAX_PIECES || spl_width(piece->box[axis]) < 16 * DBL_EPSILON) {
        spl_station corner = {.at = {piece->box[0].low, piece->box[1].low}};
        return spl_refuse_unclear_contact(ctx, spl_canvas_vertex(&self->cell->canvas, &corner).at, 2);
    }
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, size);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch upper;
    spl_patch_split(piece, axis, cut, room, &upper);
    if (search_piece(ctx, self, piece, depth + 1) || search_piece(ctx, self, &upper, depth + 1)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

spl_status spl_section_search(spl_context *ctx, const spl_section_cell *cell) {
    const spl_patch *height = &cell->height;
    size_t longest = (size_t)(height->degree[0] > height->degree[1] ? height->degree[0] : height->degree[1]) + 1;
    search self = {.cell = cell, .whole = height};
    double *room = SPL_NEW(ctx, double, spl_patch_size(height) + longest);
    if (!room || !(self.roots = SPL_NEW(ctx, spl_root, 2 * longest))) {
        return spl_failure(ctx);
    }
    self.edge = room + spl_patch_size(height);
    spl_patch piece;
    spl_patch_copy(height, room, &piece);
    return search_piece(ctx, &self, &piece, 0);
}
