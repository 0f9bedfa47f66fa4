/* Questions about one tensor spline that subdivision answers. Parameters are polished to rounding. */
#ifndef SPLINED_QUERY_H
#define SPLINED_QUERY_H

/* ---- Roots of n equations in n variables */

typedef struct spl_roots_options {
    const double *value; /* [dimension]: solve for this, not for zero; may be NULL */
    double tolerance;    /* a coordinate this near counts as equal; 0 for the rounding of the data */
} spl_roots_options;

typedef struct spl_root_set {
    size_t count;
    double *at; /* [count][axes], sorted */
    size_t region_count;
    spl_interval *regions; /* [region_count][axes]: a box around each connected set of roots that are not isolated */
} spl_root_set;

/* Roots between which the spline stays within the tolerance are one. `options` may be NULL. */
spl_status spl_roots(spl_context *ctx, const spl_tensor *spline, const spl_roots_options *options, spl_root_set *out);

/* ---- Extrema of a scalar spline */

typedef struct spl_extremum {
    double *at; /* [axes] */
    double value;
    spl_interval *box; /* [axes], around a ridge or flat part of which `at` is one point; otherwise NULL */
} spl_extremum;

typedef struct spl_extrema_result {
    spl_extremum minimum, maximum; /* global; one that is a limit at a jump lies a rounding step before the knot */
    size_t critical_count, region_count;
    spl_extremum *critical; /* the isolated stationary points of the interior, sorted */
    spl_extremum *regions;  /* and those that are not isolated */
} spl_extrema_result;

spl_status spl_extrema(spl_context *ctx, const spl_tensor *spline, spl_extrema_result *out);

/* ---- Nearest points */

typedef struct spl_nearest {
    double *at;        /* [count][axes] */
    double *points;    /* [count][dimension] */
    double *distances; /* [count] */
} spl_nearest;

/* The global minimum of the distance to each point of `to`, which is [count][dimension]. Of ties it gives one. */
spl_status spl_closest(spl_context *ctx, const spl_tensor *spline, const double *to, size_t count, spl_nearest *out);

/* ---- Arc length */

typedef struct spl_arc {
    double length; /* a jump adds nothing */
    double *at;    /* [parts + 1]: parameters at equal arc length, from end to end; NULL for 0 parts */
} spl_arc;

spl_status spl_length(spl_context *ctx, const spl_tensor *spline, size_t parts, spl_arc *out);

#endif
