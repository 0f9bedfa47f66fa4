#include "intersect/sketch.h"

enum {
    VERTICES_PER_ADMISSION = 4096,
    NUMBERS_PER_VERTEX = 5,
};

spl_sketch spl_sketch_empty(void) {
    return (spl_sketch){SPL_LIST_OF(spl_sketch_vertex), SPL_LIST_OF(spl_sketch_arc), SPL_LIST_OF(spl_spot)};
}

void spl_sketch_free(spl_context *ctx, spl_sketch *sketch) {
    spl_list_free(ctx, &sketch->vertices);
    spl_list_free(ctx, &sketch->arcs);
    spl_list_free(ctx, &sketch->spots);
}

static spl_status append_all(spl_context *ctx, spl_list *list, const spl_list *more) {
    return more->count > 0 ? spl_list_append(ctx, list, more->items, more->count) : SPL_OK;
}

spl_status spl_sketch_absorb(spl_context *ctx, spl_sketch *sketch, spl_sketch *part) {
    spl_sketch_arc *arcs = part->arcs.items;
    for (size_t i = 0; i < part->arcs.count; i++) {
        arcs[i].first += sketch->vertices.count;
    }
    if (spl_admit(ctx, NUMBERS_PER_VERTEX * (double)(sketch->vertices.count + part->vertices.count), 0) ||
        spl_spend(ctx, 16.0 * (double)part->vertices.count) || append_all(ctx, &sketch->vertices, &part->vertices) ||
        append_all(ctx, &sketch->arcs, &part->arcs) || append_all(ctx, &sketch->spots, &part->spots)) {
        return spl_failure(ctx);
    }
    spl_sketch_free(ctx, part);
    return SPL_OK;
}

spl_status spl_sketch_move_to(spl_context *ctx, spl_sketch *sketch, const spl_sketch_vertex *vertex,
                              spl_arc_kind kind) {
    spl_sketch_arc *arc = spl_list_extend(ctx, &sketch->arcs, 1);
    if (!arc) {
        return spl_failure(ctx);
    }
    *arc = (spl_sketch_arc){.first = sketch->vertices.count, .kind = kind};
    return spl_sketch_line_to(ctx, sketch, vertex);
}

spl_status spl_sketch_line_to(spl_context *ctx, spl_sketch *sketch, const spl_sketch_vertex *vertex) {
    spl_sketch_vertex *room = spl_list_extend(ctx, &sketch->vertices, 1);
    if (!room) {
        return spl_failure(ctx);
    }
    *room = *vertex;
    ((spl_sketch_arc *)sketch->arcs.items)[sketch->arcs.count - 1].count++;
    size_t count = sketch->vertices.count;
    return count % VERTICES_PER_ADMISSION == 0 ? spl_admit(ctx, NUMBERS_PER_VERTEX * (double)count, 0) : SPL_OK;
}

void spl_reverse_vertices(spl_sketch_vertex *vertices, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        spl_sketch_vertex kept = vertices[i];
        vertices[i] = vertices[count - 1 - i];
        vertices[count - 1 - i] = kept;
    }
}
