/* Changing a patch's degree in place. */
#ifndef SPL_COMPOSE_DEGREE_H
#define SPL_COMPOSE_DEGREE_H

#include "spline/patch.h"

/* The patch's points must have room for the result. */
void spl_patch_elevate(spl_patch *patch, int axis);

/* Bounds on how far a patch's values have moved. */
typedef struct spl_deviation {
    double point; /* times the weight */
    double weight;
} spl_deviation;

/* A patch of one degree less, in `room`, that agrees at both ends of the axis to as high an order as it can. */
spl_deviation spl_patch_reduce(const spl_patch *patch, int axis, double *room, spl_patch *out);

#endif
