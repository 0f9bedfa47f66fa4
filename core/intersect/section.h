/* One level of a contour request, cell by cell. */
#ifndef SPL_INTERSECT_SECTION_H
#define SPL_INTERSECT_SECTION_H

#include "intersect/track.h"

typedef struct spl_section {
    const spl_shape *shape;
    spl_xyz normal; /* a unit vector */
    double level;
    double noise; /* of a height */
    double slack; /* an edge or a cell that stays this near the level lies at it */
    bool scalar;  /* then curves are drawn in the unit square of the parameters */
} spl_section;

/* A cell, and its height above the level: a polynomial, as the height is multiplied by the weight. */
typedef struct spl_section_cell {
    const spl_section *section;
    spl_canvas canvas;
    spl_patch surface, height;
} spl_section_cell;

/* Fills in a station from its parameters and their slopes. */
void spl_section_place(const spl_section_cell *cell, spl_station *station);

/* Draws the zeros of the cell's height, of which no edge may be zero throughout. */
spl_status spl_section_search(spl_context *ctx, const spl_section_cell *cell);

/* Adds one cell's curves to the sketch. Sets `flat` if all of it lies at the level; with `outline` its borders are
 * drawn then. */
spl_status spl_section_draw(spl_context *ctx, const spl_section *section, size_t index, const spl_canvas *canvas,
                            bool outline, bool *flat);

#endif
