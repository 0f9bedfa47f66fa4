/* Where normals are parallel no subdivision proves anything, so the height of one piece above the other is sampled. */
#include "intersect/tangency.h"

#include "intersect/field.h"

#include <float.h>

#define TAME 0.4                 /* wilder pieces are cut before they are sampled */
#define NARROW (1.0 / 8)         /* of a cell: beside a line of tangency, only pieces this small are sampled */
#define SMALLEST_AREA (1.0 / 64) /* of a cell: any smaller contact may be a touch */
#define LEEWAY (1.0 / 32)        /* of a cell: a long piece may stick out over a thin one */
#define LARGEST_TOUCH (1.0 / 256)
#define TOUCH_IN_GAPS 4 /* well above 1, or pieces would be cut without end where the height equals the gap */

/* What a grid of points of one piece shows. */
typedef struct sounding {
    double highest;       /* absolute height, over the other piece or its continuation */
    spl_interval heights; /* over both */
    spl_interval above;   /* heights over the other piece itself; empty if there are none */
    bool inside;          /* some point is well inside the other cell */
} sounding;

static bool measure_height(const spl_piece_pair *meeting, int side, bool exactly, spl_probe *probe) {
    spl_difference difference;
    spl_piece_pair loose = *meeting;
    loose.leeway = LEEWAY;
    if (!spl_meeting_settle(&loose, 3U << 2 * side, &probe->station, &difference)) {
        return false;
    }
    if (exactly) {
        spl_pair_evaluate(meeting->pair, &probe->station, &difference); /* the normal was that before the last step */
    }
    const spl_xyz *own = difference.columns + 2 * side, *other = difference.columns + 2 * (1 - side);
    spl_xyz normal = xyz_unit(xyz_cross(other[0], other[1]));
    probe->height = copysign(probe->station.miss, xyz_dot(difference.offset, normal));
    probe->gradient[2 * side] = xyz_dot(own[0], normal);
    probe->gradient[2 * side + 1] = xyz_dot(own[1], normal);
    return true;
}

static int smaller_side(const spl_piece_pair *meeting) {
    return meeting->pieces[1]->size < meeting->pieces[0]->size;
}

static bool probe_height(const void *meeting, spl_probe *probe) {
    return measure_height(meeting, smaller_side(meeting), true, probe);
}

static spl_field field_of(const spl_piece_pair *meeting) {
    const spl_canvas *canvas = &meeting->pair->canvas;
    return (spl_field){probe_height,
                       meeting,
                       canvas,
                       meeting->box,
                       2 * smaller_side(meeting),
                       .zero = canvas->gap,
                       .noise = 8 * DBL_EPSILON};
}

static bool lies_within(const spl_station *station, int axis, spl_interval range, double margin) {
    return spl_lesser(station->at[axis] - range.low, range.high - station->at[axis]) * station->speed[axis] > margin;
}

/* Stops early at a height above `limit`. */
static spl_status sound(spl_context *ctx, const spl_piece_pair *meeting, int side, double limit, sounding *out) {
    static const double SHARES[] = {0.4671, 0.0002, 0.9998, 0.2389, 0.7243};
    const spl_canvas *canvas = &meeting->pair->canvas;
    const spl_interval cell = {0, 1};
    int own = 2 * side, other = 2 - own, count = 0;
    *out = (sounding){.heights = SPL_NO_INTERVAL, .above = SPL_NO_INTERVAL};
    for (; count < 25 && out->highest <= limit; count++) {
        spl_probe probe = {.station = spl_meeting_middle(meeting)};
        const spl_station *foot = &probe.station;
        probe.station.at[own] = spl_interval_at(meeting->box[own], SHARES[count % 5]);
        probe.station.at[own + 1] = spl_interval_at(meeting->box[own + 1], SHARES[(count + count / 5) % 5]);
        if (!measure_height(meeting, side, false, &probe)) {
            out->highest = INFINITY;
            continue;
        }
        out->highest = spl_greater(out->highest, fabs(probe.height));
        out->heights = spl_including(out->heights, probe.height);
        if (lies_within(foot, other, meeting->box[other], 0) &&
            lies_within(foot, other + 1, meeting->box[other + 1], 0)) {
            out->above = spl_hull(out->above, (spl_interval){probe.height, probe.height});
        }
        out->inside |=
            lies_within(foot, other, cell, 4 * canvas->gap) && lies_within(foot, other + 1, cell, 4 * canvas->gap);
    }
    return spl_spend(ctx, count * canvas->station_work);
}

static int widest_axis(const spl_piece_pair *meeting) {
    int widest = 0;
    for (int axis = 1; axis < SPL_PAIR_AXES; axis++) {
        widest = spl_width(meeting->box[axis]) > spl_width(meeting->box[widest]) ? axis : widest;
    }
    return widest;
}

/* ---- Areas */

/* Around a touch the height varies as the square of the breadth. */
static bool is_coincidence(const spl_piece_pair *meeting, int side, const sounding *found) {
    const spl_bounded_piece *piece = meeting->pieces[side];
    double breadth = 2 * spl_lesser(piece->half.x, piece->half.y);
    return found->inside && breadth * breadth >= 100 * spl_greater(spl_width(found->heights), DBL_EPSILON) &&
           spl_lesser(spl_width(piece->patch.box[0]), spl_width(piece->patch.box[1])) >= SMALLEST_AREA;
}

static spl_status refuse_coincidence(spl_context *ctx, const spl_piece_pair *meeting) {
    spl_station middle = spl_meeting_middle(meeting);
    spl_sketch_vertex near = spl_canvas_vertex(&meeting->pair->canvas, &middle);
    return SPL_REFUSE(
        ctx, "coincident_surfaces", "/b",
        "the surfaces coincide over an area, near (%g, %g) on a and (%g, %g) on b, so their intersection is "
        "not made of curves and points",
        near.at[0], near.at[1], near.at[2], near.at[3]);
}

/* ---- Lines */

/* A quick look at the ends of an edge. */
static bool may_lie_in_other(const spl_piece_pair *meeting, int axis, int end) {
    const spl_patch *patch = &meeting->pieces[axis / 2]->patch;
    const spl_bounded_piece *other = meeting->pieces[1 - axis / 2];
    int own = axis % 2;
    const double *first = patch->points + end * patch->degree[own] * spl_patch_stride(patch, own);
    for (int corner = 0; corner < 2; corner++) {
        const double *point = first + corner * patch->degree[1 - own] * spl_patch_stride(patch, 1 - own);
        spl_xyz offset = xyz_minus(xyz_times(xyz_load(point), patch->rational ? 1 / point[3] : 1), other->centre);
        if (fabs(xyz_dot(offset, other->frame[2])) > 32 * other->half.z + meeting->pair->canvas.gap) {
            return false;
        }
    }
    return true;
}

static bool has_length(const spl_sketch *sketch, size_t first, double length) {
    const spl_sketch_vertex *vertices = sketch->vertices.items;
    for (size_t i = first + 1; i < sketch->vertices.count; i++) {
        if (xyz_distance(vertices[first].point, vertices[i].point) > length) {
            return true;
        }
    }
    return false;
}

static bool is_candidate(const spl_piece_pair *meeting, int axis, int end, bool border) {
    const spl_cell_place *place = &meeting->pair->canvas.places[axis];
    return spl_end(meeting->box[axis], end) == end && place->border[end] == border && !place->pole[end] &&
           may_lie_in_other(meeting, axis, end);
}

/* On a common plane or sphere every edge lies in the continuation, but most leave only points or stubs, of which one
 * will do. An edge that runs as one already drawn is the same curve. */
spl_status spl_meeting_draw_edge(spl_context *ctx, const spl_piece_pair *meeting, bool knots, int *face) {
    spl_sketch *sketch = meeting->pair->canvas.sketch;
    size_t first_arc = sketch->arcs.count;
    spl_xyz drawn[2] = {0};
    int count = 0;
    *face = -1;
    /* Borders go first, so that neighbouring meetings agree on the edge where several are within the gap. */
    for (int turn = 0; turn < (knots ? 16 : 8) && count < 2; turn++) {
        int axis = turn % 8 / 2, end = turn % 2;
        if (!is_candidate(meeting, axis, end, turn < 8)) {
            continue;
        }
        spl_xyz direction = xyz_unit(meeting->pieces[axis / 2]->tangent[1 - axis % 2]);
        spl_station start = spl_meeting_middle(meeting);
        start.at[axis] = end;
        spl_sketch before = *sketch;
        bool found = false;
        if (fabs(xyz_dot(direction, drawn[0])) < 0.7 &&
            spl_meeting_follow_overlap(ctx, meeting, axis ^ 1, 1U << axis, start, &found)) {
            return spl_failure(ctx);
        }
        *face = found && count == 0 ? turn % 8 : *face;
        if (has_length(sketch, before.vertices.count, 4 * meeting->pair->canvas.gap)) {
            drawn[count++] = direction;
        } else if (before.arcs.count > first_arc) {
            spl_sketch_undo(sketch, &before);
        }
    }
    return SPL_OK;
}

static bool may_be_parallel(const spl_piece_pair *meeting) {
    double tilt = 0;
    for (int axis = 0; axis < SPL_PAIR_AXES; axis++) {
        const spl_bounded_piece *piece = meeting->pieces[axis / 2];
        tilt += piece->spread[axis % 2].z / piece->length[axis % 2];
    }
    return xyz_length(xyz_cross(meeting->pieces[0]->frame[2], meeting->pieces[1]->frame[2])) <= 2 * tilt;
}

/* Sets `side` to the piece on which it has drawn a line of contact, or to -1. */
static spl_status draw_line(spl_context *ctx, const spl_piece_pair *meeting, int *side) {
    int face = -1;
    if (spl_meeting_draw_edge(ctx, meeting, true, &face)) {
        return spl_failure(ctx);
    }
    *side = face < 0 ? -1 : face / 4;
    spl_field field = field_of(meeting);
    spl_probe middle = {.station = spl_meeting_middle(meeting)};
    if (*side >= 0 || !may_be_parallel(meeting) || !probe_height(meeting, &middle)) {
        return SPL_OK;
    }
    int u = field.first, v = u + 1;
    int along =
        fabs(middle.gradient[v]) * spl_width(meeting->box[v]) > fabs(middle.gradient[u]) * spl_width(meeting->box[u])
            ? u
            : v;
    bool found = false;
    if (spl_meeting_extent(meeting, along) >= SPL_SHORTEST_CONTACT &&
        spl_field_follow_valley(ctx, &field, along, middle.station.at, &found)) {
        return spl_failure(ctx);
    }
    *side = found ? u / 2 : -1;
    return SPL_OK;
}

/* A line of contact is all there is if the pieces leave it in opposite directions, or are narrow and one stays on one
 * side of the other. Sets `axis` as a visitor does, or leaves it alone if there is no line. */
static spl_status resolve_line(spl_context *ctx, const spl_piece_pair *meeting, int *axis) {
    const spl_canvas *canvas = &meeting->pair->canvas;
    spl_sketch before = *canvas->sketch;
    int side = -1, widest = widest_axis(meeting);
    sounding beside;

    if (draw_line(ctx, meeting, &side) || (side >= 0 && sound(ctx, meeting, side, INFINITY, &beside))) {
        return spl_failure(ctx);
    }
    if (side < 0) {
        return SPL_OK;
    }
    bool narrow = spl_width(meeting->box[widest]) <= NARROW;
    bool one_sided = beside.above.low >= -canvas->gap || beside.above.high <= canvas->gap;
    if (beside.above.low > beside.above.high || (narrow && one_sided)) {
        *axis = -1;
    } else {
        spl_sketch_undo(canvas->sketch, &before);
        *axis = narrow ? *axis : widest;
    }
    return SPL_OK;
}

/* ---- Points */

static spl_status draw_spot(spl_context *ctx, const spl_piece_pair *meeting, const spl_station *centre, double doubt) {
    const spl_bounded_piece *smaller = meeting->pieces[smaller_side(meeting)];
    return spl_canvas_spot(ctx, &meeting->pair->canvas, smaller->centre, smaller->size, centre, doubt);
}

spl_status spl_meeting_draw_speck(spl_context *ctx, const spl_piece_pair *meeting) {
    const spl_canvas *canvas = &meeting->pair->canvas;
    spl_station centre = spl_meeting_middle(meeting);
    unsigned held = 0;
    for (int face = 0; face < 2 * SPL_PAIR_AXES; face++) {
        int axis = face / 2, end = face % 2;
        if (canvas->places[axis].pole[end] && spl_end(meeting->box[axis], end) == end) {
            centre.at[axis] = end;
            held |= 3U << (axis & 2);
        }
    }
    spl_meeting_settle_inside(meeting, held, &centre);
    if (held && centre.miss > canvas->gap) {
        held = 0;
        centre = spl_meeting_middle(meeting);
        spl_meeting_settle_inside(meeting, held, &centre);
    }
    if (spl_spend(ctx, 4 * canvas->station_work)) {
        return spl_failure(ctx);
    }
    /* A pole that is on the other surface is the best centre there is. */
    return centre.miss <= canvas->gap ? draw_spot(ctx, meeting, &centre, held ? -1 : 1 + centre.miss) : SPL_OK;
}

static bool is_in_cells(const spl_station *station) {
    for (int axis = 0; axis < SPL_PAIR_AXES; axis++) {
        if (!lies_within(station, axis, SPL_WHOLE, -1e-13)) {
            return false;
        }
    }
    return true;
}

/* For small pieces that are within the gap throughout. They are cut further if they are merely on the flank of a small
 * loop, or of a pair of branches that pass each other. */
static spl_status resolve_touch(spl_context *ctx, const spl_piece_pair *meeting, int *axis) {
    spl_field field = field_of(meeting);
    spl_probe centre = {.station = spl_meeting_middle(meeting)};
    bool stationary = probe_height(meeting, &centre) && spl_field_find_stationary(&field, &centre);
    if (spl_spend(ctx, 16 * field.canvas->station_work)) {
        return spl_failure(ctx);
    }
    if (stationary && fabs(centre.height) > field.zero) {
        return SPL_OK;
    }
    *axis = -1;
    if (stationary && is_in_cells(&centre.station)) {
        return draw_spot(ctx, meeting, &centre.station, spl_field_steepness(&field, &centre));
    }
    return spl_meeting_draw_speck(ctx, meeting);
}

static bool is_small(const spl_piece_pair *meeting, int side) {
    return meeting->pieces[side]->size <= LARGEST_TOUCH * meeting->pair->sizes[side];
}

/* An edge can be followed only on a piece that is not much longer than the other. */
static bool has_overlong_edge(const spl_piece_pair *meeting, int side) {
    return meeting->pieces[side]->size > 2 * meeting->pieces[1 - side]->size &&
           spl_piece_is_at_edge(meeting->pieces[side]);
}

spl_status spl_meeting_resolve_tangency(spl_context *ctx, const spl_piece_pair *meeting, int *axis) {
    const spl_bounded_piece *const *pieces = meeting->pieces;
    double gap = meeting->pair->canvas.gap;
    int smaller = smaller_side(meeting);
    bool tame = spl_piece_wildness(pieces[0]) <= TAME && spl_piece_wildness(pieces[1]) <= TAME;
    bool small = is_small(meeting, smaller);
    sounding found = {.highest = INFINITY};

    if (tame && may_be_parallel(meeting) && has_overlong_edge(meeting, 1 - smaller)) {
        *axis = spl_meeting_longest_axis(meeting);
    }
    if ((tame || small) && sound(ctx, meeting, smaller, (small ? TOUCH_IN_GAPS : 1) * gap, &found)) {
        return spl_failure(ctx);
    }
    if (found.highest <= gap && is_coincidence(meeting, smaller, &found)) {
        return refuse_coincidence(ctx, meeting);
    }
    if (tame && resolve_line(ctx, meeting, axis)) {
        return spl_failure(ctx);
    }
    return *axis >= 0 && small && found.highest <= TOUCH_IN_GAPS * gap ? resolve_touch(ctx, meeting, axis) : SPL_OK;
}
