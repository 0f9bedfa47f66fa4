/* Whether a polynomial stays on one side of a level, by its values and not by its control points. */
#ifndef SPL_COMPOSE_SIGN_H
#define SPL_COMPOSE_SIGN_H

#include "spline/patch.h"

/* Looks for a parameter `at` where side · (patch − level) is negative. The patch is scalar, and `side` is 1 or −1. To
 * allow for rounding, move the level. */
spl_status spl_find_beyond(spl_context *ctx, const spl_patch *patch, double level, int side, bool *found, double *at);

/* The polynomial patch of side · (patch − level) times the weight. `room` holds a number per point. */
void spl_patch_above(const spl_patch *patch, double level, int side, double *room, spl_patch *out);

/* The largest second difference of a scalar polynomial patch's points along an axis. */
double spl_patch_bend(const spl_patch *patch, int axis);

#endif
