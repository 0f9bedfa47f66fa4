/* Composition: one spline as a function of another. */
#ifndef SPLINED_COMPOSE_H
#define SPLINED_COMPOSE_H

typedef enum spl_compose_algorithm {
    SPL_COMPOSE_AUTOMATIC, /* the fastest that is stable for the arguments */
    SPL_COMPOSE_PRODUCTS,  /* substitution by Bernstein products */

    /* For Bézier curves and simplices, from Mann's "Algorithms from Blossoms". */
    SPL_COMPOSE_DEROSE1993,
    SPL_COMPOSE_RECURSIVE,
    SPL_COMPOSE_OPTIMAL,
} spl_compose_algorithm;

/* Zero it, then set what you need. */
typedef struct spl_compose_options {
    double tolerance; /* how far the result may be off where no exact one exists; with 0 that is "crosses_knots" */
    spl_compose_algorithm algorithm;
} spl_compose_options;

typedef struct spl_compose_stats {
    spl_compose_algorithm algorithm; /* the one that ran */
    size_t affine_combinations;      /* points made by de Casteljau steps, in the three blossoming algorithms */
    size_t pieces;                   /* polynomial pieces of the result */
    bool approximated;
    double max_error; /* if approximated: a bound on the distance from the true composition */
} spl_compose_stats;

/* outer(inner(·)), for tensors and simplices. The inner spline's dimension is the outer one's number of variables, and
 * its values lie in the outer one's domain, or wrap around a periodic axis. The result has the inner spline's type and
 * domain. An exact one has its degrees times the sum of the outer spline's. `options` and `stats` may be NULL. */
spl_status spl_compose(spl_context *ctx, const spl_spline *outer, const spl_spline *inner,
                       const spl_compose_options *options, spl_spline *out, spl_compose_stats *stats);

#endif
