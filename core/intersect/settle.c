/* The Gauss-Newton method on a - b, and the tracks that it locates. */
#include "intersect/pair.h"

#include <float.h>

enum {
    MAX_STEPS = 40, /* where a derivative vanishes, each step only halves the error */
};

#define LAST_STEP 2e-8 /* the next would be its square */
#define PARALLEL 1e-11 /* the sine below which a column adds nothing to the others */

typedef struct pursuit {
    const spl_piece_pair *meeting;
    unsigned held; /* the track's axis among them */
    double most_miss;
} pursuit;

void spl_pair_evaluate(const spl_pair *pair, spl_station *station, spl_difference *out) {
    double a[9], b[9];
    int first_axes = pair->cells[0].axes;
    spl_patch_evaluate(&pair->cells[0], station->at, 1, a);
    spl_patch_evaluate(&pair->cells[1], station->at + first_axes, 1, b);
    station->point = xyz_load(a);
    out->offset = xyz_minus(station->point, xyz_load(b));
    for (int axis = 0; axis < pair->canvas.axes; axis++) {
        out->columns[axis] =
            axis < first_axes ? xyz_load(a + 3 + 3 * axis) : xyz_times(xyz_load(b + 3 + 3 * (axis - first_axes)), -1);
    }
}

/* The free column that has most outside the span of those taken, or -1. */
static int pick_column(const spl_xyz *columns, const spl_xyz *rests, int axes, unsigned held) {
    int best = -1;
    double most = 16 * DBL_EPSILON * DBL_EPSILON;
    for (int axis = 0; axis < axes; axis++) {
        double squared = xyz_dot(rests[axis], rests[axis]);
        if (!(held >> axis & 1) && squared > most &&
            squared > PARALLEL * PARALLEL * xyz_dot(columns[axis], columns[axis])) {
            best = axis;
            most = squared;
        }
    }
    return best;
}

/* The steps of the free parameters that leave least of `offset`, which it returns: Gram-Schmidt with pivoting. */
static spl_xyz cancel(const spl_xyz *columns, int axes, unsigned held, spl_xyz offset, double *steps) {
    spl_xyz rests[SPL_PAIR_AXES];
    double shares[3][SPL_PAIR_AXES];
    int taken[3], count = 0;
    for (int axis = 0; axis < axes; axis++) {
        rests[axis] = columns[axis];
        steps[axis] = 0;
    }
    for (int pivot; count < 3 && (pivot = pick_column(columns, rests, axes, held)) >= 0; taken[count++] = pivot) {
        spl_xyz dual = xyz_times(rests[pivot], 1 / xyz_dot(rests[pivot], rests[pivot]));
        held |= 1U << pivot;
        steps[pivot] = -xyz_dot(dual, offset);
        offset = xyz_step(offset, steps[pivot], rests[pivot]);
        for (int axis = 0; axis < axes; axis++) {
            shares[count][axis] = held >> axis & 1 ? 0 : xyz_dot(dual, rests[axis]);
            rests[axis] = xyz_step(rests[axis], -shares[count][axis], rests[pivot]);
        }
    }
    for (int i = count - 2; i >= 0; i--) {
        for (int later = i + 1; later < count; later++) {
            steps[taken[i]] -= shares[i][taken[later]] * steps[taken[later]];
        }
    }
    return offset;
}

static void finish(const spl_pair *pair, const spl_difference *difference, spl_station *station) {
    for (int axis = 0; axis < pair->canvas.axes; axis++) {
        station->speed[axis] = xyz_length(difference->columns[axis]);
    }
    station->miss = xyz_length(difference->offset);
    station->gain = 1;
}

/* The change of a's point. */
static spl_xyz first_motion(const spl_pair *pair, const spl_difference *difference, const double *steps) {
    spl_xyz motion = xyz_times(difference->columns[0], steps[0]);
    return pair->cells[0].axes > 1 ? xyz_step(motion, steps[1], difference->columns[1]) : motion;
}

bool spl_meeting_settle(const spl_piece_pair *meeting, unsigned held, spl_station *station,
                        spl_difference *difference) {
    const spl_pair *pair = meeting->pair;
    for (int step = 0; step < MAX_STEPS; step++) {
        double steps[SPL_PAIR_AXES] = {0}, largest = 0;
        spl_pair_evaluate(pair, station, difference);
        if (xyz_dot(difference->offset, difference->offset) <= 4 * DBL_EPSILON * DBL_EPSILON) {
            finish(pair, difference, station);
            return true;
        }
        difference->offset = cancel(difference->columns, pair->canvas.axes, held, difference->offset, steps);
        for (int axis = 0; axis < pair->canvas.axes; axis++) {
            spl_interval range = meeting->box[axis];
            double at = station->at[axis] += steps[axis], margin = meeting->reach * spl_width(range) + meeting->leeway;
            if (!(at >= range.low - margin && at <= range.high + margin)) {
                return false;
            }
            largest = spl_greater(largest, fabs(steps[axis]));
        }
        if (largest <= LAST_STEP) {
            station->point = xyz_step(station->point, 1, first_motion(pair, difference, steps));
            finish(pair, difference, station);
            return true;
        }
    }
    return false;
}

/* The bit of the first parameter that is on a face of the box and would leave it, or 0. */
static unsigned blocked_axis(const spl_piece_pair *meeting, const double *at, const double *steps) {
    for (int axis = 0; axis < meeting->pair->canvas.axes; axis++) {
        if (steps[axis] != 0 && at[axis] == spl_end(meeting->box[axis], steps[axis] > 0)) {
            return 1U << axis;
        }
    }
    return 0;
}

void spl_meeting_settle_inside(const spl_piece_pair *meeting, unsigned held, spl_station *station) {
    int axes = meeting->pair->canvas.axes;
    spl_station trial = *station;
    spl_difference difference;
    station->miss = INFINITY;
    for (int step = 0, idle = 0; step < MAX_STEPS && idle < 4; step++) {
        spl_pair_evaluate(meeting->pair, &trial, &difference);
        finish(meeting->pair, &difference, &trial);
        idle += !(trial.miss < 0.9 * station->miss);
        *station = trial.miss < station->miss ? trial : *station;
        double steps[SPL_PAIR_AXES] = {0};
        for (unsigned blocked = held, more = 1; more; blocked |= more) {
            cancel(difference.columns, axes, blocked, difference.offset, steps);
            more = blocked_axis(meeting, trial.at, steps);
        }
        for (int axis = 0; axis < axes; axis++) {
            trial.at[axis] = spl_clamp(trial.at[axis] + steps[axis], meeting->box[axis]);
        }
    }
}

/* ---- Tracks */

static bool pursue(const pursuit *self, int axis, spl_station *station, spl_difference *difference) {
    const spl_pair *pair = self->meeting->pair;
    if (!spl_meeting_settle(self->meeting, self->held, station, difference)) {
        return false;
    }
    spl_xyz drift =
        cancel(difference->columns, pair->canvas.axes, self->held, difference->columns[axis], station->slope);
    station->slope[axis] = 1;
    station->velocity = first_motion(pair, difference, station->slope);

    return station->miss <= self->most_miss &&
           xyz_length(drift) * spl_width(self->meeting->box[axis]) <= 16 * self->most_miss;
}

static bool locate(const spl_track *track, spl_station *station) {
    spl_difference difference;
    return pursue(track->data, track->axis, station, &difference);
}

static spl_track track_of(const pursuit *self, int axis) {
    return (spl_track){.locate = locate,
                       .data = self,
                       .canvas = &self->meeting->pair->canvas,
                       .box = self->meeting->box,
                       .axis = axis};
}

spl_status spl_meeting_follow_crossing(spl_context *ctx, const spl_piece_pair *meeting, spl_monotony monotony,
                                       bool *found) {
    spl_piece_pair bounded = *meeting;
    bounded.reach = monotony.reach;
    int axis = monotony.axis;
    pursuit self = {&bounded, 1U << axis, 16 * DBL_EPSILON};
    spl_track track = track_of(&self, axis);
    track.backwards = monotony.backwards;
    return spl_track_follow(ctx, &track, spl_meeting_middle(meeting).at, found);
}

/* The analytic shapes overlap wherever they can once they do over a stretch, so a few places tell; these are ones that
 * no symmetry favours. */
static bool stays_in_contact(const pursuit *self, int axis, const spl_station *middle) {
    static const double SHARES[] = {0.1093, 0.8731, 0.3187, 0.6719};
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES; i++) {
        double at = spl_interval_at(self->meeting->box[axis], SHARES[i]);
        spl_station station = spl_station_ahead(middle, axis, at);
        spl_difference difference;
        if (!pursue(self, axis, &station, &difference)) {
            return false;
        }
    }
    return true;
}

spl_status spl_meeting_follow_overlap(spl_context *ctx, const spl_piece_pair *meeting, int axis, unsigned held,
                                      spl_station start, bool *found) {
    const spl_canvas *canvas = &meeting->pair->canvas;
    bool long_enough = spl_meeting_extent(meeting, axis) >= SPL_SHORTEST_CONTACT;
    pursuit self = {meeting, held | 1U << axis, long_enough ? canvas->gap : 16 * canvas->rounding};
    spl_difference difference;
    *found = pursue(&self, axis, &start, &difference) && stays_in_contact(&self, axis, &start);
    if (!*found) {
        return spl_spend(ctx, 2 * canvas->station_work);
    }
    spl_track track = track_of(&self, axis);
    track.kind.may_stop = true;
    if (canvas->axes == 4) {
        const spl_xyz *columns = difference.columns;
        spl_xyz direction =
            xyz_cross(xyz_unit(xyz_cross(columns[0], columns[1])), xyz_unit(xyz_cross(columns[2], columns[3])));
        track.backwards = xyz_dot(direction, start.velocity) < 0;
        track.kind.undirected = xyz_length(direction) < 1e-2; /* it may well flip along the edge */
    }
    return spl_track_follow(ctx, &track, start.at, found);
}
