/* The squared distance from a point to a patch, as a fraction of two polynomials in Bernstein form. */
#ifndef SPL_QUERY_SQUARE_H
#define SPL_QUERY_SQUARE_H

#include "runtime/simd.h"
#include "spline/patch.h"

/* Tables and room for patches of one shape. A row is a line of coefficients along the last axis. */
typedef struct spl_squarer {
    size_t rows, length; /* of a patch */
    size_t count;        /* coefficients in the square */
    size_t pitch;        /* from row to row in `terms`: zeros between them let a vector slide past either end */
    size_t *places;      /* [rows]: where each row would start in the square */
    double *binomials;   /* [rows][length] */
    double *inverses;    /* [count]: one over those of the square */
    double *terms;       /* [coordinate][rows][pitch] */
    double work;
} spl_squarer;

spl_status spl_squarer_make(spl_context *ctx, const spl_patch *shape, spl_squarer *out);

/* Each output has room for count + SPL_MAX_LANES numbers. A polynomial patch leaves `denominator` alone. */
SPL_DECLARE_KERNEL(spl_status, spl_square_distance,
                   (spl_context * ctx, const spl_squarer *squarer, const spl_patch *patch, const double *target,
                    double *numerator, double *denominator));

#endif
