/* Shapes whose equations are known, in the test's context. Surfaces of revolution turn about z along their first axis,
 * with knots at the quarters, and their normals point outwards. */
#ifndef TESTS_SUPPORT_QUADRICS_H
#define TESTS_SUPPORT_QUADRICS_H

#include "splined.h"

spl_tensor unit_circle(void); /* in the plane */
spl_tensor unit_sphere(void);
spl_tensor unit_cylinder(double half_height);
spl_tensor ring_torus(void); /* with the radii 3 and 1 */

/* One Bézier span on [0, 1]. The points are copied. */
spl_tensor bezier_curve(int degree, int dimension, const double *points);

/* (x, y, z) over [-1, 1]², where z is the sum of powers[i][j] · x^i · y^j. */
spl_tensor polynomial_graph(const double powers[5][5]);

/* Its curve (x, z) for y = 0. */
spl_tensor polynomial_curve(const double powers[5]);

spl_tensor moved(spl_tensor spline, double x, double y, double z);
spl_tensor scaled(spl_tensor spline, double factor);
spl_tensor turned(spl_tensor spline, int about_axis, double angle); /* in space */
spl_tensor in_space(spl_tensor plane_spline);

#endif
