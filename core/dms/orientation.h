/* Orientation in the plane, with an exact sign. */
#ifndef SPL_DMS_ORIENTATION_H
#define SPL_DMS_ORIENTATION_H

#include <math.h>

/* Coordinates are zero or lie between these in size, so that no product overflows or loses a bit. */
#define SPL_LEAST_COORDINATE 1e-100
#define SPL_GREATEST_COORDINATE 1e100

/* A determinant below this share of its products has lost too many digits. A simplex spline on nearly collinear knots
 * is a huge value times a tiny area, so areas need their digits as well as their sign. */
#define SPL_CANCELLATION 0x1p-10

double spl_exact_area(const double *a, const double *b, const double *c);

/* Twice the area of a triangle, positive if it runs counter-clockwise. */
static inline double spl_area(const double *a, const double *b, const double *c) {
    double left = (b[0] - a[0]) * (c[1] - a[1]), right = (b[1] - a[1]) * (c[0] - a[0]), area = left - right;
    return fabs(area) >= SPL_CANCELLATION * fabs(left) ? area : spl_exact_area(a, b, c);
}

#endif
