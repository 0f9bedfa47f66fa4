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
    bool normals, tangents, curvature;
    bool extrapolate;
} spl_evaluate_options;

/* Arrays have one entry per parameter, a grid's in row-major order. Those not asked for are NULL. */
typedef struct spl_values {
    size_t count;
    int dimension;
    double *points;      /* [count][dimension] */
    double *derivatives; /* [derivative_count][count][dimension] */
    double *normals;     /* [count][dimension] */
    double *tangents;
    double *curvature;
} spl_values;

spl_status spl_evaluate(spl_context *ctx, const spl_spline *spline, const spl_evaluate_options *options,
                        spl_values *out);

#endif
