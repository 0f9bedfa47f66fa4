/* The global minimum of an objective over a model. */
#ifndef SPL_QUERY_MINIMUM_H
#define SPL_QUERY_MINIMUM_H

#include "query/objective.h"
#include "query/square.h"

/* Room for one thread's searches. */
typedef struct spl_minimizer {
    const spl_query_model *model;
    const spl_cell_tree *tree;
    spl_squarer squarer;
    spl_patch fraction; /* the shape of the objective's numerator and denominator on a cell */
    double *numerator, *denominator;
    double *cell, *jet;
} spl_minimizer;

/* It will be used for distances or else for signed coordinates. */
spl_status spl_minimizer_make(spl_context *ctx, const spl_query_model *model, const spl_cell_tree *tree, bool distances,
                              spl_minimizer *out);

/* Writes the parameter, and the model's point there in the units of the spline. */
spl_status spl_minimize(spl_context *ctx, const spl_minimizer *minimizer, spl_objective objective, double *at,
                        double *point);

#endif
