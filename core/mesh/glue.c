/* The first triangulation. Seams, poles and creases are all found in one way: by which borders coincide in space. */
#include "mesh/sheet.h"
#include "runtime/interner.h"

/* A border is known by its ends, and by its points at this share from either. */
#define PROBE_SHARE 0.3819660112501051

/* ---- Numbering points, so that those within the weld distance get one number */

typedef struct welder {
    double weld;
    spl_interner cubes; /* of a grid much coarser than that distance */
    spl_list heads;     /* of uint32_t: per cube, its last entry plus one */
    spl_list entries;
} welder;

typedef struct entry {
    spl_xyz point;
    uint32_t number, earlier; /* the entry before it in its cube, plus one */
} entry;

/* NULL means failure. */
static uint32_t *cube_head(spl_context *ctx, welder *self, const int *cube) {
    uint32_t number = 0, none = 0;
    if (spl_intern(ctx, &self->cubes, cube, 3, &number) ||
        (number == self->heads.count && spl_list_append(ctx, &self->heads, &none, 1))) {
        return NULL;
    }
    return (uint32_t *)self->heads.items + number;
}

/* Leaves `number` alone, and remembers it, if no earlier point is near. A point is entered in each cube it is near. */
static spl_status weld_point(spl_context *ctx, welder *self, spl_xyz point, uint32_t *number) {
    double width = spl_greater(64 * self->weld, 1e-8), coordinates[3];
    int own[3], other[3];
    xyz_store(coordinates, point);
    for (int k = 0; k < 3; k++) {
        double place = spl_clamp(coordinates[k] / width + PROBE_SHARE, (spl_interval){-1e9, 1e9}),
               rest = place - floor(place);
        own[k] = (int)floor(place);
        other[k] = own[k] + (rest * width <= self->weld ? -1 : (1 - rest) * width <= self->weld);
    }
    for (int corner = 0; corner < 8; corner++) {
        int cube[3] = {corner & 1 ? other[0] : own[0], corner & 2 ? other[1] : own[1], corner & 4 ? other[2] : own[2]};
        if (corner != ((cube[0] != own[0]) | (cube[1] != own[1]) << 1 | (cube[2] != own[2]) << 2)) {
            continue;
        }
        uint32_t *head = cube_head(ctx, self, cube);
        if (!head) {
            return spl_failure(ctx);
        }
        const entry *entries = self->entries.items;
        for (uint32_t i = corner == 0 ? *head : 0; i > 0; i = entries[i - 1].earlier) {
            if (xyz_distance(entries[i - 1].point, point) <= self->weld) {
                *number = entries[i - 1].number;
                return SPL_OK;
            }
        }
        if (spl_list_append(ctx, &self->entries, &(entry){point, *number, *head}, 1)) {
            return spl_failure(ctx);
        }
        *head = (uint32_t)self->entries.count;
    }
    return SPL_OK;
}

/* Gives each vertex the first one at its place as its twin, which may be itself. */
static spl_status find_twins(spl_context *ctx, const spl_surface *surface, spl_vertex *vertices, size_t count) {
    welder self = {surface->weld, SPL_INTERNER, SPL_LIST_OF(uint32_t), SPL_LIST_OF(entry)};
    for (size_t i = 0; i < count; i++) {
        vertices[i].twin = (uint32_t)i;
        if (spl_spend(ctx, 200) || weld_point(ctx, &self, vertices[i].point, &vertices[i].twin)) {
            return spl_failure(ctx);
        }
        vertices[i].point = vertices[vertices[i].twin].point;
        vertices[i].exact = vertices[vertices[i].twin].exact;
    }
    spl_interner_free(ctx, &self.cubes);
    spl_list_free(ctx, &self.heads);
    spl_list_free(ctx, &self.entries);
    return SPL_OK;
}

/* ---- Borders */

typedef struct borders {
    size_t count;
    spl_side *sides;
    spl_vertex *probes; /* two on each */
} borders;

static spl_status probe_borders(spl_context *ctx, const spl_sheet *sheet, borders *out) {
    size_t most = sheet->vertices.count;
    *out = (borders){0, SPL_NEW(ctx, spl_side, most), SPL_NEW(ctx, spl_vertex, 2 * most)};
    if (!out->sides || !out->probes) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < 3 * sheet->faces.count; i++) {
        spl_side side = spl_side_of(i / 3, (int)(i % 3));
        if (spl_side_joint(sheet, side) == SPL_OPEN) {
            const spl_vertex *start = spl_side_start(sheet, side), *end = spl_side_end(sheet, side);
            spl_vertex *probes = out->probes + 2 * out->count;
            probes[0] = probes[1] = *start;
            probes[0].at = uv_between(start->at, end->at, PROBE_SHARE);
            probes[1].at = uv_between(end->at, start->at, PROBE_SHARE);
            out->sides[out->count++] = side;
        }
    }
    if (spl_vertices_evaluate(ctx, sheet->surface, out->probes, 2 * out->count)) {
        return spl_failure(ctx);
    }
    return find_twins(ctx, sheet->surface, out->probes, 2 * out->count);
}

static bool is_pole(const spl_sheet *sheet, const borders *all, size_t index) {
    spl_xyz start = spl_side_start(sheet, all->sides[index])->point;
    const spl_vertex *probes = all->probes + 2 * index;
    return probes[0].twin == probes[1].twin && xyz_equal(start, spl_side_end(sheet, all->sides[index])->point) &&
           xyz_distance(start, probes[0].point) <= 2 * sheet->surface->weld;
}

/* Glues a border to the earlier one that its first probe lies on, if the two are one curve. */
static void glue(const spl_sheet *sheet, const borders *all, size_t index) {
    const spl_vertex *probes = all->probes + 2 * index;
    size_t other_index = probes[0].twin / 2;
    spl_side side = all->sides[index], other = all->sides[other_index];
    if (other_index == index || probes[1].twin != (probes[0].twin ^ 1) || spl_side_joint(sheet, other) != SPL_OPEN) {
        return;
    }
    bool twisted = probes[0].twin % 2 == 0;
    const spl_vertex *ends[2] = {spl_side_start(sheet, other), spl_side_end(sheet, other)};
    if (xyz_equal(spl_side_start(sheet, side)->point, ends[!twisted]->point) &&
        xyz_equal(spl_side_end(sheet, side)->point, ends[twisted]->point)) {
        spl_sheet_join(sheet, side, other, twisted ? SPL_TWISTED : SPL_GLUED);
    }
}

spl_status spl_sheet_begin(spl_context *ctx, spl_sheet *sheet) {
    if (spl_admit_triangles(ctx, 2 * (double)sheet->surface->chart_count)) {
        return spl_failure(ctx);
    }
    for (size_t chart = 0; chart < sheet->surface->chart_count; chart++) {
        if (sheet->tiles->trees[chart] && sheet->surface->charts[chart].count >= 3 &&
            spl_sheet_add_chart(ctx, sheet, chart)) {
            return spl_failure(ctx);
        }
    }
    spl_mark mark = spl_take_mark(ctx);
    borders all;
    if (spl_sheet_evaluate(ctx, sheet) ||
        find_twins(ctx, sheet->surface, sheet->vertices.items, sheet->vertices.count) ||
        probe_borders(ctx, sheet, &all)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < all.count; i++) {
        if (is_pole(sheet, &all, i)) {
            spl_sheet_join(sheet, all.sides[i], 0, SPL_POLE);
            spl_vertex_set_pole(spl_side_start(sheet, all.sides[i]));
            spl_vertex_set_pole(spl_side_end(sheet, all.sides[i]));
        } else {
            glue(sheet, &all, i);
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
