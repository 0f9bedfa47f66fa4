/* A shortcut for two curves that only cross cleanly, as most do. It works on runs of the B-splines' own control points,
 * where two runs whose cones of tangents are disjoint cross once at most, and Newton's method finds
 * where. At any doubt it gives up, and leaves the pair to the solver. */
#include "intersect/pair.h"
#include "spline/axis.h"

enum {
    MAX_DEGREE = 15,
    MAX_CUTS = 16, /* of single spans, along one path */
    MAX_STEPS = 12,
    LONG_RUNS = 96, /* points in both; more than two single spans have */
};

#define END_MARGIN 1e-7 /* of a run: any nearer to its end, a crossing might be found twice */

typedef double homogeneous __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));

/* A B-spline whose first and last spans are not empty. */
typedef struct run {
    const homogeneous *points;
    const double *knots;
    size_t count;
    int degree;
    bool rational;
} run;

/* One span, with room for its own points and knots. */
typedef struct span {
    homogeneous points[MAX_DEGREE + 1];
    double knots[2 * MAX_DEGREE + 2];
} span;

/* A run in coordinates of which x rises along it, if `lean` is finite. */
typedef struct outline {
    spl_xyz low, high;
    spl_xyz first, last;
    double lean, climb; /* the most that y and z change with x */
} outline;

typedef struct shortcut {
    const spl_encounter *encounter;
    spl_list *hits;
    bool doubtful;
} shortcut;

static spl_interval domain_of(const run *self) {
    return (spl_interval){self->knots[self->degree], self->knots[self->count]};
}

static spl_xyz point_of(const run *self, size_t i) {
    const homogeneous *point = &self->points[i];
    spl_xyz scaled = {(*point)[0], (*point)[1], (*point)[2]};
    return self->rational ? xyz_times(scaled, 1 / (*point)[3]) : scaled;
}

/* Spans `begin` to `end` - 1, without empty ones at either end. */
static run part_of(const run *self, size_t begin, size_t end) {
    const double *knots = self->knots + self->degree;
    while (knots[begin] == knots[begin + 1]) {
        begin++;
    }
    while (knots[end - 1] == knots[end]) {
        end--;
    }
    return (run){self->points + begin, self->knots + begin, end - begin + (size_t)self->degree, self->degree,
                 self->rational};
}

/* De Boor's algorithm on one span, from level `from` to level `to`, in place. */
static void descend(homogeneous *points, const double *knots, int degree, int from, int to, double at) {
    for (int level = from; level <= to; level++) {
        for (int i = 0; i <= degree - level; i++) {
            double share = (at - knots[i + level]) / (knots[i + degree + 1] - knots[i + level]);
            points[i] += share * (points[i + 1] - points[i]);
        }
    }
}

static spl_xyz evaluate(const run *self, double at, spl_xyz *tangent) {
    int degree = self->degree;
    size_t first = spl_axis_span(&(spl_axis){degree, self->count, self->knots, false}, at) - (size_t)degree;
    const double *knots = self->knots + first;
    homogeneous points[MAX_DEGREE + 1];
    points[0] = self->points[first];
    points[1] = self->points[first + 1];
    for (int i = 2; i <= degree; i++) {
        points[i] = self->points[first + i];
    }
    descend(points, knots, degree, 1, degree - 1, at);
    homogeneous rate = (points[1] - points[0]) / (knots[degree + 1] - knots[degree]);
    homogeneous value = points[0] + (at - knots[degree]) * rate;
    spl_xyz point = xyz_times((spl_xyz){value[0], value[1], value[2]}, 1 / value[3]);
    *tangent = xyz_times(xyz_step((spl_xyz){rate[0], rate[1], rate[2]}, -rate[3], point), degree / value[3]);
    return point;
}

/* The part of a single span below or above `at`, which is clamped there. `room` may hold the span itself. */
static run cut(const run *self, double at, bool upper, span *room) {
    int degree = self->degree;
    homogeneous points[MAX_DEGREE + 1];
    for (int i = 0; i <= degree; i++) {
        points[i] = self->points[i];
    }
    for (int level = 0; level <= degree; level++) {
        descend(points, self->knots, degree, level > 0 ? level : 1, level, at);
        room->points[upper ? degree - level : level] = points[upper ? degree - level : 0];
    }
    for (int i = 0; i < 2 * degree + 2; i++) {
        room->knots[i] = (i <= degree) == upper ? at : self->knots[i];
    }
    return (run){room->points, room->knots, self->count, degree, self->rational};
}

static run half_of(const run *self, bool upper, span *room) {
    size_t spans = self->count - (size_t)self->degree;
    if (spans > 1) {
        return upper ? part_of(self, spans / 2, spans) : part_of(self, 0, spans / 2);
    }
    spl_interval domain = domain_of(self);
    run half = cut(self, spl_interval_at(domain, SPL_CUT_SHARE), upper, room);
    double end = spl_end(domain, upper);
    return self->knots[upper ? 2 * self->degree : 1] == end ? half : cut(&half, end, !upper, room);
}

static spl_xyz in_axes(spl_xyz point, spl_xyz x, spl_xyz y, spl_xyz z) {
    return (spl_xyz){xyz_dot(x, point), xyz_dot(y, point), xyz_dot(z, point)};
}

static outline outline_of(const run *self, spl_xyz along, spl_xyz across, spl_xyz normal) {
    spl_xyz first = in_axes(point_of(self, 0), along, across, normal), low = first, high = first, last = first;
    double lean = 0, climb = 0;
    for (size_t i = 1; i < self->count; i++) {
        spl_xyz local = in_axes(point_of(self, i), along, across, normal), leg = xyz_minus(local, last);
        if (leg.x > 0 && lean < INFINITY) {
            double scale = 1 / leg.x;
            lean = spl_greater(lean, fabs(leg.y) * scale);
            climb = spl_greater(climb, fabs(leg.z) * scale);
        } else {
            lean = INFINITY;
        }
        low = xyz_lesser(low, local);
        high = xyz_greater(high, local);
        last = local;
    }
    return (outline){low, high, first, last, lean, climb};
}

/* Newton's method on the shadows of the runs along `normal`. `height` is how far apart they are where those cross. */
static bool find_crossing(const run *runs, spl_xyz normal, spl_sketch_vertex *hit, double *height) {
    for (int step = 0; step < MAX_STEPS; step++) {
        spl_xyz tangents[2], point = evaluate(&runs[0], hit->at[0], &tangents[0]);
        spl_xyz offset = xyz_minus(evaluate(&runs[1], hit->at[1], &tangents[1]), point);
        double scale = 1 / xyz_dot(normal, xyz_cross(tangents[0], tangents[1])), moves[2], largest = 0;
        for (int side = 0; side < 2; side++) {
            spl_interval domain = domain_of(&runs[side]);
            double margin = END_MARGIN * spl_width(domain);
            moves[side] = scale * xyz_dot(normal, xyz_cross(offset, tangents[1 - side]));
            double at = hit->at[side] + moves[side];
            hit->at[side] = spl_clamp(at, (spl_interval){domain.low + margin, domain.high - margin});
            if (hit->at[side] != at && step > 1) {
                return false;
            }
            largest = spl_greater(largest, hit->at[side] == at ? fabs(moves[side]) / spl_width(domain) : 1);
        }
        if (largest <= 1e-10) {
            hit->point = xyz_step(point, moves[0], tangents[0]);
            *height = fabs(xyz_dot(normal, xyz_step(xyz_step(offset, moves[1], tangents[1]), -moves[0], tangents[0])));
            return true;
        }
    }
    return false;
}

static bool are_apart(const outline *a, const outline *b, double gap) {
    return a->low.x - b->high.y > gap || b->low.y - a->high.x > gap || a->low.y - b->high.x > gap ||
           b->low.x - a->high.y > gap || a->low.z - b->high.z > gap || b->low.z - a->high.z > gap;
}

/* Sets `done` unless the runs must be halved. */
static spl_status examine(spl_context *ctx, shortcut *self, const run *runs, const spl_xyz *chords, bool *done) {
    spl_xyz along = xyz_dot(chords[0], chords[0]) > 1e-30 ? chords[0] : (spl_xyz){1, 0, 0}, other = chords[1];
    spl_xyz normal = xyz_cross(along, other);
    if (!(xyz_dot(normal, normal) > 1e-8 * xyz_dot(along, along) * xyz_dot(other, other) + 1e-100)) {
        other =
            xyz_cross(along, fabs(along.x) < fabs(along.y) + fabs(along.z) ? (spl_xyz){1, 0, 0} : (spl_xyz){0, 1, 0});
        normal = xyz_cross(along, other);
    }
    normal = xyz_unit(normal);
    spl_xyz x = xyz_unit(xyz_cross(other, normal)), y = xyz_unit(xyz_cross(normal, along));
    outline a = outline_of(&runs[0], x, y, normal), b = outline_of(&runs[1], y, x, normal);
    double gap = self->encounter->gap, height = 0;
    *done = are_apart(&a, &b, gap);
    if (*done || !(a.lean * b.lean <= 0.5) || spl_lesser(a.last.x - a.first.x, b.last.x - b.first.x) < 1e3 * gap) {
        return SPL_OK;
    }
    spl_sketch_vertex hit = {0};
    for (int side = 0; side < 2; side++) {
        const outline *own = side ? &b : &a, *crossed = side ? &a : &b;
        double share = ((crossed->low.y + crossed->high.y) / 2 - own->first.x) / (own->last.x - own->first.x);
        hit.at[side] = spl_interval_at(domain_of(&runs[side]), spl_clamp(share, SPL_WHOLE));
    }
    *done = find_crossing(runs, normal, &hit, &height);
    if (*done && height <= 16 * self->encounter->units.rounding) {
        return spl_admit(ctx, 5.0 * (double)self->hits->count, 0) ? spl_failure(ctx)
                                                                  : spl_list_append(ctx, self->hits, &hit, 1);
    }
    self->doubtful |= *done && height <= 8 * gap * (1 + a.lean + a.climb) * (1 + b.lean + b.climb);
    return SPL_OK;
}

/* Long runs are seldom straight, so the coordinate axes part them as well as any others, and cost far less. */
static bool boxes_are_apart(const run *runs, double gap) {
    spl_xyz low[2], high[2];
    for (int side = 0; side < 2; side++) {
        spl_xyz least = point_of(&runs[side], 0), most = least;
        for (size_t i = 1; i < runs[side].count; i++) {
            least = xyz_lesser(least, point_of(&runs[side], i));
            most = xyz_greater(most, point_of(&runs[side], i));
        }
        low[side] = least;
        high[side] = most;
    }
    spl_xyz apart = xyz_greater(xyz_minus(low[0], high[1]), xyz_minus(low[1], high[0]));
    return apart.x > gap || apart.y > gap || apart.z > gap;
}

static spl_status search(spl_context *ctx, shortcut *self, const run *runs, int cuts) {
    spl_xyz chords[2];
    bool are_long = runs[0].count + runs[1].count > LONG_RUNS;
    bool done = are_long && boxes_are_apart(runs, self->encounter->gap);
    for (int side = 0; side < 2; side++) {
        chords[side] = xyz_minus(point_of(&runs[side], runs[side].count - 1), point_of(&runs[side], 0));
    }
    if (spl_spend(ctx, 400 + 24.0 * (double)(runs[0].count + runs[1].count)) ||
        (!are_long && examine(ctx, self, runs, chords, &done))) {
        return spl_failure(ctx);
    }
    double sizes[2];
    for (int side = 0; side < 2; side++) {
        spl_xyz bulge = xyz_minus(point_of(&runs[side], runs[side].count / 2), point_of(&runs[side], 0));
        sizes[side] = xyz_dot(chords[side], chords[side]) + xyz_dot(bulge, bulge);
    }
    int side = sizes[1] > sizes[0];
    cuts += runs[side].count == (size_t)runs[side].degree + 1;
    spl_interval domain = domain_of(&runs[side]);
    self->doubtful |= !done && (cuts > MAX_CUTS || spl_width(domain) < 1e-9 * spl_magnitude(domain));
    for (int upper = 0; upper < 2 && !done && !self->doubtful; upper++) {
        span room;
        run halves[2] = {runs[0], runs[1]};
        halves[side] = half_of(&runs[side], upper, &room);
        if (search(ctx, self, halves, cuts)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* False if its weights are too extreme to be used as they are. */
static bool load(const spl_tensor *curve, const spl_units *units, homogeneous *points, run *out) {
    const spl_axis *axis = &curve->axis[0];
    const homogeneous origin = {units->origin[0], units->origin[1], units->origin[2], 0};
    const homogeneous scale = {1 / units->unit, 1 / units->unit, 1 / units->unit, 1};
    for (size_t i = 0; i < axis->count; i++) {
        const double *point = curve->points + i * (size_t)curve->dimension;
        double weight = curve->weights ? curve->weights[i] : 1;
        if (weight < 1e-2 || weight > 1e2) {
            return false;
        }
        points[i] =
            ((homogeneous){point[0], point[1], curve->dimension > 2 ? point[2] : 0, 1} - origin) * scale * weight;
    }
    run whole = {points, axis->knots, axis->count, axis->degree, curve->weights != NULL};
    *out = part_of(&whole, 0, axis->count - (size_t)axis->degree);
    return true;
}

spl_status spl_find_clean_crossings(spl_context *ctx, const spl_encounter *encounter, const spl_tensor *const *curves,
                                    spl_list *hits, bool *complete) {
    *complete = false;
    for (int side = 0; side < 2; side++) {
        const spl_axis *axis = &curves[side]->axis[0];
        if (axis->periodic || axis->degree < 1 || axis->degree > MAX_DEGREE) {
            return SPL_OK;
        }
    }
    size_t first_count = curves[0]->axis[0].count;
    homogeneous *points = SPL_NEW(ctx, homogeneous, first_count + curves[1]->axis[0].count);
    if (!points) {
        return spl_failure(ctx);
    }
    run runs[2];
    shortcut self = {.encounter = encounter, .hits = hits};
    self.doubtful = !load(curves[0], &encounter->units, points, &runs[0]) ||
                    !load(curves[1], &encounter->units, points + first_count, &runs[1]);
    if (!self.doubtful && search(ctx, &self, runs, 0)) {
        return spl_failure(ctx);
    }
    *complete = !self.doubtful;
    hits->count = *complete ? hits->count : 0;
    return SPL_OK;
}
