/* Meetings of two surfaces that are not shown to cross cleanly. */
#ifndef SPL_INTERSECT_TANGENCY_H
#define SPL_INTERSECT_TANGENCY_H

#include "intersect/pair.h"

/* Draws the edges of the pieces that lie in the other surface, and on a border or, with `knots`, on a knot line. `face`
 * is twice the axis that one of them holds, plus its side; or -1 if there is none. */
spl_status spl_meeting_draw_edge(spl_context *ctx, const spl_piece_pair *meeting, bool knots, int *face);

/* For pieces that may coincide, share an edge, or touch along a curve or at a point. `axis` is as for a visitor, and
 * comes with the most urgent one. */
spl_status spl_meeting_resolve_tangency(spl_context *ctx, const spl_piece_pair *meeting, int *axis);

/* Draws a spot if the pieces come within the gap. */
spl_status spl_meeting_draw_speck(spl_context *ctx, const spl_piece_pair *meeting);

#endif
