/* Minima, maxima and intervals, without the calls that fmin and fmax cost. */
#ifndef SPL_QUERY_INTERVAL_H
#define SPL_QUERY_INTERVAL_H

#include "splined.h"

#include <math.h>

#define SPL_NO_INTERVAL ((spl_interval){INFINITY, -INFINITY})

/* Both give `b` if either is not a number. */
static inline double spl_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double spl_greater(double a, double b) {
    return a > b ? a : b;
}

static inline double spl_clamp(double value, spl_interval bounds) {
    return spl_lesser(spl_greater(value, bounds.low), bounds.high);
}

static inline double spl_width(spl_interval interval) {
    return interval.high - interval.low;
}

static inline double spl_magnitude(spl_interval interval) {
    return spl_greater(-interval.low, interval.high);
}

static inline spl_interval spl_hull(spl_interval a, spl_interval b) {
    return (spl_interval){spl_lesser(a.low, b.low), spl_greater(a.high, b.high)};
}

static inline spl_interval spl_including(spl_interval interval, double value) {
    return spl_hull(interval, (spl_interval){value, value});
}

/* Its width is negative if they do not meet. */
static inline spl_interval spl_overlap(spl_interval a, spl_interval b) {
    return (spl_interval){spl_greater(a.low, b.low), spl_lesser(a.high, b.high)};
}

static inline spl_interval spl_around(double middle, double radius) {
    return (spl_interval){middle - radius, middle + radius};
}

#endif
