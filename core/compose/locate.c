/* Which piece of the outer spline serves each cell of the grid, and how smoothly neighbours meet. */
#include "compose/composition.h"
#include "compose/sign.h"
#include "runtime/parallel.h"
#include "spline/tensor.h"

#include <float.h>
#include <limits.h>
#include <math.h>

typedef struct location {
    const spl_composition *composition;
    const spl_partition *grid;
} location;

/* A mean of the values: unlike a sample, it cannot fall on a knot that the patch only touches. */
static double mean_value(const spl_patch *patch) {
    size_t count = spl_patch_point_count(patch);
    double first = patch->rational ? patch->points[0] / patch->points[1] : patch->points[0], sum = 0, weight = 0;
    for (size_t j = 0; j < count; j++) {
        sum += patch->rational ? patch->points[2 * j] - first * patch->points[2 * j + 1] : patch->points[j] - first;
        weight += patch->rational ? patch->points[2 * j + 1] : 1;
    }
    return first + sum / weight;
}

/* How far a patch may pass a knot through rounding, of its values and of the lines around it. */
static double overshoot(const location *job, int axis, const spl_patch *patch, const size_t *position) {
    spl_interval values;
    spl_patch_bounds(patch, &values);
    double slack = spl_rounding_slack(spl_axis_domain(&job->composition->outer->spline.axis[axis])) +
                   256 * job->composition->arguments[axis].noise;
    for (int l = 0; l < patch->axes; l++) {
        const spl_grid_line *ends = job->grid->lines[l] + position[l];
        double moved = 4 * DBL_EPSILON * fmax(fabs(ends[0].at), fabs(ends[1].at));
        slack += patch->degree[l] * (values.high - values.low) * moved / (ends[1].at - ends[0].at);
    }
    return slack;
}

static spl_status require_within_span(spl_context *ctx, const spl_composition *self, int axis, const spl_patch *patch,
                                      ptrdiff_t span, double slack) {
    for (int side = -1; side <= 1; side += 2) {
        ptrdiff_t end = span + (side < 0);
        if (!self->outer->periodic[axis] && (end == 0 || end == (ptrdiff_t)self->outer->spans[axis])) {
            continue;
        }
        double knot = spl_outer_knot(self->outer, axis, end), at[SPL_MAX_AXES];
        bool found = false;
        if (spl_find_beyond(ctx, patch, knot - side * slack, side, &found, at)) {
            return spl_failure(ctx);
        }
        if (found) {
            return SPL_REFUSE(ctx, "crosses_knots", self->arguments[axis].pointer,
                              "its values cross the knot %s of axis %d, and not along one of its own parameter lines, "
                              "so no spline is exact; give a `tolerance`",
                              SPL_NUMBER(knot), axis);
        }
    }
    return SPL_OK;
}

static spl_status locate_cells(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const location *job = data;
    const spl_composition *self = job->composition;
    spl_patch *patches = NULL;
    if (spl_argument_patches(ctx, self, &patches)) {
        return spl_failure(ctx);
    }
    for (size_t cell = begin; cell < end; cell++) {
        size_t position[SPL_MAX_AXES] = {0};
        spl_interval box[SPL_MAX_AXES];
        spl_partition_cell(job->grid, cell, position, box);
        for (int axis = 0; axis < self->axes; axis++) {
            const spl_argument *argument = &self->arguments[axis];
            ptrdiff_t *span = &job->grid->located[cell * (size_t)self->axes + (size_t)axis];
            *span = argument->span;
            if (argument->settled) {
                continue;
            }
            spl_patch *patch = &patches[axis];
            spl_argument_extract(argument, box, patch);
            *span = spl_outer_find(self->outer, axis, mean_value(patch) + argument->noise / 2);
            if (self->variables > 1 &&
                require_within_span(ctx, self, axis, patch, *span, overshoot(job, axis, patch, position))) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

/* ---- Continuity */

/* The order to which a patch meets a level on one of its faces: 1 if in doubt, and INT_MAX if it stays there. */
static int contact_order(const spl_patch *patch, int variable, bool high_end, double level, double noise) {
    size_t width = (size_t)spl_patch_width(patch), size = spl_patch_size(patch);
    size_t stride = spl_patch_stride(patch, variable), degree = (size_t)patch->degree[variable];
    for (size_t order = 0; order <= degree; order++) {
        double largest = 0;
        for (size_t start = (high_end ? degree - order : order) * stride; start < size;
             start += (degree + 1) * stride) {
            for (const double *point = patch->points + start; point < patch->points + start + stride; point += width) {
                largest = fmax(largest, fabs((patch->rational ? point[0] / point[1] : point[0]) - level));
            }
        }
        if (largest > 4 * noise) {
            return order > 1 && largest > 1e6 * noise ? (int)order : 1;
        }
    }
    return INT_MAX;
}

/* Neighbouring pieces differ by a multiple of (u − knot)^(continuity + 1), so an argument that creeps over the knot
 * makes the composition smoother than the outer spline. */
static int crossing_order(const location *job, int axis, int variable, const size_t *cells, double knot,
                          spl_patch *patch) {
    const spl_argument *argument = &job->composition->arguments[axis];
    int order = INT_MAX;
    for (int side = 0; side < 2; side++) {
        size_t position[SPL_MAX_AXES];
        spl_interval box[SPL_MAX_AXES];
        spl_partition_cell(job->grid, cells[side], position, box);
        spl_argument_extract(argument, box, patch);
        int own = contact_order(patch, variable, side == 0, knot, argument->noise);
        order = own < order ? own : order;
    }
    return order == INT_MAX ? 1 : order;
}

static void meet(const location *job, int variable, const size_t *cells, spl_patch *patches, spl_grid_line *line) {
    const spl_composition *self = job->composition;
    for (int axis = 0; axis < self->axes; axis++) {
        ptrdiff_t a = job->grid->located[cells[0] * (size_t)self->axes + (size_t)axis];
        ptrdiff_t b = job->grid->located[cells[1] * (size_t)self->axes + (size_t)axis];
        if (a == b) {
            continue;
        }
        int continuity = spl_outer_continuity(self->outer, axis, a, b);
        if (continuity < line->continuity && !line->steep && (a - b == 1 || b - a == 1)) {
            double knot = spl_outer_knot(self->outer, axis, a > b ? a : b);
            continuity = (continuity + 1) * crossing_order(job, axis, variable, cells, knot, &patches[axis]) - 1;
        }
        line->continuity = continuity < line->continuity ? continuity : line->continuity;
    }
}

static spl_status lower_continuity(spl_context *ctx, const location *job, size_t count, double work) {
    spl_patch *patches = NULL;
    if (spl_argument_patches(ctx, job->composition, &patches)) {
        return spl_failure(ctx);
    }
    size_t stride = count;
    for (int l = 0; l < job->grid->variables; l++) {
        stride /= job->grid->spans[l];
        for (size_t cell = stride; cell < count; cell++) {
            size_t position = cell / stride % job->grid->spans[l];
            if (position > 0) {
                meet(job, l, (size_t[]){cell - stride, cell}, patches, &job->grid->lines[l][position]);
            }
            if (spl_spend(ctx, work)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

spl_status spl_partition_locate(spl_context *ctx, const spl_composition *self, spl_partition *grid) {
    double cells = spl_partition_size(grid), work = 20;
    for (int axis = 0; axis < self->axes; axis++) {
        work += self->arguments[axis].settled ? 0 : 3 * spl_cells_work(&self->arguments[axis].cells) + 200;
    }
    if (spl_admit(ctx, cells, cells * work)) {
        return spl_failure(ctx);
    }
    size_t count = (size_t)cells;
    location job = {self, grid};
    grid->located = spl_allocate(ctx, count, self->axes * sizeof(ptrdiff_t));
    if (!grid->located || spl_parallel_for(ctx, count, work, locate_cells, &job)) {
        return spl_failure(ctx);
    }
    return count > 1 ? lower_continuity(ctx, &job, count, work) : SPL_OK;
}

/* ---- One piece for all */

spl_status spl_outer_piece_around(spl_context *ctx, const spl_tensor *outer, const spl_tensor *inner, spl_tensor *out) {
    spl_composition self;
    spl_partition grid;
    if (spl_composition_make(ctx, outer, inner, &self) || spl_partition_cut(ctx, &self, &grid) ||
        spl_partition_locate(ctx, &self, &grid)) {
        return spl_failure(ctx);
    }
    size_t axes = (size_t)outer->axes, count = (size_t)spl_partition_size(&grid) * axes;
    for (size_t i = axes; i < count; i++) {
        ptrdiff_t a = grid.located[i % axes], b = grid.located[i];
        if (a != b) {
            return SPL_REFUSE(ctx, "crosses_knots", "/inner", "its values cross the knot %s of axis %zu",
                              SPL_NUMBER(spl_outer_knot(self.outer, (int)(i % axes), a + (b > a))), i % axes);
        }
    }
    spl_cells cells;
    spl_patch piece;
    double *room = SPL_NEW(ctx, double, self.outer->size);
    if (!room || spl_outer_plan(ctx, outer, false, &cells)) {
        return spl_failure(ctx);
    }
    spl_outer_piece(&cells, grid.located, room, &piece);
    *out = (spl_tensor){.axes = piece.axes, .dimension = spl_patch_width(&piece), .points = room};
    for (int axis = 0; axis < piece.axes; axis++) {
        if (spl_axis_bezier(ctx, piece.degree[axis], piece.box[axis], &out->axis[axis])) {
            return spl_failure(ctx);
        }
    }
    return piece.rational ? spl_tensor_project(ctx, out, out) : SPL_OK;
}
