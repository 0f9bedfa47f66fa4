/* The derivatives that a tensor spline must sum to answer a list of orders, and the partial sums that they share. */
#ifndef SPL_EVALUATE_TERMS_H
#define SPL_EVALUATE_TERMS_H

#include "runtime/context.h"

/* A sum over one axis and all later ones. */
typedef struct spl_partial {
    int order;     /* on this axis; degree + 1 stands for all that vanish */
    size_t source; /* the partial sum of the next axis that it combines */
} spl_partial;

/* A step of Leibniz's rule for a quotient: a term loses `factor` times one term of the weight and one of the result. */
typedef struct spl_correction {
    double factor;
    size_t weight, result;
} spl_correction;

typedef struct spl_terms {
    size_t count;      /* for a rational spline, every order below a requested one is a term too, and comes before it */
    const int *orders; /* [count][axes], cut to degree + 1 */
    bool starts_with_point; /* term 0 has order zero */
    size_t requested;
    const size_t *answers; /* per requested order: its term */

    int highest[SPL_MAX_AXES];                /* order per axis, cut to degree + 1 */
    const spl_partial *partial[SPL_MAX_AXES]; /* those of axis 0 are the terms */
    size_t partial_count[SPL_MAX_AXES];

    const spl_correction *corrections;
    const size_t *corrections_end; /* per term */
} spl_terms;

spl_status spl_terms_plan(spl_context *ctx, const spl_tensor *spline, const int *orders, size_t order_count,
                          spl_terms *out);

/* Multiply-adds per coordinate that turn the sums into results. */
static inline double spl_finish_work(const spl_terms *terms) {
    return (double)(terms->requested + (terms->corrections_end ? terms->corrections_end[terms->count - 1] : 0));
}

#endif
