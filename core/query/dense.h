/* Linear algebra on the small matrices of one system of equations. */
#ifndef SPL_QUERY_DENSE_H
#define SPL_QUERY_DENSE_H

#include "splined.h"

typedef struct spl_dense {
    int rows, columns;
    double at[SPL_MAX_AXES][SPL_MAX_AXES];
} spl_dense;

/* What Gaussian elimination with complete pivoting did. */
typedef struct spl_elimination {
    int rank;
    int sign;                 /* of the determinant, if the matrix is square and of full rank */
    int column[SPL_MAX_AXES]; /* of each row's pivot; after `rank` of them, the columns that have none */
    spl_dense combination;    /* each row of the result, as a combination of the rows given */
} spl_elimination;

/* In place; columns keep their order. It stops after `most` pivots, or when none exceeds `least`. */
void spl_eliminate(spl_dense *matrix, int most, double least, spl_elimination *out);

/* Least squares by Givens rotations, one equation at a time. */
typedef struct spl_fit {
    int unknowns;
    double triangle[SPL_MAX_AXES][SPL_MAX_AXES + 1];
} spl_fit;

/* A positive `damping` pulls every unknown towards zero, and so settles those that the equations leave open. */
void spl_fit_start(spl_fit *fit, int unknowns, double damping);

/* `equation` is the coefficients and then the right side. It is overwritten. */
void spl_fit_add(spl_fit *fit, double *equation);
void spl_fit_solve(const spl_fit *fit, double *solution);

#endif
