/* A spline made ready for queries: moved to an origin, and scaled by a power of two to a size near 1, so that squares
 * neither overflow nor vanish and no digits are spent on where it lies. */
#ifndef SPL_QUERY_MODEL_H
#define SPL_QUERY_MODEL_H

#include "query/interval.h"
#include "spline/cells.h"

typedef struct spl_query_model {
    spl_cells cells;      /* of (point - origin) · scale */
    spl_interval *bounds; /* [dimension], of the points as they were given */
    double *origin;
    double scale;
} spl_query_model;

/* A NULL origin means the middle of the points. Errors point below "/spline". */
spl_status spl_model_make(spl_context *ctx, const spl_tensor *spline, const double *origin, spl_query_model *out);

/* A coordinate of the model in the units of the spline. Rounding does not take it outside the control points. */
static inline double spl_model_coordinate(const spl_query_model *model, int coordinate, double value) {
    return spl_clamp(2 * (model->origin[coordinate] / 2 + value / (2 * model->scale)), model->bounds[coordinate]);
}

/* How far rounding may have moved a coordinate on a cell: that of the points, of the knots, and of our arithmetic. */
double spl_model_noise(const spl_query_model *model, const spl_patch *cell, int coordinate);

/* How often the knot at the upper end of a span occurs. The end of an axis that is not periodic counts 0 times. */
int spl_model_multiplicity_after(const spl_query_model *model, int axis, size_t span);

/* Whether the value at the upper end of a span is the next span's, and may differ from this one's. */
static inline bool spl_model_jumps_after(const spl_query_model *model, int axis, size_t span) {
    return spl_model_multiplicity_after(model, axis, span) > model->cells.spline.axis[axis].degree;
}

#endif
