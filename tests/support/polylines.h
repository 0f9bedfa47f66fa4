/* Measures of polylines in space. */
#ifndef TESTS_SUPPORT_POLYLINES_H
#define TESTS_SUPPORT_POLYLINES_H

#include "splined.h"

double distance_between(const double *a, const double *b, int dimension);

/* The number of chords, and the vertex at which one ends. */
size_t chord_count(const spl_polyline *line);
size_t chord_end(const spl_polyline *line, size_t chord);

double total_length(const spl_polyline *lines, size_t count, int dimension);
double distance_to_polylines(const spl_polyline *lines, size_t count, const double point[3]);

/* So many closed and open ones, of this length in all to 1%. A failure names the caller's line. */
void assert_polylines_at(int line, const spl_polyline *lines, size_t count, size_t loops, size_t open, double length);

/* The largest distance of a vertex from the spline's point at its parameter, at[which]. */
double vertex_error(const spl_polyline *line, int which, const spl_tensor *spline);

/* The unit normal, from differences of the reference evaluator. */
void reference_normal(const spl_tensor *surface, const double at[2], double normal[3]);

/* chord · (a × b), for the unit chord. */
double chord_along_cross(const spl_polyline *line, size_t chord, const double a[3], const double b[3]);

#endif
