/* Meetings of two surfaces that are not shown to cross cleanly. */
#ifndef SPL_INTERSECT_TANGENCY_H
#define SPL_INTERSECT_TANGENCY_H

#include "intersect/pair.h"

/* Draws an edge of a piece that lies in the other surface, if there is one on a border or, with `knots`, on a knot
 * line. `face` is then twice the axis that it holds, plus its side; else -1. */
spl_status spl_meeting_draw_edge(spl_context *ctx, const spl_piece_pair *meeting, bool knots, int *face);

/* For pieces that may coincide, share an edge, or touch along a curve or at a point. `axis` is as for a visitor, and
 * comes with the most urgent one. */
spl_status spl_meeting_resolve_tangency(spl_context *ctx, const spl_piece_pair *meeting, int *axis);

/* Draws a spot if the pieces come within the gap. */
spl_status spl_meeting_draw_speck(spl_context *ctx, const spl_piece_pair *meeting);

#endif
