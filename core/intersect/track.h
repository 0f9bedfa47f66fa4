/* A track is a smooth curve of solutions in one cell, or one pair of cells, that is a function of one of the
 * parameters. Contours, crossings, overlaps and lines of tangency differ only in how a point of it is located. */
#ifndef SPL_INTERSECT_TRACK_H
#define SPL_INTERSECT_TRACK_H

#include "intersect/sketch.h"

/* A point of a track. Rates are by the track's parameter. */
typedef struct spl_station {
    double at[SPL_PAIR_AXES], slope[SPL_PAIR_AXES]; /* in the cells' parameters */
    double speed[SPL_PAIR_AXES];                    /* the length of the derivative along each axis */
    spl_xyz point, velocity;
    double miss;
    double gain; /* how much more than usual it counts to stray here */
} spl_station;

/* Where tracks are drawn: the cells, and the sketch that takes the arcs. */
typedef struct spl_canvas {
    int axes;
    spl_cell_place places[SPL_PAIR_AXES];
    double tolerance, gap, rounding;
    double station_work; /* multiply-adds to locate one */
    spl_sketch *sketch;
} spl_canvas;

typedef struct spl_track spl_track;

struct spl_track {
    /* Keeps at[axis], takes the rest of `at` as a guess, and fills in the station. False if it finds no solution. */
    bool (*locate)(const spl_track *track, spl_station *station);
    const void *data;
    const spl_canvas *canvas;
    const spl_interval *box; /* where it is wanted */
    int axis;
    spl_arc_kind kind;
    bool backwards; /* arcs run against the parameter */
};

/* How badly cubic interpolation predicts a stretch of a track. */
typedef struct spl_misfit {
    double at[SPL_PAIR_AXES];
    double point;
} spl_misfit;

/* A guess along the tangent, for the station whose parameter `axis` is `at`. */
spl_station spl_station_ahead(const spl_station *from, int axis, double at);

spl_sketch_vertex spl_canvas_vertex(const spl_canvas *canvas, const spl_station *station);

/* Adds a spot that generously covers the ball of this size around a point, and its centre. */
spl_status spl_canvas_spot(spl_context *ctx, const spl_canvas *canvas, spl_xyz around, double size,
                           const spl_station *centre, double doubt);

/* Locates the station at `at`, guessing from two others. */
bool spl_track_between(const spl_track *track, const spl_station *from, const spl_station *to, double at,
                       spl_station *out);

/* The misfit of a stretch, as its middle station shows it. */
void spl_track_measure(const spl_track *track, const spl_station *from, const spl_station *middle,
                       const spl_station *to, spl_misfit *misfit);

/* Locates the middle station, and measures. */
bool spl_track_halve(const spl_track *track, const spl_station *from, const spl_station *to, spl_station *middle,
                     spl_misfit *misfit);

/* Draws one arc within the tolerance. `misfit` is that of the stretch, or infinite if unknown. This and the next clear
 * `found` if a station cannot be located. */
spl_status spl_track_draw(spl_context *ctx, const spl_track *track, const spl_station *from, const spl_station *to,
                          double misfit, bool *found);

/* Draws the parts of a track that lie in its box, or nothing if not `found`. `guess` is a parameter near its middle.
 * A part along a knot line belongs to the cell above it. */
spl_status spl_track_follow(spl_context *ctx, const spl_track *track, const double *guess, bool *found);

#endif
