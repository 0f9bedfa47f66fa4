/* Barycentric coordinates. */
#ifndef SPL_SIMPLEX_FRAME_H
#define SPL_SIMPLEX_FRAME_H

#include "simplex/lattice.h"

/* The corners of a simplex, which it points to, and the LU factors of its edges. */
typedef struct spl_frame {
    int variables;
    const double *corner[SPL_MAX_CORNERS];
    int row[SPL_MAX_AXES]; /* the variable in each row of the factors */
    double factors[SPL_MAX_AXES * SPL_MAX_AXES];
} spl_frame;

/* Both are false if the simplex is flat, up to rounding and whatever the units of each variable. The second takes knot
 * index[j] from each cloud j of [variables + 1][degree][variables] knots. */
bool spl_frame_of_corners(int variables, const double *corners, spl_frame *out);
bool spl_frame_of_knots(int variables, int degree, const double *knots, const int *index, spl_frame *out);

/* About how many multiply-adds it takes to make a frame and use it once. */
static inline double spl_frame_work(int variables) {
    return 30 + variables * variables * (12 + variables / 3.0);
}

/* The variables + 1 coordinates of a point. They are exact at the corners. */
void spl_frame_coordinates(const spl_frame *frame, const double *point, double *coordinates);

/* Their derivatives along one variable. */
void spl_frame_slopes(const spl_frame *frame, int variable, double *slopes);

/* How far below zero a coordinate may be, for a point that misses the simplex by rounding only. */
double spl_frame_slack(const spl_frame *frame);

/* The sum of the magnitudes of coordinates: the most that combining with them magnifies errors. */
double spl_magnification(const double *coordinates, int variables);

#endif
