/* A height over two parameters whose zeros are sought: above a level, or above another surface. These functions find
 * the zeros at which its gradient vanishes too, where subdivision alone would never end. */
#ifndef SPL_INTERSECT_FIELD_H
#define SPL_INTERSECT_FIELD_H

#include "intersect/track.h"

typedef struct spl_probe {
    spl_station station; /* without its rates */
    double height, gradient[SPL_PAIR_AXES];
} spl_probe;

typedef struct spl_field {
    /* Keeps its two parameters, takes any other parameters as a guess, and fills in the rest. */
    bool (*probe)(const void *data, spl_probe *probe);
    const void *data;
    const spl_canvas *canvas;
    const spl_interval *box;
    int first;    /* of its two parameters */
    double zero;  /* heights up to here are none */
    double noise; /* of a height */
} spl_field;

double spl_field_steepness(const spl_field *field, const spl_probe *probe);

/* Moves a probe to a stationary point of the height nearby, if it finds one. */
bool spl_field_find_stationary(const spl_field *field, spl_probe *probe);

/* Draws the curve, as a function of `axis`, along which the height touches zero; see spl_track_follow. */
spl_status spl_field_follow_valley(spl_context *ctx, const spl_field *field, int axis, const double *guess,
                                   bool *found);

#endif
