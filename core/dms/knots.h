/* The knots of a DMS spline, seen from one triangle. */
#ifndef SPL_DMS_KNOTS_H
#define SPL_DMS_KNOTS_H

#include "dms/index.h"
#include "dms/orientation.h"

#define SPL_NO_TRIANGLE UINT32_MAX

enum {
    SPL_MAX_DMS_KNOTS = 3 * (SPL_MAX_DMS_DEGREE + 1)
}; /* of one triangle */

static inline size_t spl_dms_point_count(int degree) {
    return (size_t)((degree + 1) * (degree + 2) / 2);
}

/* [degree + 1][2] */
static inline const double *spl_cloud(const spl_dms *spline, size_t triangle, int corner) {
    return spline->knots + (size_t)spline->triangles[3 * triangle + corner] * 2 * (size_t)(spline->degree + 1);
}

static inline double spl_triangle_area(const spl_dms *spline, size_t triangle) {
    return spl_area(spl_cloud(spline, triangle, 0), spl_cloud(spline, triangle, 1), spl_cloud(spline, triangle, 2));
}

/* The box around the first `count` knots of each corner's cloud. */
static inline spl_rectangle spl_triangle_box(const spl_dms *spline, size_t triangle, int count) {
    spl_rectangle box = SPL_NO_RECTANGLE;
    for (int corner = 0; corner < 3; corner++) {
        spl_rectangle_include(&box, spl_cloud(spline, triangle, corner), (size_t)count);
    }
    return box;
}

#endif
