#include "tests/support/polylines.h"

#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

double distance_between(const double *a, const double *b, int dimension) {
    double distance = 0;
    for (int k = 0; k < dimension; k++) {
        distance = hypot(distance, a[k] - b[k]);
    }
    return distance;
}

size_t chord_count(const spl_polyline *line) {
    return line->count - !line->closed;
}

size_t chord_end(const spl_polyline *line, size_t chord) {
    return chord + 1 < line->count ? chord + 1 : 0;
}

double total_length(const spl_polyline *lines, size_t count, int dimension) {
    double length = 0;
    for (size_t n = 0; n < count; n++) {
        const spl_polyline *line = &lines[n];
        for (size_t i = 0; i < chord_count(line); i++) {
            length += distance_between(line->points + dimension * i, line->points + dimension * chord_end(line, i),
                                       dimension);
        }
    }
    return length;
}

void assert_polylines_at(int line, const spl_polyline *lines, size_t count, size_t loops, size_t open, double length) {
    size_t closed = 0;
    for (size_t i = 0; i < count; i++) {
        closed += lines[i].closed;
    }
    double total = total_length(lines, count, 3);
    ck_assert_msg(closed == loops && count == loops + open && fabs(total - length) <= 1e-2 * length,
                  "line %d: %zu loops and %zu open curves of length %g", line, closed, count - closed, total);
}

static double distance_to_chord(const double *from, const double *to, const double *point) {
    double along = 0, squared = 0, nearest[3];
    for (int k = 0; k < 3; k++) {
        along += (point[k] - from[k]) * (to[k] - from[k]);
        squared += (to[k] - from[k]) * (to[k] - from[k]);
    }
    for (int k = 0; k < 3; k++) {
        nearest[k] = from[k] + fmin(fmax(along / squared, 0), 1) * (to[k] - from[k]);
    }
    return distance_between(point, nearest, 3);
}

double distance_to_polylines(const spl_polyline *lines, size_t count, const double point[3]) {
    double least = INFINITY;
    for (size_t n = 0; n < count; n++) {
        const spl_polyline *line = &lines[n];
        for (size_t i = 0; i < chord_count(line); i++) {
            least = fmin(least, distance_to_chord(line->points + 3 * i, line->points + 3 * chord_end(line, i), point));
        }
    }
    return least;
}

double vertex_error(const spl_polyline *line, int which, const spl_tensor *spline) {
    double error = 0, point[3];
    for (size_t i = 0; i < line->count; i++) {
        reference_point(spline, line->at[which] + i * spline->axes, point);
        double distance = distance_between(point, line->points + i * spline->dimension, spline->dimension);
        error = distance <= error ? error : distance;
    }
    return error;
}

static void cross(const double *a, const double *b, double *out) {
    for (int k = 0; k < 3; k++) {
        out[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
    }
}

void reference_normal(const spl_tensor *surface, const double at[2], double normal[3]) {
    double along[2][3], before[3];
    for (int axis = 0; axis < 2; axis++) {
        double nudged[2] = {at[0], at[1]};
        nudged[axis] = at[axis] - 1e-7;
        reference_point(surface, nudged, before);
        nudged[axis] = at[axis] + 1e-7;
        reference_point(surface, nudged, along[axis]);
        for (int k = 0; k < 3; k++) {
            along[axis][k] -= before[k];
        }
    }
    cross(along[0], along[1], normal);
    double length = distance_between(normal, (double[3]){0}, 3);
    for (int k = 0; k < 3; k++) {
        normal[k] /= length;
    }
}

double chord_along_cross(const spl_polyline *line, size_t chord, const double a[3], const double b[3]) {
    const double *from = line->points + 3 * chord, *to = line->points + 3 * chord_end(line, chord);
    double direction[3], along = 0;
    cross(a, b, direction);
    for (int k = 0; k < 3; k++) {
        along += direction[k] * (to[k] - from[k]);
    }
    return along / distance_between(from, to, 3);
}
