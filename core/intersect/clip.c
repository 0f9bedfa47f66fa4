/* Clipping a track to its box. It is halved until each stretch crosses each wall once at most.
 *
 * A track that runs along a knot line is on either side of it by rounding. So walls on knot lines stand a hair below
 * them, which gives such a track to the upper cell alone, and walls on borders stand outside by the gap. */
#include "intersect/track.h"

enum {
    MAX_DEPTH = 24,
    MAX_STEPS = 60,
};

#define HAIR 1e-10 /* of the domain */

typedef struct wall {
    int axis;
    double inward;    /* 1 or -1 */
    double line;      /* the face of the box */
    double threshold; /* where the wall stands */
    double steep;     /* a stretch that rises by this much is cut on the line itself */
} wall;

typedef struct clipper {
    const spl_track *track;
    wall walls[2 * SPL_PAIR_AXES];
    int wall_count;
    bool found;
} clipper;

typedef enum verdict {
    OUTSIDE,
    PLAIN, /* the ends tell whether it crosses */
    UNCLEAR,
} verdict;

static wall build_wall(const spl_track *track, const spl_station *near, int axis, int side) {
    const spl_canvas *canvas = track->canvas;
    const spl_cell_place *place = &canvas->places[axis];
    double line = spl_end(track->box[axis], side);
    wall built = {.axis = axis, .inward = side ? -1 : 1, .line = line, .threshold = line};
    if (line == side) {
        bool border = place->border[side];
        double distance = 64 * canvas->rounding + (border ? canvas->gap : 0);
        double slack =
            spl_greater(HAIR * spl_width(place->domain) / spl_width(place->span), distance / near->speed[axis]);
        slack = spl_lesser(slack, border ? 0.25 : 0.01);
        built.threshold += border && side ? slack : -slack;
        built.steep = (border ? 8 : 1e4) * slack;
    }
    return built;
}

static double clearance(const wall *self, const spl_station *station) {
    return self->inward * (station->at[self->axis] - self->threshold);
}

static verdict judge(const wall *self, const spl_station *from, const spl_station *to, double length, double misfit) {
    double start = clearance(self, from), end = clearance(self, to);
    double second = start + self->inward * from->slope[self->axis] * length / 3;
    double third = end - self->inward * to->slope[self->axis] * length / 3;
    double low = spl_lesser(spl_lesser(start, second), spl_lesser(third, end)) - misfit;
    double high = spl_greater(spl_greater(start, second), spl_greater(third, end)) + misfit;
    if (high < 0) {
        return OUTSIDE;
    }
    double sign = end > start ? 1 : -1;
    double least_rise = spl_lesser(spl_lesser(sign * (second - start), sign * (third - second)), sign * (end - third));
    bool plain = low >= 0 || least_rise > 2 * misfit || high - low < fabs(self->line - self->threshold) / 4;
    return plain ? PLAIN : UNCLEAR;
}

/* Moves `outer` to where the stretch meets the wall, by Newton's method within a bracket. */
static bool cut(const spl_track *track, const wall *self, const spl_station *inner, spl_station *outer) {
    int along = track->axis, axis = self->axis;
    double length = fabs(outer->at[along] - inner->at[along]);
    bool steep = length * spl_lesser(fabs(inner->slope[axis]), fabs(outer->slope[axis])) >= self->steep;
    double target = steep ? self->line : self->threshold;
    if (self->inward * (outer->at[axis] - target) >= 0) {
        return true;
    }
    spl_station ends[2] = {*inner, *outer};
    *outer = *inner;
    if (self->inward * (inner->at[axis] - target) <= 0) {
        return true;
    }
    double share = (target - ends[0].at[axis]) / (ends[1].at[axis] - ends[0].at[axis]);
    double at = ends[0].at[along] + share * (ends[1].at[along] - ends[0].at[along]), previous = INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
        if (!spl_track_between(track, &ends[0], &ends[1], at, outer)) {
            return false;
        }
        double excess = outer->at[axis] - target;
        if (fabs(excess) <= 1e-15 || (fabs(excess) < 1e-10 && fabs(excess) > previous / 2)) {
            break;
        }
        previous = fabs(excess);
        ends[self->inward * excess < 0] = *outer;
        at -= excess / outer->slope[axis];
        if (!((at - ends[0].at[along]) * (at - ends[1].at[along]) <= 0)) {
            at = (ends[0].at[along] + ends[1].at[along]) / 2;
        }
    }
    if (fabs(outer->at[axis] - target) <= 4e-15) {
        outer->at[axis] = target;
    }
    return true;
}

static const wall *hugged_wall(const clipper *self, const spl_station *from, const spl_station *to) {
    for (const wall *each = self->walls; each < self->walls + self->wall_count; each++) {
        if (spl_greater(clearance(each, from), clearance(each, to)) < 2 * fabs(each->line - each->threshold)) {
            return each;
        }
    }
    return NULL;
}

/* Where a track only grazes a border from outside, its turning point is the touch, and so must be a vertex. */
static spl_status draw_along_wall(spl_context *ctx, clipper *self, const wall *hugged, const spl_station *from,
                                  const spl_station *to, double misfit) {
    spl_track track = *self->track;
    track.kind.may_stop = true;
    double first = hugged->inward * from->slope[hugged->axis], last = hugged->inward * to->slope[hugged->axis];
    spl_interval stretch = {from->at[track.axis], to->at[track.axis]};
    spl_station turn;
    if (first > 0 && last < 0 && (first - last) * spl_width(stretch) > 64 * track.canvas->rounding &&
        spl_track_between(&track, from, to, spl_interval_at(stretch, first / (first - last)), &turn)) {
        if (spl_track_draw(ctx, &track, from, &turn, misfit, &self->found)) {
            return spl_failure(ctx);
        }
        from = &turn;
    }
    return spl_track_draw(ctx, &track, from, to, misfit, &self->found);
}

static spl_status draw_inside(spl_context *ctx, clipper *self, spl_station from, spl_station to, double misfit) {
    for (const wall *each = self->walls; each < self->walls + self->wall_count; each++) {
        bool starts_outside = clearance(each, &from) < 0, ends_outside = clearance(each, &to) < 0;
        if (starts_outside && ends_outside) {
            return SPL_OK;
        }
        if ((starts_outside && !cut(self->track, each, &to, &from)) ||
            (ends_outside && !cut(self->track, each, &from, &to))) {
            self->found = false;
            return SPL_OK;
        }
    }
    const wall *hugged = hugged_wall(self, &from, &to);
    return hugged ? draw_along_wall(ctx, self, hugged, &from, &to, misfit)
                  : spl_track_draw(ctx, self->track, &from, &to, misfit, &self->found);
}

static verdict judge_all(const clipper *self, const spl_station *from, const spl_station *to, const spl_misfit *misfit,
                         double share) {
    double length = to->at[self->track->axis] - from->at[self->track->axis];
    verdict worst = PLAIN;
    for (const wall *each = self->walls; each < self->walls + self->wall_count && worst != OUTSIDE; each++) {
        verdict one = judge(each, from, to, length, share * misfit->at[each->axis]);
        worst = one == PLAIN ? worst : one;
    }
    return worst;
}

/* The stretch has `share` of the misfit. */
static spl_status clip(spl_context *ctx, clipper *self, const spl_station *from, const spl_station *to,
                       const spl_misfit *misfit, double share, int depth) {
    verdict outcome = judge_all(self, from, to, misfit, share);
    if (outcome == OUTSIDE || !self->found) {
        return SPL_OK;
    }
    if (outcome == PLAIN || depth == MAX_DEPTH) {
        return draw_inside(ctx, self, *from, *to, share * misfit->point);
    }
    spl_station middle;
    spl_misfit measured;
    self->found = spl_track_halve(self->track, from, to, &middle, &measured);
    if (self->found && (spl_spend(ctx, self->track->canvas->station_work) ||
                        clip(ctx, self, from, &middle, &measured, 0.25, depth + 1) ||
                        clip(ctx, self, &middle, to, &measured, 0.25, depth + 1))) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

static bool locate_end(const spl_track *track, const spl_station *middle, int side, spl_station *end) {
    *end = spl_station_ahead(middle, track->axis, spl_end(track->box[track->axis], side));
    return track->locate(track, end);
}

spl_status spl_track_follow(spl_context *ctx, const spl_track *track, const double *guess, bool *found) {
    const spl_canvas *canvas = track->canvas;
    spl_station middle = {.gain = 1}, from, to;
    spl_misfit misfit;
    for (int axis = 0; axis < canvas->axes; axis++) {
        middle.at[axis] = axis == track->axis ? spl_interval_at(track->box[axis], 0.5) : guess[axis];
    }
    *found =
        track->locate(track, &middle) && locate_end(track, &middle, 0, &from) && locate_end(track, &middle, 1, &to);
    if (!*found) {
        return spl_spend(ctx, canvas->station_work);
    }
    spl_track_measure(track, &from, &middle, &to, &misfit);
    clipper self = {.track = track, .found = true};
    for (int face = 0; face < 2 * canvas->axes; face++) {
        if (face / 2 != track->axis) {
            self.walls[self.wall_count++] = build_wall(track, &middle, face / 2, face % 2);
        }
    }
    spl_sketch before = *canvas->sketch;
    if (spl_spend(ctx, 4 * canvas->station_work) || clip(ctx, &self, &from, &to, &misfit, 2, 0)) {
        return spl_failure(ctx);
    }
    *found = self.found;
    if (!self.found) {
        spl_sketch_undo(canvas->sketch, &before);
    }
    return SPL_OK;
}
