/* Points, derivatives, normals, tangents and curvature of any kind of spline. */
#ifndef SPLINED_EVALUATE_H
#define SPLINED_EVALUATE_H

/* Zero it, then set either `at` and `count`, or `grid`. */
typedef struct spl_evaluate_options {
    const double *at; /* [count][variables] */
    size_t count;
    const spl_numbers *grid; /* per variable; NULL values spread `count` of them over the domain, ends included */
    const int *derivatives;  /* [derivative_count][variables]: the order in each variable */
    size_t derivative_count;
    bool normals;     /* of a surface in space */
    bool tangents;    /* of a curve or a surface */
    bool curvature;   /* of a curve in two or more dimensions, or of a surface in space */
    bool extrapolate; /* continue the outermost pieces, rather than refuse parameters outside the domain */
} spl_evaluate_options;

/* Arrays have one entry per parameter, a grid's in row-major order. Those not asked for are NULL. */
typedef struct spl_values {
    size_t count;
    int dimension;
    double *points;      /* [count][dimension] */
    double *derivatives; /* [derivative_count][count][dimension] */
    double *normals;     /* [count][3]: ∂u × ∂v, of length 1 */
    double *tangents;    /* [count][variables][dimension]: the first derivatives, of length 1 */
    double *curvature;   /* [count], of a curve; never negative */

    /* The curvature of a surface, positive where it bends toward its normal. */
    double *gaussian, *mean; /* [count] */
    double *principal;       /* [count][2], the greater first */
} spl_values;

/* The number of parameters that a spline takes. */
int spl_spline_variables(const spl_spline *spline);

/* Values at a knot come from the right, and at the domain's end from the left. Where derivatives vanish, as at a pole,
 * normals, tangents and curvature are their limits from that same side; without a finite limit the call fails. */
spl_status spl_evaluate(spl_context *ctx, const spl_spline *spline, const spl_evaluate_options *options,
                        spl_values *out);

#endif
