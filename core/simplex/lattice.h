/* The multi-indices that number a simplex's points. An index has variables + 1 parts, whose sum is the degree.
 *
 * In descending order an index's rank does not depend on its first part. So a net of a lower degree is numbered like
 * the start of a higher one, and one lattice serves every degree up to its own. */
#ifndef SPL_SIMPLEX_LATTICE_H
#define SPL_SIMPLEX_LATTICE_H

#include "runtime/context.h"
#include "spline/binomial.h"

enum {
    SPL_MAX_CORNERS = SPL_MAX_AXES + 1
};

/* How many points a net has, as a double that cannot overflow. */
static inline double spl_net_count(int variables, int degree) {
    return spl_binomial(degree + variables, variables);
}

/* Steps from (degree, 0, …, 0) through the indices in order. False after the last. */
static inline bool spl_index_next(int *index, int variables) {
    for (int part = variables - 1; part >= 0; part--) {
        if (index[part] > 0) {
            int tail = index[variables];
            index[variables] = 0;
            index[part]--;
            index[part + 1] = tail + 1;
            return true;
        }
    }
    return false;
}

typedef struct spl_lattice {
    int variables, degree;
    const size_t *below;  /* [degree + 2][variables]: entry (s, v) counts the indices of v + 1 parts and sum below s */
    const size_t *raised; /* [point of degree - 1][variables + 1]: its rank with one more in that part */
} spl_lattice;

/* The first leaves `raised` unset, which is as large as a net. */
spl_status spl_lattice_ranks(spl_context *ctx, int variables, int degree, spl_lattice *out);
spl_status spl_lattice_make(spl_context *ctx, int variables, int degree, spl_lattice *out);

static inline size_t spl_lattice_count(const spl_lattice *lattice, int degree) {
    return lattice->below[(size_t)(degree + 2) * (size_t)lattice->variables - 1];
}

/* The rank of the sum of two indices. */
static inline size_t spl_lattice_rank_of_sum(const spl_lattice *lattice, const int *a, const int *b) {
    size_t rank = 0, tail = 0, variables = (size_t)lattice->variables;
    for (size_t v = 0; v < variables; v++) {
        tail += (size_t)(a[variables - v] + b[variables - v]);
        rank += lattice->below[tail * variables + v];
    }
    return rank;
}

static inline size_t spl_lattice_rank(const spl_lattice *lattice, const int *index) {
    static const int zero[SPL_MAX_CORNERS];
    return spl_lattice_rank_of_sum(lattice, index, zero);
}

/* Per point of a net, degree! / index!. NULL means failure. */
double *spl_multinomials(spl_context *ctx, int variables, int degree);

/* Renumbers a net of the lattice's degree, with `width` numbers per point, so that corner j becomes corner places[j].
 */
spl_status spl_lattice_permute(spl_context *ctx, const spl_lattice *lattice, const int *places, const double *net,
                               size_t width, double *out);

#endif
