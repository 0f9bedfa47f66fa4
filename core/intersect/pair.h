/* A cell of each of two shapes, and Newton's method on the difference of their points. */
#ifndef SPL_INTERSECT_PAIR_H
#define SPL_INTERSECT_PAIR_H

#include "intersect/piece.h"
#include "intersect/track.h"

/* What an intersection starts from. */
typedef struct spl_encounter {
    spl_units units;
    spl_shape shapes[2];
    double tolerance, gap;
    spl_list couples; /* size_t[2]: the cells whose boxes meet */
} spl_encounter;

/* A contact that is shorter than this share of its cells may be no more than the surroundings of a touch. */
#define SPL_SHORTEST_CONTACT (1.0 / 512)

typedef struct spl_pair {
    spl_patch cells[2];
    double sizes[2];
    spl_canvas canvas;
    spl_xyz *room; /* for measuring pieces */
} spl_pair;

/* A meeting: a piece of each cell. */
typedef struct spl_piece_pair {
    const spl_pair *pair;
    const spl_bounded_piece *pieces[2];
    spl_interval box[SPL_PAIR_AXES];
    double reach;  /* how far Newton's method may leave the box, in its widths, */
    double leeway; /* and further, in those of the cells */
} spl_piece_pair;

/* The difference a - b, and its derivative by each parameter. */
typedef struct spl_difference {
    spl_xyz offset, columns[SPL_PAIR_AXES];
} spl_difference;

/* Also gives each whole cell as a piece. It all lives in the context. */
spl_status spl_pair_load(spl_context *ctx, const spl_encounter *encounter, size_t couple, spl_sketch *sketch,
                         spl_pair *pair, spl_bounded_piece *pieces);

spl_piece_pair spl_meeting_of(const spl_pair *pair, const spl_bounded_piece *a, const spl_bounded_piece *b);

/* A station in the middle of the box, of which only the parameters are set. */
spl_station spl_meeting_middle(const spl_piece_pair *meeting);

/* The axis of the pair that most needs a cut. */
int spl_meeting_urgent_axis(const spl_piece_pair *meeting);
int spl_meeting_longest_axis(const spl_piece_pair *meeting);

/* How long a piece is along an axis of the pair, as a share of its own cell or of the other one, whichever is more. */
double spl_meeting_extent(const spl_piece_pair *meeting, int axis);

/* Looks at a meeting. Sets `axis` to have it cut there, and leaves it negative when done with it. */
typedef spl_status spl_meeting_visitor(spl_context *ctx, const spl_piece_pair *meeting, int *axis);

/* Visits the meeting of two cells, and then those of their parts, unless they are apart. */
spl_status spl_pair_search(spl_context *ctx, const spl_encounter *encounter, size_t couple, spl_sketch *sketch,
                           spl_meeting_visitor *visit);

/* ---- Newton's method. `held` has a bit for each parameter that stays as it is. */

/* Also sets the station's point. */
void spl_pair_evaluate(const spl_pair *pair, spl_station *station, spl_difference *out);

/* Brings the two points as near as they get. False if that leads far from the box. Sets the station but for its rates.
 */
bool spl_meeting_settle(const spl_piece_pair *meeting, unsigned held, spl_station *station, spl_difference *difference);

/* The same without leaving the box. */
void spl_meeting_settle_inside(const spl_piece_pair *meeting, unsigned held, spl_station *station);

/* Draws the crossing of two surfaces. */
spl_status spl_meeting_follow_crossing(spl_context *ctx, const spl_piece_pair *meeting, spl_monotony monotony,
                                       bool *found);

/* Draws a curve, or a line of a surface, if within the gap it lies in the other shape or its continuation. `start` is
 * on it; `axis` runs along it, and `held` is the surface's other axis. */
spl_status spl_meeting_follow_overlap(spl_context *ctx, const spl_piece_pair *meeting, int axis, unsigned held,
                                      spl_station start, bool *found);

/* ---- The searches */

/* For two curves, of which the encounter has only the units and the gap. Unless `complete`, it leaves `hits` empty. */
spl_status spl_find_clean_crossings(spl_context *ctx, const spl_encounter *encounter, const spl_tensor *const *curves,
                                    spl_list *hits, bool *complete);

/* Where the first shape is a curve: appends its isolated hits, as vertices, and draws the overlaps. */
spl_status spl_intersect_curve(spl_context *ctx, const spl_encounter *encounter, spl_list *hits, spl_sketch *sketch);

spl_status spl_intersect_surfaces(spl_context *ctx, const spl_encounter *encounter, spl_sketch *sketch);

#endif
