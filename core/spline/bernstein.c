/* Halving cuts [0, 1] into pieces that are monotone, flat or of one sign. The signs at their ends, read from left to
 * right, then bracket every root. */
#include "spline/bernstein.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MAX_DEPTH = 52,
    MAX_STEPS = 100,
    SMALL_DEGREE = 31, /* up to here the work space is on the stack */
};

typedef struct finder {
    const double *coefficients;
    int degree;
    double noise;
    double *work, *derivative; /* degree + 1 numbers each */
    spl_root *roots;
    int count;

    double signed_at, signed_value; /* the last sample that had a sign; the value is 0 before the first */
    bool in_zero;                   /* samples since then were within the noise */
    double least_at, least_value;   /* the smallest of those */
} finder;

static int sign_of(double value) {
    return (value > 0) - (value < 0);
}

static double evaluate(const double *coefficients, int degree, double at, double *work, double *slope) {
    if (degree == 0) {
        *slope = 0;
        return coefficients[0];
    }
    const double *from = coefficients;
    for (int left = degree; left > 1; left--, from = work) {
        for (int i = 0; i < left; i++) {
            work[i] = (1 - at) * from[i] + at * from[i + 1];
        }
    }
    *slope = degree * (from[1] - from[0]);
    return (1 - at) * from[0] + at * from[1];
}

/* Newton's method, which halves the bracket whenever a step would leave it. */
static double find_crossing(const finder *self, spl_interval bracket, int low_sign, double at, double *slope) {
    for (int step = 0; step < MAX_STEPS; step++) {
        double value = evaluate(self->coefficients, self->degree, at, self->work, slope);
        if (value == 0) {
            break;
        }
        *(sign_of(value) == low_sign ? &bracket.low : &bracket.high) = at;
        double next = at - value / *slope;
        if (fabs(next - at) <= 2 * DBL_EPSILON * at) {
            return fmin(fmax(next, bracket.low), bracket.high);
        }
        next = next > bracket.low && next < bracket.high ? next : (bracket.low + bracket.high) / 2;
        if (next == bracket.low || next == bracket.high) {
            break;
        }
        at = next;
    }
    return at;
}

/* Moves `at` to a nearby root of a derivative, if the bracket has one. */
static bool reach_root(const finder *self, int degree, double noise, spl_interval bracket, double *at) {
    double previous = INFINITY, slope = 0;
    for (int step = 0; step < MAX_STEPS; step++) {
        double value = evaluate(self->derivative, degree, *at, self->work, &slope), move = value / slope;
        bool small = fabs(value) <= noise;
        if (small && (*at == 0 || *at == 1 || !(fabs(move) < previous / 4))) {
            return true;
        }
        double next = *at - move;
        if (!(next >= bracket.low && next <= bracket.high)) {
            return small;
        }
        *at = next;
        previous = fabs(move);
    }
    return false;
}

/* A root of multiplicity m is blurred to the m-th root of the noise, but is a simple root of derivative m - 1. */
static double sharpen(const finder *self, spl_interval bracket, double at) {
    memcpy(self->derivative, self->coefficients, (size_t)(self->degree + 1) * sizeof(double));
    for (int degree = self->degree - 1; degree > 0; degree--) {
        for (int i = 0; i <= degree; i++) {
            self->derivative[i] = (self->derivative[i + 1] - self->derivative[i]) / 2;
        }
        double moved = at, slope = 0;
        if (!reach_root(self, degree, self->noise, bracket, &moved) ||
            fabs(evaluate(self->coefficients, self->degree, moved, self->work, &slope)) > self->noise) {
            break;
        }
        at = moved;
    }
    return at;
}

/* Records the root between the last signed sample and this one. */
static void add_root(finder *self, double at, double value) {
    spl_interval bracket = {self->signed_at, at};
    spl_root root = {self->least_at, sign_of(self->signed_value), sign_of(value)};
    double slope = 0;
    if (root.before * root.after < 0) {
        double secant = bracket.low + (at - bracket.low) * (self->signed_value / (self->signed_value - value));
        root.at = find_crossing(self, bracket, root.before, self->in_zero ? root.at : secant, &slope);
    } else if (root.before == 0 || root.after == 0) {
        root.at = root.before == 0 ? 0 : 1;
    }
    if (fabs(slope) * 1e-10 < self->noise && !spl_root_is_everywhere(root)) {
        root.at = sharpen(self, bracket, root.at);
    }
    /* Only a polynomial that hovers at the level of the noise can seem to have more roots than its degree. */
    if (self->count > self->degree) {
        self->roots[self->degree].after = root.after;
    } else {
        self->roots[self->count++] = root;
    }
}

static void add_sample(finder *self, double at, double value) {
    /* Leaving zero takes more than entering it, so that rounding at the threshold makes no second root. */
    if (fabs(value) <= (self->in_zero ? 2 : 1) * self->noise) {
        if (!self->in_zero || fabs(value) < self->least_value) {
            self->least_at = at;
            self->least_value = fabs(value);
        }
        self->in_zero = true;
        return;
    }
    if (self->in_zero || sign_of(value) * sign_of(self->signed_value) < 0) {
        add_root(self, at, value);
    }
    self->in_zero = false;
    self->signed_at = at;
    self->signed_value = value;
}

static bool is_plain(const double *piece, int degree, double noise) {
    double low = piece[0], high = piece[0];
    bool rises = false, falls = false;
    for (int i = 1; i <= degree; i++) {
        low = piece[i] < low ? piece[i] : low;
        high = piece[i] > high ? piece[i] : high;
        rises |= piece[i] > piece[i - 1];
        falls |= piece[i] < piece[i - 1];
    }
    return !(rises && falls) || low > 2 * noise || high < -2 * noise || high - low <= noise / 2 ||
           (low >= -noise && high <= noise);
}

/* `piece` is followed by room for those of all deeper levels. */
static spl_status walk(spl_context *ctx, finder *self, double *piece, spl_interval range, int depth) {
    int degree = self->degree;
    for (; depth < MAX_DEPTH && !is_plain(piece, degree, self->noise); depth++) {
        double *lower = piece + degree + 1, middle = (range.low + range.high) / 2;
        for (int level = 0; level <= degree; level++) {
            lower[level] = piece[0];
            for (int i = 0; i < degree - level; i++) {
                piece[i] = (piece[i] + piece[i + 1]) / 2;
            }
        }
        if (walk(ctx, self, lower, (spl_interval){range.low, middle}, depth + 1)) {
            return spl_failure(ctx);
        }
        range.low = middle;
    }
    add_sample(self, range.high, piece[degree]);
    return spl_spend(ctx, 4.0 * degree * degree);
}

spl_status spl_bernstein_roots(spl_context *ctx, const double *coefficients, int degree, double noise, spl_root *roots,
                               int *count) {
    size_t length = (size_t)degree + 1;
    double small[(MAX_DEPTH + 3) * (SMALL_DEGREE + 1)], largest = 0;
    spl_mark mark = spl_take_mark(ctx);
    double *room = degree <= SMALL_DEGREE ? small : SPL_NEW(ctx, double, (MAX_DEPTH + 3) * length);
    if (!room) {
        return spl_failure(ctx);
    }
    double *piece = room + 2 * length;
    for (int i = 0; i <= degree; i++) {
        piece[i] = coefficients[i];
        largest = fabs(piece[i]) > largest ? fabs(piece[i]) : largest;
    }
    double rounding = (2 + degree / 4.0) * DBL_EPSILON * largest;
    finder self = {.coefficients = coefficients,
                   .degree = degree,
                   .noise = noise > rounding ? noise : rounding,
                   .work = room,
                   .derivative = room + length,
                   .roots = roots};
    add_sample(&self, 0, coefficients[0]);
    spl_status status = walk(ctx, &self, piece, (spl_interval){0, 1}, 0);
    if (self.in_zero) {
        add_root(&self, 1, 0);
    }
    *count = self.count;
    spl_release(ctx, mark);
    return status;
}
