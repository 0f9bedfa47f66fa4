/* Refinement in rounds. Each judges the faces that changed, in parallel, then splits the bad ones, worst first. A face
 * that an earlier split of the round has touched waits for the next. */
#include "mesh/judge.h"
#include "runtime/parallel.h"

enum {
    JUDGING_WORK = 1000,
    RANKS = 64,
    PATIENCE = 24,
};

typedef struct round_state {
    spl_sheet *sheet;
    bool borders_only;
    size_t count;
    uint32_t *faces;
    spl_verdict *verdicts;
} round_state;

/* A face's bound depends on its neighbours, so they count as changed too. */
static spl_status touch_neighbours(spl_context *ctx, spl_sheet *sheet) {
    size_t count = sheet->changed.count;
    if (spl_list_reserve(ctx, &sheet->changed, 3 * count)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < count; i++) {
        const spl_face *face = spl_sheet_face(sheet, ((const uint32_t *)sheet->changed.items)[i]);
        for (int k = 0; k < 3; k++) {
            if (face->joints[k] == SPL_INNER) {
                spl_sheet_touch(sheet, face->opposite[k] / 4);
            }
        }
        if (spl_spend(ctx, 100)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status gather_faces(spl_context *ctx, round_state *self) {
    spl_sheet *sheet = self->sheet;
    if (!self->borders_only && touch_neighbours(ctx, sheet)) {
        return spl_failure(ctx);
    }
    self->count = sheet->changed.count;
    self->faces = spl_duplicate(ctx, sheet->changed.items, self->count, sizeof *self->faces);
    self->verdicts = SPL_NEW(ctx, spl_verdict, self->count);
    if (!self->faces || !self->verdicts) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < self->count; i++) {
        spl_sheet_face(sheet, self->faces[i])->changed = false;
    }
    sheet->changed.count = 0;
    return SPL_OK;
}

static spl_status judge_range(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const round_state *self = data;
    for (size_t i = begin; i < end; i++) {
        if (self->borders_only) {
            self->verdicts[i] = spl_judge_borders(self->sheet, self->faces[i]);
        } else if (spl_judge_face(ctx, self->sheet, self->faces[i], &self->verdicts[i])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Four ranks to each doubling, the most urgent first. */
static size_t rank_of(double urgency) {
    int exponent = 0;
    double fraction = frexp(spl_clamp(urgency, (spl_interval){1, 6e4}), &exponent);
    return RANKS - 1 - (size_t)(4 * (exponent - 1) + (int)(8 * fraction - 4));
}

/* The positions of the verdicts that ask for a split, by rank. */
static spl_status order_splits(spl_context *ctx, const round_state *self, uint32_t **order, size_t *count) {
    size_t starts[RANKS + 1] = {0};
    for (size_t i = 0; i < self->count; i++) {
        if (self->verdicts[i].urgency > 0) {
            starts[rank_of(self->verdicts[i].urgency) + 1]++;
        }
    }
    for (size_t rank = 0; rank < RANKS; rank++) {
        starts[rank + 1] += starts[rank];
    }
    *count = starts[RANKS];
    *order = SPL_NEW(ctx, uint32_t, *count);
    if (!*order) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < self->count; i++) {
        if (self->verdicts[i].urgency > 0) {
            (*order)[starts[rank_of(self->verdicts[i].urgency)]++] = (uint32_t)i;
        }
    }
    return SPL_OK;
}

/* Near a singular point the curvature is no guide to shape, and a vertex whose faces are split again and again has been
 * misled by it too. Faces that are round in their chart always get better as they shrink. */
static spl_status split(spl_context *ctx, const round_state *self, size_t face, const spl_verdict *verdict) {
    spl_sheet *sheet = self->sheet;
    sheet->repairs += verdict->singular;
    sheet->rounds_off = verdict->singular;
    for (int k = 0; k < 3 && !self->borders_only; k++) {
        sheet->rounds_off |= ++spl_side_start(sheet, spl_side_of(face, k))->splits > PATIENCE;
    }
    for (int k = 0; k < 3 && sheet->rounds_off; k++) {
        spl_vertex *corner = spl_side_start(sheet, spl_side_of(face, k));
        corner->metric = spl_metric_rounder(corner->metric, sheet->surface->charts[corner->chart]);
    }
    return verdict->side == SPL_INSIDE
               ? spl_sheet_split_face(ctx, sheet, face, verdict->at)
               : spl_sheet_split_side(ctx, sheet, spl_side_of(face, verdict->side), verdict->share);
}

/* How many triangles the angle asks for at least: together, theirs cover the sphere of normals as the faces' do. */
static double triangles_for_angle(const round_state *self) {
    const spl_sheet *sheet = self->sheet;
    double angle = sheet->surface->angle, area = 0, length = 0;
    for (size_t i = 0; i < self->count && angle > 0; i++) {
        spl_xyz normals[3];
        for (int k = 0; k < 3; k++) {
            normals[k] = spl_side_start(sheet, spl_side_of(self->faces[i], k))->normal;
        }
        if (xyz_dot(normals[0], normals[1]) > 0.5 && xyz_dot(normals[0], normals[2]) > 0.5) {
            area += xyz_length(xyz_area(normals[0], normals[1], normals[2])) / 2;
            length = spl_greater(length, xyz_distance(normals[0], normals[1]));
        }
    }
    return angle > 0 ? spl_greater(area / angle / (0.44 * angle), length / angle) : 0;
}

static spl_status run_round(spl_context *ctx, round_state *self, size_t *splits) {
    spl_sheet *sheet = self->sheet;
    spl_mark mark = spl_take_mark(ctx);
    uint32_t *order = NULL;
    if (gather_faces(ctx, self) ||
        spl_admit_triangles(ctx, spl_greater((double)sheet->faces.count, triangles_for_angle(self))) ||
        spl_parallel_for(ctx, self->count, JUDGING_WORK, judge_range, self) ||
        order_splits(ctx, self, &order, splits)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < *splits; i++) {
        size_t face = self->faces[order[i]];
        if (!spl_sheet_face(sheet, face)->changed && split(ctx, self, face, &self->verdicts[order[i]])) {
            return spl_failure(ctx);
        }
    }
    spl_release(ctx, mark);
    return spl_sheet_evaluate(ctx, sheet);
}

static spl_status run_rounds(spl_context *ctx, spl_sheet *sheet, bool borders_only) {
    round_state self = {.sheet = sheet, .borders_only = borders_only};
    if (spl_list_reserve(ctx, &sheet->changed, sheet->faces.count)) {
        return spl_failure(ctx);
    }
    for (size_t face = 0; face < sheet->faces.count; face++) {
        spl_sheet_touch(sheet, face);
    }
    for (size_t splits = 1; splits > 0;) {
        if (run_round(ctx, &self, &splits)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Borders come first, because a cylinder or a cone needs no other vertices. */
spl_status spl_sheet_refine(spl_context *ctx, spl_sheet *sheet) {
    if (run_rounds(ctx, sheet, true) || run_rounds(ctx, sheet, false)) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}
