/* Partial evaluation of a blossom, and the orders in which to evaluate it at many arguments: Mann, Algorithms from
 * Blossoms. Every conversion and every composition by blossoms is made of spl_blossom_step, which does the counting. */
#ifndef SPL_SIMPLEX_BLOSSOM_H
#define SPL_SIMPLEX_BLOSSOM_H

#include "simplex/frame.h"

/* The basis in which a blossom is given. */
typedef struct spl_basis {
    spl_lattice lattice;
    size_t width;         /* numbers per point */
    const double *domain; /* as in spl_simplex */
    const double *knots;
    size_t combinations; /* points made so far */
} spl_basis;

/* A blossom with `degree` arguments left. */
typedef struct spl_level {
    int degree;
    double *points;
    double *growth; /* per point, a bound on how much errors have been magnified; may be NULL */
} spl_level;

/* Of a polynomial simplex. */
spl_status spl_basis_of(spl_context *ctx, const spl_simplex *polynomial, spl_basis *out);

/* Numbers in one argument of a step: barycentric coordinates for a Bézier simplex, the point itself for a B-patch. */
static inline size_t spl_argument_size(const spl_basis *basis) {
    return (size_t)basis->lattice.variables + !basis->knots;
}

/* Turns `count` points into arguments. NULL means failure. */
const double *spl_blossom_arguments(spl_context *ctx, const spl_basis *basis, const double *points, size_t count);

/* About how many multiply-adds a step takes for each point that it makes. */
double spl_combination_work(int variables, size_t width, bool b_patch);

/* Fixes one argument, by one level of de Casteljau's algorithm. `out` brings its arrays, and may be `level`. */
spl_status spl_blossom_step(spl_context *ctx, spl_basis *basis, const spl_level *level, const double *argument,
                            spl_level *out);

/* ---- Walks. A walk evaluates a blossom once for each way to take its arguments from the fronts of some clouds. */

typedef enum spl_walk_order {
    SPL_WALK_LEXICOGRAPHIC, /* Sablonnière's conversion, and the composition of 1993 */
    SPL_WALK_RECURSIVE,     /* the cloud that gives most arguments goes first */
    SPL_WALK_PREFIXES,      /* lexicographic, but every partial evaluation is a stop too */
} spl_walk_order;

typedef struct spl_stop {
    const int *used;    /* per cloud, how many arguments it has given */
    const size_t *path; /* per argument so far, its cloud */
    int depth;
    double orderings; /* of those arguments: depth! / used! */
    const double *points;
} spl_stop;

typedef struct spl_walk {
    spl_walk_order order;
    size_t clouds;
    const double *arguments; /* [clouds][degree], or [clouds] if `repeating` */
    bool repeating;          /* each cloud is one argument, over and over */
    void (*visit)(void *data, const spl_stop *stop);
    void *data;
} spl_walk;

/* The points that a lexicographic walk makes. A recursive one makes no more. */
double spl_walk_combinations(int variables, int degree, double clouds);

spl_status spl_blossom_walk(spl_context *ctx, spl_basis *basis, const double *net, const spl_walk *walk);

/* ---- Goldman's algorithm */

static inline double spl_goldman_combinations(int variables, int degree) {
    return (variables + 1) * spl_net_count(variables + 1, degree - 1);
}

/* Writes the net for the domain or knots of `target`. `growth` bounds how much errors were magnified on the way, and is
 * infinite if some stage had no basis. */
spl_status spl_goldman(spl_context *ctx, spl_basis *basis, const double *net, const spl_simplex *target, double *out,
                       double *growth);

#endif
