/* A patch as a Chebyshev series over [-1, 1]². Its first terms are nearly the best quadratic, and the size of the
 * others bounds the error, several times more tightly than Bézier points do. */
#ifndef SPL_MESH_CHEBYSHEV_H
#define SPL_MESH_CHEBYSHEV_H

#include "mesh/vectors.h"
#include "runtime/simd.h"
#include "spline/patch.h"

/* Four numbers that travel together, in as few registers as the instruction set allows. */
typedef double spl_quad __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));
typedef int64_t spl_quad_bits __attribute__((vector_size(4 * sizeof(int64_t))));

#define SPL_QUAD_ABS(quad) ((spl_quad)((spl_quad_bits)(quad)&INT64_MAX))

typedef struct spl_chebyshev {
    int count[2];
    int stride; /* terms from one row to the next */
    bool rational;
    spl_quad *terms; /* (w·x, w·y, w·z, w), of points no farther than 1 from the origin */
    double dropped;  /* how far dropping terms has moved it */
} spl_chebyshev;

/* The terms of a quadratic in x and y. */
enum {
    SPL_ONE,
    SPL_X,
    SPL_Y,
    SPL_XX,
    SPL_XY,
    SPL_YY,
    SPL_QUADRATIC_TERMS,
};

typedef struct spl_fit {
    spl_xyz terms[SPL_QUADRATIC_TERMS];
    double error;
    int worse_axis; /* halving it lowers the error more */
} spl_fit;

/* Terms that the `room` of the functions below must hold. */
static inline size_t spl_chebyshev_room(const spl_patch *patch) {
    return (size_t)(patch->degree[0] + 3) * (size_t)(patch->degree[1] + 3);
}

/* Row i of tables[axis] is the series of Bernstein polynomial i. Set `out->terms` first. */
SPL_DECLARE_KERNEL(void, spl_chebyshev_convert,
                   (const spl_patch *patch, double scale, const double *const *tables, spl_quad *room,
                    spl_chebyshev *out));

/* Row k of the table, from k · (k + 1) / 2 on, is the series of T_k((x + 1) / 2). Set each half's `terms` first. */
SPL_DECLARE_KERNEL(void, spl_chebyshev_halve,
                   (const spl_chebyshev *series, int axis, const double *table, spl_chebyshev *halves));

/* Drops last rows and columns for as long as `dropped` stays below `negligible`, then fits. */
SPL_DECLARE_KERNEL(void, spl_chebyshev_fit, (spl_chebyshev * series, double negligible, spl_quad *room, spl_fit *out));

#endif
