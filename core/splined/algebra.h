/* Exact operations from tensor splines to tensor splines. `out` may be one of the arguments. */
#ifndef SPLINED_ALGEBRA_H
#define SPLINED_ALGEBRA_H

/* ---- Refinement keeps the function and adds knots. Arrays have one entry per axis. Periodic axes stay periodic. */

spl_status spl_refine_insert(spl_context *ctx, const spl_tensor *spline, const spl_numbers *insert, spl_tensor *out);
spl_status spl_refine_knots(spl_context *ctx, const spl_tensor *spline, const spl_numbers *knots, spl_tensor *out);
spl_status spl_refine_subdivide(spl_context *ctx, const spl_tensor *spline, const size_t *parts, spl_tensor *out);

/* Raises every interior knot to a multiplicity of at least the degree, and clamps the ends. */
spl_status spl_refine_bezier(spl_context *ctx, const spl_tensor *spline, spl_tensor *out);

/* ---- Products and sums. Results are clamped, on the smallest knot vectors that hold them. */

typedef enum spl_product {
    SPL_COMPONENTWISE, /* a scalar factor scales the other */
    SPL_DOT,
    SPL_CROSS, /* in 3-D; in 2-D the scalar */
} spl_product;

typedef enum spl_domain_rule {
    SPL_DOMAIN_SAME,
    SPL_DOMAIN_INTERSECT,
    SPL_DOMAIN_RESCALE, /* b's domain is mapped onto a's */
} spl_domain_rule;

spl_status spl_multiply(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, spl_product product,
                        spl_domain_rule domain, spl_tensor *out);

/* scales[0] · a + scales[1] · b; NULL scales mean 1 and 1. */
spl_status spl_add(spl_context *ctx, const spl_tensor *a, const spl_tensor *b, const double *scales,
                   spl_domain_rule domain, spl_tensor *out);

/* ---- One spline, rewritten. Arrays have one entry per axis. */

spl_status spl_derivative(spl_context *ctx, const spl_tensor *spline, const int *orders, spl_tensor *out);
spl_status spl_elevate(spl_context *ctx, const spl_tensor *spline, const int *by, spl_tensor *out);

/* The part over a box within the domain, clamped. On a periodic axis the box may run past the seam. */
spl_status spl_restrict(spl_context *ctx, const spl_tensor *spline, const spl_interval *box, spl_tensor *out);

/* Cuts one axis at the given parameters. k cuts give k + 1 parts, or k on a periodic axis. */
spl_status spl_split(spl_context *ctx, const spl_tensor *spline, int axis, spl_numbers at, spl_tensor **parts,
                     size_t *part_count);

/* A spline of `axes` variables over `domain`, whose variable places[i] is the argument's variable i. It is constant
 * along the others. */
spl_status spl_embed(spl_context *ctx, const spl_tensor *spline, const int *places, int axes,
                     const spl_interval *domain, spl_tensor *out);

/* The blossom of the polynomial piece at `at`, with `degree` arguments per axis. `at` may be NULL where there is only
 * one piece. `point` has room for `dimension` numbers. */
spl_status spl_blossom(spl_context *ctx, const spl_tensor *spline, const spl_numbers *arguments, const double *at,
                       double *point);

#endif
