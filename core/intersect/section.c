/* A cell's height above a level, and those of its edges that lie at the level. Models are full of them: rims, planes
 * of symmetry, the top of a torus. Each is drawn as it is and divided out of the height, which leaves the search a
 * polynomial without it. */
#include "intersect/section.h"

#include "spline/bernstein.h"

/* The edge on which `axis` is 0 or 1. */
typedef struct edge {
    int axis, side;
} edge;

void spl_section_place(const spl_section_cell *cell, spl_station *station) {
    double jet[9];
    spl_patch_evaluate(&cell->surface, station->at, 1, jet);
    spl_xyz along[2] = {xyz_load(jet + 3), xyz_load(jet + 6)};
    station->point = xyz_load(jet);
    station->gain = 1;
    if (cell->section->scalar) {
        double share[2], rate[2];
        for (int axis = 0; axis < 2; axis++) {
            const spl_cell_place *place = &cell->canvas.places[axis];
            rate[axis] = spl_width(place->span) / spl_width(place->domain);
            share[axis] = spl_interval_share(place->domain, place->span.low) + rate[axis] * station->at[axis];
        }
        /* The tolerance holds both for the curve in the unit square, and for the value along its chords. */
        station->gain = spl_greater(2, 1.25 * xyz_length((spl_xyz){along[0].x / rate[0], along[1].x / rate[1], 0}));
        station->point = (spl_xyz){share[0], share[1], 0};
        along[0] = (spl_xyz){rate[0], 0, 0};
        along[1] = (spl_xyz){0, rate[1], 0};
    }
    station->speed[0] = xyz_length(along[0]);
    station->speed[1] = xyz_length(along[1]);
    station->velocity = xyz_step(xyz_times(along[0], station->slope[0]), station->slope[1], along[1]);
}

static spl_status load_cell(spl_context *ctx, const spl_section *section, size_t index, spl_section_cell *cell) {
    size_t size = section->shape->cells.size;
    double *room = SPL_NEW(ctx, double, size + size / 3);
    if (!room || spl_spend(ctx, spl_cells_work(&section->shape->cells))) {
        return spl_failure(ctx);
    }
    cell->section = section;

    spl_shape_cell(section->shape, index, room, &cell->surface, cell->canvas.places);
    spl_patch *height = &cell->height;
    *height = cell->surface;
    height->dimension = 1;
    height->rational = false;
    height->points = room + size;
    size_t count = spl_patch_point_count(height), width = (size_t)spl_patch_width(&cell->surface);
    spl_interval weights = cell->surface.rational ? SPL_NO_INTERVAL : (spl_interval){1, 1};
    for (size_t i = 0; cell->surface.rational && i < count; i++) {
        weights = spl_including(weights, room[i * width + 3]);
    }
    double unit = spl_lesser(weights.high, 4 * weights.low); /* so that no point seems at the level for being light */
    for (size_t i = 0; i < count; i++) {
        double weight = cell->surface.rational ? room[i * width + 3] : 1;
        height->points[i] = (xyz_dot(section->normal, xyz_load(room + i * width)) - section->level * weight) / unit;
    }
    return SPL_OK;
}

static bool is_flat(const spl_section_cell *cell) {
    for (size_t i = 0, count = spl_patch_size(&cell->height); i < count; i++) {
        if (fabs(cell->height.points[i]) > cell->section->slack) {
            return false;
        }
    }
    return true;
}

/* Coefficient i along an edge. */
static double edge_value(const spl_patch *height, edge which, int i) {
    return height->points[which.side * height->degree[which.axis] * spl_patch_stride(height, which.axis) +
                          i * spl_patch_stride(height, 1 - which.axis)];
}

static bool is_at_level(const spl_section_cell *cell, edge which) {
    for (int i = 0; i <= cell->height.degree[1 - which.axis]; i++) {
        if (fabs(edge_value(&cell->height, which, i)) > cell->section->slack) {
            return false;
        }
    }
    return true;
}

/* Divides the height by the distance from an edge, and by the degree so that no rounding grows. */
static void divide_out(spl_patch *height, edge which) {
    int degree = height->degree[which.axis], columns = height->degree[1] + 1;
    double *next = height->points;
    for (int i = 0, count = (int)spl_patch_size(height); i < count; i++) {
        int position = which.axis == 0 ? i / columns : i % columns;
        int distance = which.side ? degree - position : position;
        if (distance > 0) {
            *next++ = height->points[i] / distance;
        }
    }
    height->degree[which.axis]--;
}

static bool locate_on_edge(const spl_track *track, spl_station *station) {
    spl_section_place(track->data, station);
    return true;
}

/* `sign` is that of the height beside it, in this cell. */
static spl_status draw_edge_part(spl_context *ctx, const spl_section_cell *cell, edge which, spl_interval part,
                                 int sign) {
    int along = 1 - which.axis;
    bool cell_is_left = which.side != which.axis;
    spl_track track = {.locate = locate_on_edge,
                       .data = cell,
                       .canvas = &cell->canvas,
                       .axis = along,
                       .kind.may_stop = true,
                       .backwards = cell_is_left != (sign >= 0)};
    spl_station ends[2] = {0};
    for (int side = 0; side < 2; side++) {
        ends[side].at[which.axis] = which.side;
        ends[side].at[along] = spl_end(part, side);
        ends[side].slope[along] = 1;
        spl_section_place(cell, &ends[side]);
    }
    bool found = true;
    return spl_track_draw(ctx, &track, &ends[0], &ends[1], INFINITY, &found);
}

/* Other curves branch off where what is left of the height changes sign. */
static spl_status draw_edge(spl_context *ctx, const spl_section_cell *cell, edge which) {
    int degree = cell->height.degree[1 - which.axis], count = 0;
    double *values = SPL_NEW(ctx, double, (size_t)degree + 1);
    spl_root *roots = SPL_NEW(ctx, spl_root, (size_t)degree + 1);
    if (!values || !roots) {
        return spl_failure(ctx);
    }
    for (int i = 0; i <= degree; i++) {
        values[i] = edge_value(&cell->height, which, i);
    }
    if (spl_bernstein_roots(ctx, values, degree, cell->section->slack, roots, &count)) {
        return spl_failure(ctx);
    }
    int sign = values[0] > 0 ? 1 : -1;
    double start = 0;
    for (int i = 0; i < count; i++) {
        if (roots[i].before * roots[i].after < 0) {
            if (draw_edge_part(ctx, cell, which, (spl_interval){start, roots[i].at}, roots[i].before)) {
                return spl_failure(ctx);
            }
            start = roots[i].at;
        }
        sign = roots[i].after ? roots[i].after : roots[i].before;
    }
    return draw_edge_part(ctx, cell, which, (spl_interval){start, 1}, sign);
}

/* Of two cells the upper one draws the edge between them, if it has that edge to draw. */
static spl_status is_drawn_above(spl_context *ctx, const spl_section *section, size_t index, int axis, bool *drawn) {
    const spl_cells *cells = &section->shape->cells;
    size_t spans[2];
    spl_cells_position(cells, index, spans);
    *drawn = ++spans[axis] < cells->spans[axis] || section->shape->seams.closed[axis];
    if (*drawn) {
        spl_section_cell above;
        spans[axis] %= cells->spans[axis];
        if (load_cell(ctx, section, spans[0] * cells->spans[1] + spans[1], &above)) {
            return spl_failure(ctx);
        }
        *drawn = is_at_level(&above, (edge){axis, 0}) && !is_flat(&above);
    }
    return SPL_OK;
}

static spl_status draw_outline(spl_context *ctx, const spl_section_cell *cell) {
    for (int face = 0; face < 4; face++) {
        edge which = {face / 2, face % 2};
        const spl_cell_place *place = &cell->canvas.places[which.axis];
        if (place->border[which.side] && spl_end(place->span, which.side) == spl_end(place->domain, which.side) &&
            draw_edge_part(ctx, cell, which, SPL_WHOLE, 1)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status draw_sloping(spl_context *ctx, size_t index, spl_section_cell *cell) {
    bool at_level[4];
    for (int face = 0; face < 4; face++) {
        at_level[face] = is_at_level(cell, (edge){face / 2, face % 2});
    }
    for (int face = 0; face < 4; face++) {
        edge which = {face / 2, face % 2};
        while (at_level[face] && cell->height.degree[which.axis] > 0 && is_at_level(cell, which)) {
            divide_out(&cell->height, which);
        }
    }
    for (int face = 0; face < 4; face++) {
        edge which = {face / 2, face % 2};
        bool drawn = false;
        if (at_level[face] && ((which.side && is_drawn_above(ctx, cell->section, index, which.axis, &drawn)) ||
                               (!drawn && draw_edge(ctx, cell, which)))) {
            return spl_failure(ctx);
        }
        cell->canvas.places[which.axis].border[which.side] |= at_level[face]; /* curves may end on it */
    }
    return is_flat(cell) ? SPL_OK : spl_section_search(ctx, cell);
}

spl_status spl_section_draw(spl_context *ctx, const spl_section *section, size_t index, const spl_canvas *canvas,
                            bool outline, bool *flat) {
    spl_mark mark = spl_take_mark(ctx);
    spl_section_cell cell;
    cell.canvas = *canvas;
    if (load_cell(ctx, section, index, &cell)) {
        return spl_failure(ctx);
    }
    spl_status status = SPL_OK;
    if (!is_flat(&cell)) {
        status = draw_sloping(ctx, index, &cell);
    } else {
        *flat = true;
        status = outline ? draw_outline(ctx, &cell) : SPL_OK;
    }
    spl_release(ctx, mark);
    return status;
}
