/* Polylines within a tolerance. Between two stations a track is close to their Hermite cubic, whose control polygon
 * bounds its distance from the chord; the station in the middle measures how close. */
#include "intersect/track.h"

enum {
    MAX_DEPTH = 40,
    ROUNDING_DEPTH = 3, /* down to here chords are also kept from turning sharply, so that small loops are round */
};

#define SAFETY 0.9
#define MOST_BULGE 0.08 /* of a chord's length */

spl_station spl_station_ahead(const spl_station *from, int axis, double at) {
    spl_station ahead = *from;
    for (int i = 0; i < SPL_PAIR_AXES; i++) {
        ahead.at[i] += (at - from->at[axis]) * from->slope[i];
    }
    ahead.at[axis] = at;
    return ahead;
}

spl_sketch_vertex spl_canvas_vertex(const spl_canvas *canvas, const spl_station *station) {
    spl_sketch_vertex vertex = {.point = station->point};
    double miss = station->miss;
    for (int axis = 0; axis < canvas->axes; axis++) {
        const spl_cell_place *place = &canvas->places[axis];
        double at = station->at[axis];
        int side = at > 0.5;
        double beyond = (side ? at - 1 : -at) * station->speed[axis];
        if (place->border[side] && beyond >= -(canvas->gap + 64 * canvas->rounding)) {
            vertex.on_border = true;
            miss = spl_greater(miss, beyond);
            at = spl_clamp(at, SPL_WHOLE);
        }
        vertex.at[axis] = spl_clamp(spl_interval_at(place->span, at), place->domain);
    }
    vertex.miss = (float)miss;
    return vertex;
}

spl_status spl_canvas_spot(spl_context *ctx, const spl_canvas *canvas, spl_xyz around, double size,
                           const spl_station *centre, double doubt) {
    const spl_xyz diagonal = {1, 1, 1};
    spl_spot spot = {.low = xyz_step(xyz_lesser(around, centre->point), -1.5 * size, diagonal),
                     .high = xyz_step(xyz_greater(around, centre->point), 1.5 * size, diagonal),
                     .centre = spl_canvas_vertex(canvas, centre),
                     .doubt = doubt};
    for (int axis = 0; axis < canvas->axes; axis++) {
        spot.pole[axis] = centre->speed[axis] <= 64 * canvas->rounding;
    }
    return spl_list_append(ctx, &canvas->sketch->spots, &spot, 1);
}

bool spl_track_between(const spl_track *track, const spl_station *from, const spl_station *to, double at,
                       spl_station *out) {
    double length = to->at[track->axis] - from->at[track->axis];
    double share = length != 0 ? (at - from->at[track->axis]) / length : 0, rest = 1 - share;
    *out = *from;
    for (int axis = 0; axis < track->canvas->axes; axis++) {
        double rise = to->at[axis] - from->at[axis];
        double bulge = rest * (length * from->slope[axis] - rise) - share * (length * to->slope[axis] - rise);
        out->at[axis] += share * (rise + rest * bulge);
    }
    out->at[track->axis] = at;
    return track->locate(track, out);
}

/* The cubic's error in value and in slope, at the middle. */
static double misfit_of(double length, const double values[3], const double slopes[3]) {
    double value = (values[0] + values[2]) / 2 + length * (slopes[0] - slopes[2]) / 8;
    double rise = 1.5 * (values[2] - values[0]) - length * (slopes[0] + slopes[2]) / 4;
    return fabs(value - values[1]) + fabs(rise - length * slopes[1]) / 4;
}

void spl_track_measure(const spl_track *track, const spl_station *from, const spl_station *middle,
                       const spl_station *to, spl_misfit *misfit) {
    double length = to->at[track->axis] - from->at[track->axis];
    for (int axis = 0; axis < track->canvas->axes; axis++) {
        misfit->at[axis] = misfit_of(length, (double[]){from->at[axis], middle->at[axis], to->at[axis]},
                                     (double[]){from->slope[axis], middle->slope[axis], to->slope[axis]});
    }
    /* The same in space, where an error along the chord does no harm. */
    spl_xyz chord = xyz_minus(to->point, from->point), along = xyz_unit(chord);
    spl_xyz point = xyz_step(xyz_step(from->point, 0.5, chord), length / 8, xyz_minus(from->velocity, to->velocity));
    spl_xyz rise = xyz_step(xyz_step(from->velocity, 1, to->velocity), 4, middle->velocity);
    misfit->point = xyz_length(xyz_across(xyz_minus(point, middle->point), along)) +
                    length / 16 * xyz_length(xyz_across(rise, along));
}

bool spl_track_halve(const spl_track *track, const spl_station *from, const spl_station *to, spl_station *middle,
                     spl_misfit *misfit) {
    if (!spl_track_between(track, from, to, (from->at[track->axis] + to->at[track->axis]) / 2, middle)) {
        return false;
    }
    spl_track_measure(track, from, middle, to, misfit);
    return true;
}

static bool chord_fits(const spl_track *track, const spl_station *from, const spl_station *to, double misfit,
                       int depth) {
    double third = (to->at[track->axis] - from->at[track->axis]) / 3;
    double bulge =
        0.75 * spl_greater(xyz_segment_distance(xyz_step(from->point, third, from->velocity), from->point, to->point),
                           xyz_segment_distance(xyz_step(to->point, -third, to->velocity), from->point, to->point));
    bool round = depth >= ROUNDING_DEPTH || bulge <= 64 * track->canvas->rounding ||
                 bulge <= MOST_BULGE * xyz_distance(from->point, to->point);
    return round && (bulge + misfit) * spl_greater(from->gain, to->gain) <= SAFETY * track->canvas->tolerance;
}

static spl_status draw_to(spl_context *ctx, const spl_track *track, const spl_station *from, const spl_station *to,
                          double misfit, int depth, bool *found) {
    if (depth < MAX_DEPTH && !chord_fits(track, from, to, misfit, depth)) {
        spl_station middle;
        spl_misfit measured;
        if (spl_spend(ctx, track->canvas->station_work)) {
            return spl_failure(ctx);
        }
        if (!spl_track_halve(track, from, to, &middle, &measured)) {
            *found = false;
            return SPL_OK;
        }
        if (misfit < INFINITY || !chord_fits(track, from, to, measured.point, depth)) {
            /* In the limit halving divides the misfit by 16. */
            if (draw_to(ctx, track, from, &middle, measured.point / 4, depth + 1, found)) {
                return spl_failure(ctx);
            }
            return *found ? draw_to(ctx, track, &middle, to, measured.point / 4, depth + 1, found) : SPL_OK;
        }
    }
    spl_sketch_vertex vertex = spl_canvas_vertex(track->canvas, to);
    return spl_sketch_line_to(ctx, track->canvas->sketch, &vertex);
}

spl_status spl_track_draw(spl_context *ctx, const spl_track *track, const spl_station *from, const spl_station *to,
                          double misfit, bool *found) {
    spl_sketch *sketch = track->canvas->sketch;
    size_t first = sketch->vertices.count;
    spl_sketch_vertex start = spl_canvas_vertex(track->canvas, from);
    if (spl_sketch_move_to(ctx, sketch, &start, track->kind) ||
        (to->at[track->axis] > from->at[track->axis] && draw_to(ctx, track, from, to, misfit, 0, found))) {
        return spl_failure(ctx);
    }
    if (track->backwards) {
        spl_reverse_vertices((spl_sketch_vertex *)sketch->vertices.items + first, sketch->vertices.count - first);
    }
    return SPL_OK;
}
