/* One polynomial piece as a function of others. */
#ifndef SPL_COMPOSE_SUBSTITUTE_H
#define SPL_COMPOSE_SUBSTITUTE_H

#include "runtime/simd.h"
#include "spline/patch.h"

/* What all substitutions of one shape share. Argument i is a scalar patch that stands for the outer patch's axis i. */
typedef struct spl_substitution {
    int axes, variables;
    int width;                                       /* numbers in a point of the outer patch, and of the result */
    int outer_degree[SPL_MAX_AXES];                  /* per axis */
    int argument_degree[SPL_MAX_AXES][SPL_MAX_AXES]; /* per axis and variable */

    /* Set by spl_substitution_measure. Sizes are doubles, which cannot overflow. */
    int degree[SPL_MAX_AXES]; /* of the result, per variable */
    double size;              /* numbers in the result */
    double work;
    double margin, room; /* numbers before the first row of a stage, and from there on */

    /* Set by spl_substitution_prepare. */
    const double *binomials[SPL_MAX_AXES];   /* per axis, one for each point of its argument */
    const double *reciprocals[SPL_MAX_AXES]; /* per variable, of the result's binomials */
} spl_substitution;

void spl_substitution_measure(spl_substitution *plan);

/* Takes the shape from some patches, and measures it. */
void spl_substitution_plan(const spl_patch *outer, const spl_patch *arguments, spl_substitution *out);

spl_status spl_substitution_prepare(spl_context *ctx, spl_substitution *plan);

/* Writes the Bézier points of outer(arguments). A rational argument needs a rational outer patch. */
spl_status spl_substitute(spl_context *ctx, const spl_substitution *plan, const spl_patch *outer,
                          const spl_patch *arguments, double *out);

/* How much rounding errors can grow when a polynomial on `box` is continued over `values`. */
double spl_amplification(spl_interval box, int degree, spl_interval values);

/* ---- The kernel: out[i] = lower · in[i] + upper · in[i + 1], where all four are polynomials.
 *
 * A polynomial is a list of rows. Each runs along the last variable, with `point` numbers per coefficient, and ends in
 * enough zeros that a product may read past it, and before the next. */
typedef struct spl_casteljau_step {
    int variables;
    const int *degree;        /* of `lower` and `upper` */
    int extent[SPL_MAX_AXES]; /* coefficients of an input polynomial, per variable */
    const double *factors;    /* (lower, upper) per coefficient */
    size_t point;
    size_t in_rows, out_rows; /* per polynomial */
    size_t in_pitch, out_pitch;
    const double *in;
    double *out;
} spl_casteljau_step;

/* An input row and the row of factors that multiplies it. */
typedef struct spl_row_product {
    const double *row, *factors;
} spl_row_product;

/* Makes some of the output rows. `products` has room for one per row of the factors. */
SPL_DECLARE_KERNEL(void, spl_casteljau_rows,
                   (const spl_casteljau_step *step, size_t begin, size_t end, spl_row_product *products));

#endif
