#include "spline/project.h"

#include <float.h>

enum {
    QUAD = 4,
};

bool SPL_KERNEL(spl_divide_by_weights)(const double *homogeneous, size_t count, size_t dimension, double *points,
                                       double *weights) {
    bool usable = true;
    for (size_t i = 0; i < count; i++, homogeneous += dimension + 1, points += dimension) {
        double weight = weights[i] = homogeneous[dimension];
        usable &= (weight >= DBL_MIN) & (weight <= DBL_MAX);
        /* A quad may spill into the points that follow, which then overwrite it. */
        size_t c = 0;
        for (; c < dimension && i + QUAD <= count; c += QUAD) {
            spl_quad quad;
            memcpy(&quad, homogeneous + c, sizeof quad);
            quad /= weight;
            memcpy(points + c, &quad, sizeof quad);
        }
        for (; c < dimension; c++) {
            points[c] = homogeneous[c] / weight;
        }
    }
    return usable;
}
