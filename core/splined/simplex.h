/* Bézier simplices and B-patches. Parameters are Cartesian, and `out` may be one of the arguments. */
#ifndef SPLINED_SIMPLEX_H
#define SPLINED_SIMPLEX_H

/* Besides sizes and numbers, it checks that the domain has volume and that the knots give a basis. */
spl_status spl_simplex_check(spl_context *ctx, const spl_simplex *spline);

/* Makes a simplex of known degree and variables a B-patch: sets its knots, and the domain that they imply. */
spl_status spl_simplex_set_knots(spl_context *ctx, spl_simplex *spline, const double *knots);

size_t spl_simplex_point_count(const spl_simplex *spline);

/* ---- Algebra, as for tensor splines. Results are Bézier simplices. A rational one that would have a weight that is
 * not positive is raised in degree until it has none. */

/* The same function over the same domain. A Bézier simplex is returned as it is. */
spl_status spl_simplex_bezier(spl_context *ctx, const spl_simplex *spline, spl_simplex *out);

/* The same domain may list its corners in another order. To intersect, one domain must hold the other. Rescaling maps
 * b's corners to a's, in order. */
spl_status spl_simplex_multiply(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, spl_product product,
                                spl_domain_rule domain, spl_simplex *out);
spl_status spl_simplex_add(spl_context *ctx, const spl_simplex *a, const spl_simplex *b, const double *scales,
                           spl_domain_rule domain, spl_simplex *out);

/* `orders` has one entry per variable. */
spl_status spl_simplex_derivative(spl_context *ctx, const spl_simplex *spline, const int *orders, spl_simplex *out);
spl_status spl_simplex_elevate(spl_context *ctx, const spl_simplex *spline, int by, spl_simplex *out);

/* `arguments` is [degree][variables], and `point` has room for `dimension` numbers. */
spl_status spl_simplex_blossom(spl_context *ctx, const spl_simplex *spline, spl_numbers arguments, double *point);

/* ---- Change of basis, after Mann's "Algorithms from Blossoms". */

typedef enum spl_convert_algorithm {
    SPL_CONVERT_AUTOMATIC, /* the fastest that is stable for the arguments */
    SPL_CONVERT_SABLONNIERE,
    SPL_CONVERT_RECURSIVE,
    SPL_CONVERT_GOLDMAN, /* gives way to the recursive one where it would lose digits */
} spl_convert_algorithm;

/* Zero it, then set either `domain` or `knots`. */
typedef struct spl_convert_options {
    const double *domain; /* [variables + 1][variables], for a Bézier simplex */
    const double *knots;  /* [variables + 1][degree][variables], for a B-patch */
    spl_convert_algorithm algorithm;
} spl_convert_options;

typedef struct spl_convert_stats {
    spl_convert_algorithm algorithm; /* the one that gave the result */
    size_t affine_combinations;      /* points made by de Casteljau steps, those of an abandoned attempt too */
} spl_convert_stats;

/* The same function in another basis. The new domain may lie anywhere. Where a weight would not be positive, a Bézier
 * simplex is raised in degree and a B-patch is refused. `stats` may be NULL. */
spl_status spl_simplex_convert(spl_context *ctx, const spl_simplex *spline, const spl_convert_options *options,
                               spl_simplex *out, spl_convert_stats *stats);

#endif
