/* What spl_evaluate needs from a kind of spline. Grids, normals, tangents and curvature are built on top, once. */
#ifndef SPL_EVALUATE_SAMPLER_H
#define SPL_EVALUATE_SAMPLER_H

#include "splined.h"

/* Some derivatives at some parameters. Order (0, …, 0) is the point itself. */
typedef struct spl_batch {
    const double *at; /* [count][variables] */
    size_t count;
    const int *orders; /* [order_count][variables] */
    size_t order_count;
    double *const *out; /* per order: [count][dimension] */
    bool *strays;       /* NULL, or see `notices_strays` */
} spl_batch;

struct spl_grid;

typedef struct spl_sampler {
    int variables;
    int dimension;
    int degree;                     /* a bound on the total degree of a piece */
    spl_interval box[SPL_MAX_AXES]; /* around the domain */
    double work;                    /* multiply-adds per parameter and order */
    const void *data;

    /* Whether a parameter lies in the domain, or misses it by rounding only. */
    bool (*contains)(const struct spl_sampler *sampler, const double *at);

    /* Extrapolates outside the domain, or fails where that has no meaning. Several threads may call it at once. */
    spl_status (*sample)(spl_context *ctx, const struct spl_sampler *sampler, const spl_batch *batch);

    /* ---- The rest may be left zero. */

    bool fills_box; /* `contains` holds everywhere in `box` */

    /* Given a batch's `strays`, `sample` sets it rather than extrapolate, so `contains` need not be asked first. */
    bool notices_strays;

    size_t best_batch; /* for a sampler that gains from more parameters at once than fit the cache */

    /* Per variable, about the step in which the piece at a parameter moves by the spacing of its control points. It is
     * negative where the piece lies below the parameter. */
    void (*stride)(const struct spl_sampler *sampler, const double *at, double *steps);

    /* Prepares a grid whose values are all given. Sets `out` to NULL if sampling it point by point is as good. */
    spl_status (*plan_grid)(spl_context *ctx, const struct spl_sampler *sampler, const spl_numbers *grid,
                            const int *orders, size_t order_count, const struct spl_grid **out);

    /* Per variable, a bound on how far rounding of the control points moves a first derivative. spl_sampler_make sets
     * it, to infinity if so few parameters follow that each can be examined on its own. */
    double noise[2];
    double point_noise; /* how far it moves the points themselves; set likewise */
} spl_sampler;

/* Samples `count` parameters of a planned grid, from `begin` on in row-major order, into one array per order. */
typedef struct spl_grid {
    spl_status (*sample)(spl_context *ctx, const struct spl_grid *grid, size_t begin, size_t count, double *const *out);
    double work; /* multiply-adds per parameter */
} spl_grid;

/* `expected` is about how many parameters will follow, so that a sampler can judge how much preparation pays. */
spl_status spl_sampler_make(spl_context *ctx, const spl_spline *spline, size_t expected, spl_sampler *out);

spl_status spl_tensor_sampler(spl_context *ctx, const spl_tensor *spline, size_t expected, spl_sampler *out);
spl_status spl_simplex_sampler(spl_context *ctx, const spl_simplex *spline, size_t expected, spl_sampler *out);
spl_status spl_dms_sampler(spl_context *ctx, const spl_dms *spline, size_t expected, spl_sampler *out);
spl_status spl_slice_sampler(spl_context *ctx, const spl_slice *spline, size_t expected, spl_sampler *out);

#endif
