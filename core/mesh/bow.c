/* How a side's image bows; see deviation.h. Both faces at a side find the same bow. */
#include "mesh/deviation.h"

/* A face at a side, laid flat with that side on the x axis. */
typedef struct wing {
    spl_xyz direction; /* from the side into the face */
    double x, y;       /* its apex; y is 0 at a pole */
} wing;

static wing wing_of(spl_xyz start, spl_xyz end, spl_xyz along, spl_xyz apex) {
    spl_xyz offset = xyz_minus(apex, start);
    double x = xyz_dot(offset, along);
    spl_xyz across = xyz_step(offset, -x, along);
    double y = xyz_equal(apex, end) ? 0 : xyz_length(across);
    return (wing){xyz_times(across, y > 0 ? 1 / y : 0), x, y};
}

/* The height at x of a triangle on a side of this length. */
static double height_at(double apex_x, double apex_y, double length, double x) {
    double share = x < apex_x ? x / apex_x : x > apex_x ? (length - x) / (length - apex_x) : 1;
    return share * apex_y;
}

/* How far the middle may move into one wing, when the control point, which moves twice as far, is at x. */
static double most_bow(const wing *into, const wing *from, double length, double x) {
    double height = height_at(into->x, into->y, length, x);
    return (from->y > 0 ? spl_lesser(height, height_at(length - from->x, from->y, length, x)) : height) / 2;
}

static void bow_across(const wing *own, const wing *other, double length, double x, spl_xyz offset, spl_bow *bow) {
    spl_xyz outward = xyz_minus(other->direction, own->direction);
    bool both = own->y > 0 && other->y > 0;
    double depth = xyz_dot(offset, outward) * (both ? 0.5 : 1);
    depth = spl_clamp(depth, (spl_interval){-most_bow(own, other, length, x), most_bow(other, own, length, x)});
    if (both) {
        /* Where the fold is sharp it costs more than the slide saves. */
        double fold = xyz_length(xyz_plus(other->direction, own->direction));
        depth *= spl_clamp(2 - 4 * fold, (spl_interval){0, 1});
        bow->fold = spl_greater(depth, 0) * fold;
    }
    bow->slide = xyz_step(bow->slide, depth, own->y > 0 ? xyz_times(own->direction, -1) : other->direction);
}

spl_bow spl_side_bow(const spl_sheet *sheet, spl_side side) {
    const spl_vertex *start = spl_side_start(sheet, side), *end = spl_side_end(sheet, side);
    spl_uv middle = {(start->at.u + end->at.u) / 2, (start->at.v + end->at.v) / 2};
    const spl_tile *tile = spl_tiles_find(sheet->tiles, start->chart, middle);
    spl_xyz chord = xyz_minus(end->point, start->point);
    spl_xyz offset = xyz_minus(spl_tile_point(tile, middle), xyz_step(start->point, 0.5, chord));
    double length = xyz_length(chord);
    spl_bow bow = {.fold = 0};
    if (length > 0) {
        spl_xyz along = xyz_times(chord, 1 / length);
        double shift = spl_clamp(xyz_dot(offset, along), (spl_interval){-length / 4, length / 4});
        bow.slide = xyz_times(along, shift);
        if (spl_side_joint(sheet, side) == SPL_INNER) {
            const spl_vertex *far = spl_side_apex(sheet, spl_side_opposite(sheet, side));
            wing own = wing_of(start->point, end->point, along, spl_side_apex(sheet, side)->point);
            wing other = wing_of(start->point, end->point, along, far->point);
            bow_across(&own, &other, length, length / 2 + 2 * shift, offset, &bow);
        }
    }
    bow.gap = xyz_distance(offset, bow.slide) + bow.fold + tile->error;
    return bow;
}
