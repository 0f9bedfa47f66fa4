#include "intersect/field.h"

enum {
    MAX_STEPS = 50, /* multiple roots converge slowly */
};

#define LONGEST_STEP (1.0 / 128) /* of a cell, towards a stationary point */
#define NUDGE 1e-2               /* of the box, for differences */

typedef struct valley {
    const spl_field *field;
    double height; /* at its middle */
} valley;

static bool probe_beside(const spl_field *field, const spl_probe *from, int axis, double step, spl_probe *out) {
    *out = *from;
    out->station.at[axis] += step;
    return field->probe(field->data, out);
}

static bool is_within(const spl_field *field, const spl_probe *probe, int axis, double widths) {
    return fabs(spl_interval_share(field->box[axis], probe->station.at[axis]) - 0.5) <= 0.5 + widths;
}

double spl_field_steepness(const spl_field *field, const spl_probe *probe) {
    return fabs(probe->gradient[field->first]) + fabs(probe->gradient[field->first + 1]);
}

/* A step of Newton's method on the gradient, whose own derivatives are taken as differences. */
static bool step_to_stationary(const spl_field *field, const spl_probe *from, spl_probe *to) {
    int u = field->first, v = u + 1;
    double second[2][2];
    for (int i = 0; i < 2; i++) {
        int axis = u + i;
        double step = spl_greater(NUDGE * spl_width(field->box[axis]), 1e-8);
        if (!probe_beside(field, from, axis, step, to)) {
            return false;
        }
        second[0][i] = (to->gradient[u] - from->gradient[u]) / step;
        second[1][i] = (to->gradient[v] - from->gradient[v]) / step;
    }
    double determinant = second[0][0] * second[1][1] - second[0][1] * second[1][0];
    *to = *from;
    to->station.at[u] -= (second[1][1] * from->gradient[u] - second[0][1] * from->gradient[v]) / determinant;
    to->station.at[v] -= (second[0][0] * from->gradient[v] - second[1][0] * from->gradient[u]) / determinant;
    return fabs(to->station.at[u] - from->station.at[u]) + fabs(to->station.at[v] - from->station.at[v]) <=
               LONGEST_STEP &&
           field->probe(field->data, to);
}

bool spl_field_find_stationary(const spl_field *field, spl_probe *probe) {
    spl_probe best = *probe, next;
    for (int step = 0; step < MAX_STEPS && step_to_stationary(field, &best, &next); step++) {
        if (!(spl_field_steepness(field, &next) < spl_field_steepness(field, &best))) {
            break;
        }
        best = next;
    }
    bool found = spl_field_steepness(field, &best) <= 1e3 * field->noise;
    *probe = found ? best : *probe;
    return found;
}

/* The secant method on the slope across the valley. */
static bool reach_floor(const spl_field *field, int across, spl_probe *probe) {
    double width = spl_width(field->box[across]);
    spl_probe other;
    if (!field->probe(field->data, probe) || !probe_beside(field, probe, across, NUDGE * width, &other)) {
        return false;
    }
    for (int step = 0; step < MAX_STEPS; step++) {
        double slope = probe->gradient[across];
        double move = slope * (other.station.at[across] - probe->station.at[across]) / (slope - other.gradient[across]);
        if (fabs(slope) <= field->noise || fabs(move) <= 1e-14) {
            return true;
        }
        other = *probe;
        probe->station.at[across] += move;
        if (!is_within(field, probe, across, 2) || !field->probe(field->data, probe)) {
            return false;
        }
    }
    return false;
}

static bool locate_floor(const spl_track *track, spl_station *station) {
    const valley *self = track->data;
    const spl_field *field = self->field;
    int along = track->axis, across = along ^ 1;
    double width = spl_width(field->box[along]), step = NUDGE * width;
    spl_probe here = {.station = *station}, beside[2];
    /* A floor that climbs belongs to a touch at a point, however flat. */
    double level = 16 * field->zero * width + 4 * field->noise;
    if (!reach_floor(field, across, &here) || fabs(here.height) > field->zero ||
        fabs(here.height - self->height) > level) {
        return false;
    }
    for (int side = 0; side < 2; side++) {
        beside[side] = here;
        beside[side].station.at[along] += side ? step : -step;
        if (!reach_floor(field, across, &beside[side])) {
            return false;
        }
    }
    *station = here.station;
    station->miss = fabs(here.height);
    station->velocity = xyz_times(xyz_minus(beside[1].station.point, beside[0].station.point), 0.5 / step);
    for (int axis = 0; axis < track->canvas->axes; axis++) {
        station->slope[axis] = (beside[1].station.at[axis] - beside[0].station.at[axis]) / (2 * step);
    }
    return true;
}

spl_status spl_field_follow_valley(spl_context *ctx, const spl_field *field, int axis, const double *guess,
                                   bool *found) {
    int across = axis ^ 1;
    double step = spl_width(field->box[across]) / 2;
    spl_probe middle = {.station.gain = 1}, below, above;
    for (int i = 0; i < field->canvas->axes; i++) {
        middle.station.at[i] = guess[i];
    }
    *found = reach_floor(field, across, &middle) && fabs(middle.height) <= field->zero &&
             probe_beside(field, &middle, across, -step, &below) &&
             probe_beside(field, &middle, across, step, &above) &&
             spl_lesser(fabs(below.height - middle.height), fabs(above.height - middle.height)) > field->noise;
    if (!*found) {
        return spl_spend(ctx, 2 * field->canvas->station_work);
    }
    /* Where the height changes sign, the higher side goes on the left. */
    bool crosses = (below.height < middle.height) != (above.height < middle.height);
    valley self = {field, middle.height};
    spl_track track = {.locate = locate_floor,
                       .data = &self,
                       .canvas = field->canvas,
                       .box = field->box,
                       .axis = axis,
                       .kind.undirected = !crosses,
                       .backwards = crosses && (above.height > middle.height) != (axis == field->first)};
    return spl_track_follow(ctx, &track, middle.station.at, found);
}
