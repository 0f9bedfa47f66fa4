/* Parts of cells in the search for an intersection: a box around each, turned to fit it, and bounds on its tangents. */
#ifndef SPL_INTERSECT_PIECE_H
#define SPL_INTERSECT_PIECE_H

#include "intersect/shape.h"

typedef struct spl_bounded_piece {
    spl_patch patch;
    spl_xyz frame[3]; /* orthonormal: along the piece, across it, and normal to it */
    spl_xyz centre;
    spl_xyz half; /* the box's half widths, in the frame */
    double size;  /* its diagonal */

    /* Up to a positive factor, the derivative along an axis, times the piece's width, stays within `spread` of
     * `tangent`. The spread is in the frame. */
    spl_xyz tangent[2], spread[2];
    double length[2];
    double urgency[2]; /* how much a cut along each axis would help */
} spl_bounded_piece;

/* Fills in the rest from the patch. `room` holds a point for each of the patch's. */
void spl_piece_measure(spl_bounded_piece *piece, spl_xyz *room);

/* `piece` keeps the lower part. `upper` gets its points from the context. */
spl_status spl_piece_split(spl_context *ctx, spl_bounded_piece *piece, int axis, spl_xyz *room,
                           spl_bounded_piece *upper);

/* The largest spread, as a share of its tangent. */
double spl_piece_wildness(const spl_bounded_piece *piece);

/* Whether a piece of a surface reaches an edge of its cell. */
static inline bool spl_piece_is_at_edge(const spl_bounded_piece *piece) {
    const spl_interval *box = piece->patch.box;
    return box[0].low == 0 || box[0].high == 1 || box[1].low == 0 || box[1].high == 1;
}

/* How far its box reaches from the centre along a direction. */
double spl_piece_reach(const spl_bounded_piece *piece, spl_xyz direction);

bool spl_pieces_are_apart(const spl_bounded_piece *a, const spl_bounded_piece *b, double gap);

#define SPL_FULL_REACH 1.5 /* in widths: no piece is continued further than this */

/* The proof that two pieces of surfaces have one common point at most for each value of one parameter, and so neither
 * a loop nor a branch. */
typedef struct spl_monotony {
    int axis;       /* of the pair; -1 if there is no proof */
    bool backwards; /* the parameter falls along normal a × normal b */
    double reach;   /* how many widths beyond the pieces no other branch is to be expected */
} spl_monotony;

spl_monotony spl_pieces_monotony(const spl_bounded_piece *a, const spl_bounded_piece *b);

#endif
