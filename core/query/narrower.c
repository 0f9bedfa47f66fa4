#include "query/narrow.h"

static void fill_offsets(spl_narrower *self, int axis) {
    const spl_patch *patch = &self->local->patch;
    size_t stride = spl_patch_stride(patch, axis) / (size_t)spl_patch_width(patch);
    int degree = patch->degree[axis];
    double *first = self->offsets + axis * self->pitch, *next = first;
    while (next < first + self->count) {
        for (int i = 0; i <= degree; i++) {
            double offset = degree > 0 ? (double)i / degree - 0.5 : 0;
            self->squares[axis] += (double)stride * offset * offset;
            for (size_t k = 0; k < stride; k++) {
                *next++ = offset;
            }
        }
    }
    while (next < first + self->pitch) {
        *next++ = *first;
    }
}

spl_status spl_narrower_make(spl_context *ctx, const spl_local *local, spl_narrower *out) {
    const spl_patch *patch = &local->patch;
    size_t count = spl_patch_point_count(patch), axes = (size_t)patch->axes, equations = (size_t)patch->dimension;
    size_t lanes = (size_t)spl_lanes(ctx), pitch = (count + lanes - 1) / lanes * lanes;
    double *room = spl_allocate(ctx, pitch, (axes + 2 * equations) * sizeof *room);
    if (!room) {
        return spl_failure(ctx);
    }
    *out = (spl_narrower){.local = local,
                          .count = count,
                          .pitch = pitch,
                          .work = (double)(count * equations * (4 * axes + equations + 8)) + 200,
                          .offsets = room,
                          .given = room + axes * pitch,
                          .rows = room + (axes + equations) * pitch};
    for (int axis = 0; axis < patch->axes; axis++) {
        fill_offsets(out, axis);
    }
    return SPL_OK;
}
