/* The lines of a composition's grid. An argument crosses a knot along the parameter line x = t if the difference has a
 * factor x − t. Then every row of coefficients along x has the root t, so the largest row is searched. */
#include "compose/composition.h"
#include "compose/sign.h"
#include "runtime/list.h"
#include "runtime/parallel.h"
#include "spline/bernstein.h"
#include "spline/tensor.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    BLOCK_CELLS = 64, /* share a list, so that threads need no lock and the order is fixed */
    SAMPLED_EDGES = 4096,
    ROOT_WORK = 500, /* of one search, besides what grows with the degree */
};

/* Of a span's length. A tangential crossing is less certain than this, but moving it that far would show. */
#define MOST_DOUBT 1e-10

void spl_partition_cell(const spl_partition *grid, size_t cell, size_t *position, spl_interval *box) {
    for (int l = grid->variables - 1; l >= 0; l--) {
        position[l] = l > 0 ? cell % grid->spans[l] : cell;
        cell = l > 0 ? cell / grid->spans[l] : 0;
        box[l] = (spl_interval){grid->lines[l][position[l]].at, grid->lines[l][position[l] + 1].at};
    }
}

/* ---- Crossings */

typedef struct crossing_search {
    const spl_cells *outer;
    const spl_argument *argument;
    int axis, variable;
    spl_list *found; /* per block of cells */
} crossing_search;

typedef struct workspace {
    double *patch, *difference, *face, *row;
    spl_root *roots;
} workspace;

static size_t largest_entry(const double *values, size_t count) {
    size_t largest = 0;
    for (size_t i = 1; i < count; i++) {
        largest = fabs(values[i]) > fabs(values[largest]) ? i : largest;
    }
    return largest;
}

/* De Casteljau's algorithm but for the last step. */
static double slope_at(const double *row, int degree, double at, double *work) {
    memcpy(work, row, ((size_t)degree + 1) * sizeof *row);
    for (int left = degree; left > 1; left--) {
        for (int i = 0; i < left; i++) {
            work[i] += at * (work[i + 1] - work[i]);
        }
    }
    return fabs(degree * (work[1] - work[0]));
}

static bool vanishes_on_face(const spl_patch *difference, int variable, double share, double noise, double *room) {
    spl_patch unit = *difference, face;
    unit.box[variable] = (spl_interval){0, 1};
    spl_patch_fix(&unit, variable, share, room, &face);
    return fabs(room[largest_entry(room, spl_patch_size(&face))]) <= noise;
}

/* Adds the lines on which the patch crosses the knot where `span` starts. */
static spl_status cross_knot(spl_context *ctx, const crossing_search *job, const workspace *room,
                             const spl_patch *patch, ptrdiff_t span, spl_list *found) {
    spl_patch difference;
    spl_patch_above(patch, spl_outer_knot(job->outer, job->axis, span), 1, room->difference, &difference);
    int degree = patch->degree[job->variable], count = 0;
    size_t size = spl_patch_size(&difference), stride = spl_patch_stride(&difference, job->variable);
    size_t largest = largest_entry(difference.points, size);
    size_t start = largest - largest / stride % ((size_t)degree + 1) * stride;
    double weight = patch->rational ? 0 : 1, height = fabs(difference.points[largest]);
    for (int j = 0; j <= degree; j++) {
        room->row[j] = difference.points[start + j * stride];
    }
    for (size_t j = 0; patch->rational && j < size; j++) {
        weight += patch->points[2 * j + 1] / (double)size;
    }
    double noise = job->argument->noise * weight;
    if (spl_bernstein_roots(ctx, room->row, degree, noise, room->roots, &count)) {
        return spl_failure(ctx);
    }
    spl_interval box = patch->box[job->variable];
    for (const spl_root *root = room->roots; root < room->roots + count; root++) {
        if (root->before * root->after >= 0 ||
            (patch->axes > 1 && !vanishes_on_face(&difference, job->variable, root->at, 64 * noise, room->face))) {
            continue;
        }
        double slope = slope_at(room->row, degree, root->at, room->face), at = spl_interval_at(box, root->at);
        double doubt = fmin(noise / slope, MOST_DOUBT) * (box.high - box.low) + DBL_EPSILON * fabs(at);
        spl_grid_line line = {at, doubt, INT_MAX, spl_outer_continuity(job->outer, job->axis, span - 1, span),
                              slope > 1e-6 * height};
        if (spl_list_append(ctx, found, &line, 1)) {
            return spl_failure(ctx);
        }
    }
    return spl_spend(ctx, ROOT_WORK + 4.0 * (double)size);
}

static spl_status cross_cell(spl_context *ctx, const crossing_search *job, const workspace *room, size_t cell) {
    spl_patch patch;
    spl_interval values;
    spl_cells_extract(&job->argument->cells, cell, room->patch, &patch);
    spl_patch_bounds(&patch, &values);
    spl_span_range spans = spl_outer_spans(job->outer, job->axis, values, job->argument->noise);
    for (ptrdiff_t span = spans.first + 1; span <= spans.last; span++) {
        if (cross_knot(ctx, job, room, &patch, span, &job->found[cell / BLOCK_CELLS])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status cross_blocks(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const crossing_search *job = data;
    const spl_cells *cells = &job->argument->cells;
    size_t size = cells->size;
    double *numbers = SPL_NEW(ctx, double, 4 * size);
    spl_root *roots = SPL_NEW(ctx, spl_root, (size_t)cells->spline.axis[job->variable].degree + 1);
    if (!numbers || !roots) {
        return spl_failure(ctx);
    }
    workspace room = {numbers, numbers + size, numbers + 2 * size, numbers + 3 * size, roots};
    for (size_t cell = begin * BLOCK_CELLS; cell < end * BLOCK_CELLS && cell < cells->count; cell++) {
        if (cross_cell(ctx, job, &room, cell) || spl_spend(ctx, spl_cells_work(cells))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* About how many pairs of a cell and a knot must be tried: those that some of the control net's edges cross. */
static double count_searches(const crossing_search *job) {
    const spl_tensor *spline = &job->argument->cells.spline;
    size_t count = spl_tensor_point_count(spline), row = spline->axis[spline->axes - 1].count;
    double crossed = 0, edges = 0;
    for (size_t i = 1; i < count; i += 1 + count / SAMPLED_EDGES) {
        if (i % row > 0) {
            crossed += fabs((double)(spl_outer_find(job->outer, job->axis, spline->points[i]) -
                                     spl_outer_find(job->outer, job->axis, spline->points[i - 1])));
            edges++;
        }
    }
    spl_span_range all = spl_outer_spans(job->outer, job->axis, job->argument->values, 0);
    return fmax(crossed / fmax(edges, 1) * (double)job->argument->cells.count, (double)(all.last - all.first));
}

static spl_status add_crossings(spl_context *ctx, crossing_search *job, spl_list *lines) {
    double searches = count_searches(job);
    const spl_cells *cells = &job->argument->cells;
    size_t blocks = (cells->count + BLOCK_CELLS - 1) / BLOCK_CELLS;
    double work = (double)cells->count * spl_cells_work(cells) + searches * (ROOT_WORK + spl_cells_work(cells));
    if (spl_admit(ctx, searches, work)) {
        return spl_failure(ctx);
    }
    job->found = SPL_NEW(ctx, spl_list, blocks);
    if (!job->found) {
        return spl_failure(ctx);
    }
    for (size_t block = 0; block < blocks; block++) {
        job->found[block] = SPL_LIST_OF(spl_grid_line);
    }
    if (spl_parallel_for(ctx, blocks, work / (double)blocks, cross_blocks, job)) {
        return spl_failure(ctx);
    }
    for (spl_list *found = job->found; found < job->found + blocks; found++) {
        if (found->count > 0 && spl_list_append(ctx, lines, found->items, found->count)) {
            return spl_failure(ctx);
        }
        spl_list_free(ctx, found);
    }
    return SPL_OK;
}

/* ---- Lines that are known exactly */

static spl_status add_own_knots(spl_context *ctx, const spl_cells *cells, int variable, spl_list *lines) {
    const size_t *first = cells->first[variable];
    for (size_t span = 1; span < cells->spans[variable]; span++) {
        int continuity = cells->spline.axis[variable].degree - (int)(first[span] - first[span - 1]);
        spl_grid_line line = {cells->breaks[variable][span], 0, continuity, INT_MAX, false};
        if (spl_list_append(ctx, lines, &line, 1)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status add_outer_knots(spl_context *ctx, const spl_composition *self, int axis, spl_list *lines) {
    const spl_argument *argument = &self->arguments[axis];
    spl_span_range spans = spl_outer_spans(self->outer, axis, argument->values, argument->noise);
    for (ptrdiff_t span = spans.first + 1; span <= spans.last; span++) {
        spl_grid_line line = {spl_outer_knot(self->outer, axis, span), 0, INT_MAX,
                              spl_outer_continuity(self->outer, axis, span - 1, span), true};
        if (spl_list_append(ctx, lines, &line, 1)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* ---- One list per variable */

static void merge_runs(const spl_grid_line *from, size_t middle, size_t end, spl_grid_line *to) {
    for (size_t a = 0, b = middle; a < middle || b < end;) {
        *to++ = b == end || (a < middle && from[a].at <= from[b].at) ? from[a++] : from[b++];
    }
}

/* A merge sort, which unlike qsort can be cancelled. */
static spl_status sort_lines(spl_context *ctx, spl_grid_line *lines, size_t count, spl_grid_line *spare) {
    size_t middle = count / 2;
    if (count < 2) {
        return SPL_OK;
    }
    if (sort_lines(ctx, lines, middle, spare) || sort_lines(ctx, lines + middle, count - middle, spare)) {
        return spl_failure(ctx);
    }
    if (lines[middle - 1].at > lines[middle].at) {
        memcpy(spare, lines, count * sizeof *lines);
        merge_runs(spare, middle, count, lines);
    }
    return spl_spend(ctx, 10.0 * (double)count);
}

/* Lines that rounding cannot tell apart become one, where the more certain of them lies. Returns the number of spans.
 */
static size_t fuse_lines(const spl_grid_line *sorted, size_t count, spl_interval domain, spl_grid_line *out) {
    size_t last = 0;
    out[0] = (spl_grid_line){domain.low, 0, -1, -1, false};
    for (size_t i = 0; i < count; i++) {
        const spl_grid_line *line = &sorted[i];
        spl_grid_line *kept = &out[last];
        if (line->at + line->doubt >= domain.high) {
            continue;
        }
        if (line->at - kept->at > line->doubt + kept->doubt) {
            out[++last] = *line;
            continue;
        }
        kept->at = line->doubt < kept->doubt ? line->at : kept->at;
        kept->doubt = fmin(line->doubt, kept->doubt);
        kept->continuity = line->continuity < kept->continuity ? line->continuity : kept->continuity;
        kept->crossed = line->crossed < kept->crossed ? line->crossed : kept->crossed;
        kept->steep &= line->steep;
    }
    out[++last] = (spl_grid_line){domain.high, 0, -1, -1, false};
    return last;
}

static spl_status collect_lines(spl_context *ctx, const spl_composition *self, int variable, spl_list *lines) {
    for (int axis = 0; axis < self->axes; axis++) {
        const spl_argument *argument = &self->arguments[axis];
        const spl_axis *own = &argument->cells.spline.axis[variable];
        bool repeated = axis > 0 && own->knots == self->arguments[axis - 1].cells.spline.axis[variable].knots;
        if (!repeated && add_own_knots(ctx, &argument->cells, variable, lines)) {
            return spl_failure(ctx);
        }
        if (argument->settled || own->degree == 0) {
            continue;
        }
        crossing_search job = {self->outer, argument, axis, variable, NULL};
        if (argument->variable == variable ? add_outer_knots(ctx, self, axis, lines)
                                           : add_crossings(ctx, &job, lines)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

spl_status spl_partition_cut(spl_context *ctx, const spl_composition *self, spl_partition *out) {
    out->variables = self->variables;
    for (int l = 0; l < self->variables; l++) {
        spl_list lines = SPL_LIST_OF(spl_grid_line);
        if (collect_lines(ctx, self, l, &lines)) {
            return spl_failure(ctx);
        }
        out->lines[l] = SPL_NEW(ctx, spl_grid_line, lines.count + 2);
        if (!out->lines[l] || sort_lines(ctx, lines.items, lines.count, out->lines[l])) {
            return spl_failure(ctx);
        }
        spl_interval domain = spl_axis_domain(&self->arguments[0].cells.spline.axis[l]);
        out->spans[l] = fuse_lines(lines.items, lines.count, domain, out->lines[l]);
        spl_list_free(ctx, &lines);
    }
    return SPL_OK;
}
