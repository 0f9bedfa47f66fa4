/* Which ends of a spline meet, and which shrink to a point, from the Bézier points of its faces. */
#include "spline/cells.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>

#define SAME_SHARE 1e-9

typedef struct survey {
    const spl_cells *cells;
    double tolerance;
    double *rooms[2];
    double *corners[2]; /* the first point of each face */
} survey;

static bool same_point(const survey *self, const double *a, const double *b) {
    int dimension = self->cells->spline.dimension;
    bool rational = self->cells->spline.weights != NULL;
    for (int k = 0; k < dimension; k++) {
        if (fabs(rational ? a[k] / a[dimension] - b[k] / b[dimension] : a[k] - b[k]) > self->tolerance) {
            return false;
        }
    }
    return true;
}

static bool all_at(const survey *self, const spl_patch *face, const double *point) {
    for (size_t i = 0, size = spl_patch_size(face); i < size; i += (size_t)spl_patch_width(face)) {
        if (!same_point(self, face->points + i, point)) {
            return false;
        }
    }
    return true;
}

/* Weights may differ by a common factor. */
static bool same_face(const survey *self, const spl_patch *low, const spl_patch *high) {
    int last = low->dimension;
    for (size_t i = 0, size = spl_patch_size(low); i < size; i += (size_t)spl_patch_width(low)) {
        const double *a = low->points + i, *b = high->points + i;
        if (!same_point(self, a, b) ||
            (low->rational && fabs(a[last] / low->points[last] / (b[last] / high->points[last]) - 1) > SAME_SHARE)) {
            return false;
        }
    }
    return true;
}

static bool varies_along(const survey *self, int axis) {
    const spl_tensor *spline = &self->cells->spline;
    size_t stride = (size_t)spline->dimension, size = spl_tensor_point_count(spline) * stride;
    for (int later = axis + 1; later < spline->axes; later++) {
        stride *= spline->axis[later].count;
    }
    size_t slab = stride * spline->axis[axis].count;
    for (const double *points = spline->points; points < spline->points + size; points += slab) {
        for (size_t i = stride; i < slab; i++) {
            if (fabs(points[i] - points[i % stride]) > self->tolerance) {
                return true;
            }
        }
    }
    return false;
}

static spl_status survey_axis(spl_context *ctx, const survey *self, int axis, bool *closed, bool *pole) {
    const spl_cells *cells = self->cells;
    size_t stride = 1, spans = cells->spans[axis];
    for (int later = axis + 1; later < cells->spline.axes; later++) {
        stride *= cells->spans[later];
    }
    *closed = true;
    pole[0] = pole[1] = cells->spline.axes > 1;
    for (size_t i = 0; i < cells->count / spans && (*closed || pole[0] || pole[1]); i++) {
        spl_patch faces[2];
        for (int side = 0; side < 2; side++) {
            spl_patch *face = &faces[side];
            spl_cells_extract(cells, (i / stride * spans + side * (spans - 1)) * stride + i % stride, self->rooms[side],
                              face);
            spl_patch_fix(face, axis, side ? face->box[axis].high : face->box[axis].low, face->points, face);
            for (int k = 0; i == 0 && k < spl_patch_width(face); k++) {
                self->corners[side][k] = face->points[k];
            }
            pole[side] = pole[side] && all_at(self, face, self->corners[side]);
        }
        *closed = *closed && same_face(self, &faces[0], &faces[1]);
        if (spl_spend(ctx, 2 * spl_cells_work(cells))) {
            return spl_failure(ctx);
        }
    }
    *closed = *closed && varies_along(self, axis);
    return SPL_OK;
}

spl_status spl_cells_seams(spl_context *ctx, const spl_cells *cells, spl_seams *out) {
    const spl_tensor *spline = &cells->spline;
    spl_mark mark = spl_take_mark(ctx);
    size_t size = cells->size;
    double *room = SPL_NEW(ctx, double, 4 * size), reach = 0;
    if (!room) {
        return spl_failure(ctx);
    }
    for (int k = 0; k < spline->dimension; k++) {
        reach = fmax(reach, fabs(spline->points[k]));
    }
    double diagonal = spl_points_diagonal(spline->points, spl_tensor_point_count(spline), spline->dimension);
    survey self = {cells,
                   SAME_SHARE * diagonal + 16 * DBL_EPSILON * reach,
                   {room, room + size},
                   {room + 2 * size, room + 3 * size}};
    *out = (spl_seams){0};
    for (int axis = 0; axis < spline->axes; axis++) {
        if (survey_axis(ctx, &self, axis, &out->closed[axis], out->pole[axis])) {
            return spl_failure(ctx);
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
