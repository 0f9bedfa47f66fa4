/* The ways to deal a product's knots to its two factors: equations 8 and 9 of the sliding windows paper.
 *
 * They depend on multiplicities alone, and a knot vector has few patterns of those, so each is worked out once. */
#ifndef SPL_ALGEBRA_PATTERNS_H
#define SPL_ALGEBRA_PATTERNS_H

#include "runtime/interner.h"
#include "spline/axis.h"

/* One factor's share of a window. Its knots are the breaks at `start` + each entry of its shape. */
typedef struct spl_hand {
    uint32_t start; /* counted from the pattern's break */
    uint32_t shape;
} spl_hand;

typedef struct spl_deal {
    spl_hand hand[2];
    double weight;
} spl_deal;

typedef struct spl_patterns {
    int degree[2];
    spl_interner shapes[2]; /* `degree` entries each */
    spl_interner known;     /* the multiplicities that a pattern reaches */
    spl_list first_window;  /* of size_t, per pattern */
    spl_list window_starts; /* of size_t, per window and one more: its first deal */
    spl_list deals;
} spl_patterns;

/* The windows of the product's points whose B-splines start at one break: as many as its multiplicity. Valid until the
 * next look-up. */
typedef struct spl_pattern {
    const size_t *starts; /* window k has deals starts[k] to starts[k + 1] - 1 */
    const spl_deal *deals;
} spl_pattern;

spl_patterns spl_patterns_for(int degree_a, int degree_b);
void spl_patterns_free(spl_context *ctx, spl_patterns *patterns);

/* `breaks` points at any break of a clamped product axis but the last. */
spl_status spl_find_pattern(spl_context *ctx, spl_patterns *patterns, const spl_break *breaks, spl_pattern *out);

#endif
