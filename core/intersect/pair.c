/* The subdivision of a pair of cells. The shapes are cut one at a time, which costs far less than cutting their
 * difference, a patch of up to four axes. */
#include "intersect/pair.h"

#include "intersect/join.h"

enum {
    MAX_DEPTH = 240,
    MAX_SPOTS = 1 << 13,
    MAX_MEETINGS = 1 << 16, /* per pair; only a near tangency along a whole curve takes more */
};

typedef struct search {
    spl_meeting_visitor *visit;
    size_t meetings, spots_before;
} search;

spl_status spl_pair_load(spl_context *ctx, const spl_encounter *encounter, size_t couple, spl_sketch *sketch,
                         spl_pair *pair, spl_bounded_piece *pieces) {
    const spl_shape *shapes = encounter->shapes;
    const size_t *cells = (const size_t *)encounter->couples.items + 2 * couple;
    size_t sizes = shapes[0].cells.size + shapes[1].cells.size;
    double *room = SPL_NEW(ctx, double, sizes);
    if (!room || !(pair->room = SPL_NEW(ctx, spl_xyz, sizes / 3)) ||
        spl_spend(ctx, spl_cells_work(&shapes[0].cells) + spl_cells_work(&shapes[1].cells) + 20.0 * (double)sizes)) {
        return spl_failure(ctx);
    }
    pair->canvas = (spl_canvas){.axes = shapes[0].axes + shapes[1].axes,
                                .tolerance = encounter->tolerance,
                                .gap = encounter->gap,
                                .rounding = encounter->units.rounding,
                                .station_work = 600 + 8.0 * (double)sizes,
                                .sketch = sketch};
    for (int side = 0; side < 2; side++) {
        spl_shape_cell(&shapes[side], cells[side], room + side * shapes[0].cells.size, &pair->cells[side],
                       pair->canvas.places + side * shapes[0].axes);
        pieces[side].patch = pair->cells[side];
        spl_piece_measure(&pieces[side], pair->room);
        pair->sizes[side] = pieces[side].size;
    }
    return SPL_OK;
}

spl_piece_pair spl_meeting_of(const spl_pair *pair, const spl_bounded_piece *a, const spl_bounded_piece *b) {
    spl_piece_pair meeting = {.pair = pair, .pieces = {a, b}, .reach = SPL_FULL_REACH};
    for (int axis = 0; axis < pair->canvas.axes; axis++) {
        meeting.box[axis] = axis < a->patch.axes ? a->patch.box[axis] : b->patch.box[axis - a->patch.axes];
    }
    return meeting;
}

spl_station spl_meeting_middle(const spl_piece_pair *meeting) {
    spl_station middle = {.gain = 1};
    for (int axis = 0; axis < meeting->pair->canvas.axes; axis++) {
        middle.at[axis] = spl_interval_at(meeting->box[axis], 0.5);
    }
    return middle;
}

static int greatest_of(const spl_piece_pair *meeting, const double *first, const double *second) {
    int first_axes = meeting->pair->cells[0].axes, best = 0;
    double most = 0;
    for (int axis = 0; axis < meeting->pair->canvas.axes; axis++) {
        double value = axis < first_axes ? first[axis] : second[axis - first_axes];
        best = value > most ? axis : best;
        most = spl_greater(value, most);
    }
    return best;
}

int spl_meeting_urgent_axis(const spl_piece_pair *meeting) {
    return greatest_of(meeting, meeting->pieces[0]->urgency, meeting->pieces[1]->urgency);
}

int spl_meeting_longest_axis(const spl_piece_pair *meeting) {
    return greatest_of(meeting, meeting->pieces[0]->length, meeting->pieces[1]->length);
}

double spl_meeting_extent(const spl_piece_pair *meeting, int axis) {
    int first_axes = meeting->pair->cells[0].axes, side = axis >= first_axes;
    double length = meeting->pieces[side]->length[axis - side * first_axes];
    return spl_greater(length / meeting->pair->sizes[1 - side], spl_width(meeting->box[axis]));
}

static spl_status search_meeting(spl_context *ctx, search *self, const spl_piece_pair *meeting, int depth);

static spl_status search_halves(spl_context *ctx, search *self, const spl_piece_pair *meeting, int axis, int depth) {
    const spl_pair *pair = meeting->pair;
    int side = axis >= pair->cells[0].axes;
    const spl_bounded_piece *whole = meeting->pieces[side];
    spl_mark mark = spl_take_mark(ctx);
    spl_bounded_piece halves[2];
    double *points = SPL_NEW(ctx, double, spl_patch_size(&whole->patch));
    if (!points) {
        return spl_failure(ctx);
    }
    spl_patch_copy(&whole->patch, points, &halves[0].patch);
    if (spl_piece_split(ctx, &halves[0], axis - side * pair->cells[0].axes, pair->room, &halves[1])) {
        return spl_failure(ctx);
    }
    for (int half = 0; half < 2; half++) {
        spl_piece_pair part =
            spl_meeting_of(pair, side ? meeting->pieces[0] : &halves[half], side ? &halves[half] : meeting->pieces[1]);
        if (search_meeting(ctx, self, &part, depth + 1)) {
            return spl_failure(ctx);
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

static spl_status search_meeting(spl_context *ctx, search *self, const spl_piece_pair *meeting, int depth) {
    const spl_canvas *canvas = &meeting->pair->canvas;
    int axis = -1;
    if (spl_pieces_are_apart(meeting->pieces[0], meeting->pieces[1], canvas->gap)) {
        return SPL_OK;
    }
    if (depth == MAX_DEPTH || ++self->meetings > MAX_MEETINGS ||
        canvas->sketch->spots.count > self->spots_before + MAX_SPOTS) {
        spl_station middle = spl_meeting_middle(meeting);
        return spl_refuse_unclear_contact(ctx, spl_canvas_vertex(canvas, &middle).at, canvas->axes);
    }
    if (self->visit(ctx, meeting, &axis)) {
        return spl_failure(ctx);
    }
    return axis < 0 ? SPL_OK : search_halves(ctx, self, meeting, axis, depth);
}

spl_status spl_pair_search(spl_context *ctx, const spl_encounter *encounter, size_t couple, spl_sketch *sketch,
                           spl_meeting_visitor *visit) {
    spl_mark mark = spl_take_mark(ctx);
    spl_pair pair;
    spl_bounded_piece pieces[2];
    if (spl_pair_load(ctx, encounter, couple, sketch, &pair, pieces)) {
        return spl_failure(ctx);
    }
    spl_piece_pair meeting = spl_meeting_of(&pair, &pieces[0], &pieces[1]);
    spl_status status =
        search_meeting(ctx, &(search){.visit = visit, .spots_before = sketch->spots.count}, &meeting, 0);
    spl_release(ctx, mark);
    return status;
}
