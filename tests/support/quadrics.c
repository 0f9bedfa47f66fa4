#include "tests/support/quadrics.h"

#include "tests/support/test.h"

#include <math.h>

static const double SQUARE[9][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}};
static const double ROUND[9] = {1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1};
static const double QUARTERS[] = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4};
static const double QUARTIC[] = {-1, -1, -1, -1, -1, 1, 1, 1, 1, 1};

/* The Bézier points of x^i on [-1, 1]. */
static const double POWERS[5][5] = {
    {1, 1, 1, 1, 1}, {-1, -0.5, 0, 0.5, 1}, {1, 0, -1.0 / 3, 0, 1}, {-1, 0.5, 0, -0.5, 1}, {1, -1, 1, -1, 1}};

spl_tensor unit_circle(void) {
    return (spl_tensor){1, 2, {{2, 9, QUARTERS, false}}, (const double *)SQUARE, ROUND};
}

static spl_tensor revolved(spl_tensor profile) {
    size_t count = profile.axis[0].count;
    double *points = test_numbers(9 * count * 3), *weights = test_numbers(9 * count);
    for (size_t i = 0; i < 9 * count; i++) {
        const double *point = profile.points + 2 * (i % count);
        points[3 * i] = point[0] * SQUARE[i / count][0];
        points[3 * i + 1] = point[0] * SQUARE[i / count][1];
        points[3 * i + 2] = point[1];
        weights[i] = ROUND[i / count] * (profile.weights ? profile.weights[i % count] : 1);
    }
    return (spl_tensor){2, 3, {unit_circle().axis[0], profile.axis[0]}, points, weights};
}

spl_tensor unit_sphere(void) {
    static const double knots[] = {0, 0, 0, 1, 1, 2, 2, 2}, points[] = {0, -1, 1, -1, 1, 0, 1, 1, 0, 1};
    return revolved((spl_tensor){1, 2, {{2, 5, knots, false}}, points, ROUND});
}

spl_tensor unit_cylinder(double half_height) {
    return revolved(bezier_curve(1, 2, (double[]){1, -half_height, 1, half_height}));
}

spl_tensor ring_torus(void) {
    return revolved(moved(unit_circle(), 3, 0, 0));
}

spl_tensor bezier_curve(int degree, int dimension, const double *points) {
    size_t count = (size_t)degree + 1;
    double *knots = test_numbers(2 * count);
    for (size_t i = count; i < 2 * count; i++) {
        knots[i] = 1;
    }
    points = spl_duplicate(ctx, points, count * dimension, sizeof *points);
    return (spl_tensor){1, dimension, {{degree, count, knots, false}}, points, NULL};
}

spl_tensor polynomial_graph(const double powers[5][5]) {
    double *points = test_numbers(25 * 3);
    for (int i = 0; i < 25; i++) {
        points[3 * i] = POWERS[1][i / 5];
        points[3 * i + 1] = POWERS[1][i % 5];
        for (int term = 0; term < 25; term++) {
            points[3 * i + 2] += powers[term / 5][term % 5] * POWERS[term / 5][i / 5] * POWERS[term % 5][i % 5];
        }
    }
    return (spl_tensor){2, 3, {{4, 5, QUARTIC, false}, {4, 5, QUARTIC, false}}, points, NULL};
}

spl_tensor polynomial_curve(const double powers[5]) {
    double *points = test_numbers(5 * 2);
    for (int i = 0; i < 5; i++) {
        points[2 * i] = POWERS[1][i];
        for (int term = 0; term < 5; term++) {
            points[2 * i + 1] += powers[term] * POWERS[term][i];
        }
    }
    return (spl_tensor){1, 2, {{4, 5, QUARTIC, false}}, points, NULL};
}

static spl_tensor mapped(spl_tensor spline, int dimension, double matrix[3][3], const double shift[3]) {
    size_t count = spl_tensor_point_count(&spline);
    double *points = test_numbers(count * dimension);
    for (size_t i = 0; i < count; i++) {
        for (int row = 0; row < 3 && row < dimension; row++) {
            for (int k = 0; k < 3 && k < spline.dimension; k++) {
                points[i * dimension + row] += matrix[row][k] * spline.points[i * spline.dimension + k];
            }
            points[i * dimension + row] += shift[row];
        }
    }
    spline.dimension = dimension;
    spline.points = points;
    return spline;
}

spl_tensor moved(spl_tensor spline, double x, double y, double z) {
    return mapped(spline, spline.dimension, (double[3][3]){{1}, {0, 1}, {0, 0, 1}}, (double[]){x, y, z});
}

spl_tensor scaled(spl_tensor spline, double factor) {
    return mapped(spline, spline.dimension, (double[3][3]){{factor}, {0, factor}, {0, 0, factor}}, (double[3]){0});
}

spl_tensor turned(spl_tensor spline, int about_axis, double angle) {
    double matrix[3][3] = {{0}};
    int first = (about_axis + 1) % 3, second = (about_axis + 2) % 3;
    matrix[about_axis][about_axis] = 1;
    matrix[first][first] = matrix[second][second] = cos(angle);
    matrix[second][first] = sin(angle);
    matrix[first][second] = -sin(angle);
    return mapped(spline, 3, matrix, (double[3]){0});
}

spl_tensor in_space(spl_tensor plane_spline) {
    return turned(plane_spline, 0, 0);
}
