/* The proof that a fit is near a composition, one piece of the outer spline at a time. */
#ifndef SPL_COMPOSE_PROOF_H
#define SPL_COMPOSE_PROOF_H

#include "compose/composition.h"

/* Points are taken relative to the middle of the outer spline. */
typedef struct spl_proof {
    const spl_composition *composition;
    const spl_partition *grid;
    spl_cells outer, fit;
    double tolerance;
    double radius;                     /* around the outer spline's points */
    double rounding;                   /* of one composed point, if nothing is continued beyond its span */
    double resolution;                 /* of the coordinates themselves */
    _Atomic double *bound;             /* the largest so far */
    atomic_bool *failed[SPL_MAX_AXES]; /* per span of the fit */
} spl_proof;

/* An argument that may leave the span of the piece, and with it the part of the box that the piece answers for. */
typedef struct spl_watched {
    spl_patch patch;
    spl_interval span;
} spl_watched;

/* Wherever all arguments lie in their spans, the composition is within `error` of the patch, and the patch's weight is
 * at least `least_weight`. */
typedef struct spl_model {
    spl_patch patch;
    double error, least_weight;
    spl_watched *watched;
    int watched_count;
} spl_model;

/* Lowers the patch's degrees, to no less than `least`, for a share of the error that may still be spent on that. */
spl_status spl_model_simplify(spl_context *ctx, const spl_proof *proof, spl_model *model, const int *least,
                              double share);

/* Compares the model with every cell of the fit in its box, and overwrites it. */
spl_status spl_model_compare(spl_context *ctx, const spl_proof *proof, spl_model *model);

/* The knot of the fit nearest the middle of a box's side, by number, and how many lie inside. */
size_t spl_middle_knot(const spl_cells *fit, const spl_interval *box, int variable, double *knot);

#endif
