/* Every question about a region is a linear program, with its box scaled to the unit one. */
#include "slice/region.h"

#include "slice/program.h"
#include "spline/patch.h"

#include <math.h>
#include <string.h>

/* Shares of the box that count as nothing. */
#define LEAST_BLUR 2e-14
#define MOST_BLUR 1e-9

double spl_affine_at(const spl_affine *form, int variables, const double *at) {
    double value = form->offset;
    for (int l = 0; l < variables; l++) {
        value += form->slopes[l] * at[l];
    }
    return value;
}

spl_interval spl_affine_range(const spl_affine *form, int variables, const spl_interval *box) {
    spl_interval range = {form->offset, form->offset};
    for (int l = 0; l < variables; l++) {
        double slope = form->slopes[l];
        range.low += slope * (slope > 0 ? box[l].low : box[l].high);
        range.high += slope * (slope > 0 ? box[l].high : box[l].low);
    }
    return range;
}

void spl_region_confine(spl_region *region, const spl_affine *form, spl_interval range) {
    spl_interval values = spl_affine_range(form, region->variables, region->box);
    if (values.low + form->noise < range.low) {
        region->halfspace[region->count++] = (spl_halfspace){form, range.low, -1};
    }
    if (values.high - form->noise > range.high) {
        region->halfspace[region->count++] = (spl_halfspace){form, range.high, 1};
    }
}

static double normalize(double *vector, int variables) {
    double length = 0;
    for (int l = 0; l < variables; l++) {
        length = hypot(length, vector[l]);
    }
    for (int l = 0; length > 0 && l < variables; l++) {
        vector[l] /= length;
    }
    return length;
}

/* side · form on the unit box is side · corner + length · direction · x. Returns the length. */
static double scale_form(const spl_region *region, const spl_affine *form, int side, double *direction,
                         double *corner) {
    *corner = form->offset;
    for (int l = 0; l < region->variables; l++) {
        *corner += form->slopes[l] * region->box[l].low;
        direction[l] = side * form->slopes[l] * (region->box[l].high - region->box[l].low);
    }
    return normalize(direction, region->variables);
}

/* Returns how far rounding may have moved a row. */
static double make_program(const spl_region *region, spl_program *out) {
    int sides = 2 * region->variables;
    double blur = 0;
    out->variables = region->variables;
    out->rows = sides + region->count;
    for (int i = 0; i < sides; i++) {
        memset(out->normal[i], 0, sizeof out->normal[i]);
        out->normal[i][i / 2] = i % 2 ? 1 : -1;
        out->bound[i] = i % 2;
    }
    for (int i = 0; i < region->count; i++) {
        const spl_halfspace *halfspace = &region->halfspace[i];
        double corner = 0;
        double length = scale_form(region, halfspace->form, halfspace->side, out->normal[sides + i], &corner);
        out->bound[sides + i] = fmax(halfspace->side * (halfspace->level - corner) / length, -2.0 * sides);
        blur = fmax(blur, halfspace->form->noise / length);
    }
    return fmin(LEAST_BLUR + blur, MOST_BLUR);
}

bool spl_region_is_empty(const spl_region *region) {
    if (region->count == 0) {
        return false;
    }
    spl_program program;
    double blur = make_program(region, &program);
    for (int i = 0; i < program.rows; i++) {
        program.bound[i] -= blur;
    }
    return spl_program_maximize(&program, program.normal[program.rows - 1]) == -INFINITY;
}

spl_interval spl_region_extent(const spl_region *region, const spl_affine *form) {
    if (region->count == 0) {
        return spl_affine_range(form, region->variables, region->box);
    }
    spl_program program;
    double blur = make_program(region, &program), ends[2];
    for (int side = -1; side <= 1; side += 2) {
        double direction[SPL_MAX_AXES], corner = 0, length = scale_form(region, form, side, direction, &corner);
        /* It errs inward, so that rounding reaches no further span. */
        ends[side > 0] = corner + side * length * (spl_program_maximize(&program, direction) - blur / 2);
    }
    return (spl_interval){ends[0], ends[1]};
}

/* ---- As a polytope */

/* Lists the rows that bind. Of two equal ones the box's stays, since it is exact. */
static int binding_rows(spl_program *program, double blur, int *rows) {
    int count = 0;
    for (int i = program->rows - 1; i >= 0; i--) {
        double bound = program->bound[i];
        program->bound[i] = bound + 1;
        if (spl_program_maximize(program, program->normal[i]) > bound + blur) {
            program->bound[i] = bound;
            memmove(rows + 1, rows, (size_t)count++ * sizeof *rows);
            rows[0] = i;
        }
    }
    return count;
}

/* Counter-clockwise from straight down, so that a box starts at its lowest corner. */
static double turn_of(const double *normal) {
    double angle = atan2(normal[0], -normal[1]);
    return angle < 0 ? angle + 2 * M_PI : angle;
}

static void sort_by_turn(const spl_program *program, int *rows, int count) {
    for (int i = 1; i < count; i++) {
        int row = rows[i], j = i;
        for (; j > 0 && turn_of(program->normal[rows[j - 1]]) > turn_of(program->normal[row]); j--) {
            rows[j] = rows[j - 1];
        }
        rows[j] = row;
    }
}

/* A row of the program in the region's own units, as (a, b) with the largest |a| near 1. */
static void write_row(const spl_region *region, int row, double *out) {
    int variables = region->variables;
    if (row < 2 * variables) {
        memset(out, 0, (size_t)variables * sizeof *out);
        out[row / 2] = row % 2 ? 1 : -1;
        out[variables] = row % 2 ? region->box[row / 2].high : 0 - region->box[row / 2].low;
        return;
    }
    const spl_halfspace *halfspace = &region->halfspace[row - 2 * variables];
    double largest = 0;
    for (int l = 0; l < variables; l++) {
        largest = fmax(largest, fabs(halfspace->form->slopes[l]));
    }
    for (int l = 0; l <= variables; l++) {
        double entry = l < variables ? halfspace->form->slopes[l] : halfspace->level - halfspace->form->offset;
        out[l] = 0 + ldexp(halfspace->side * entry, -ilogb(largest));
    }
}

static double snap(spl_interval range, double at, double blur) {
    double share = spl_interval_share(range, at);
    if (share <= blur || share >= 1 - blur) {
        return share <= blur ? range.low : range.high;
    }
    return 0 + at;
}

/* Where two lines meet. Long double keeps a vertex on both even far from the origin. */
static void meet(const double *a, const double *b, const spl_interval *box, double blur, double *vertex) {
    long double determinant = (long double)a[0] * b[1] - (long double)a[1] * b[0];
    vertex[0] = snap(box[0], (double)(((long double)a[2] * b[1] - (long double)a[1] * b[2]) / determinant), blur / 2);
    vertex[1] = snap(box[1], (double)(((long double)a[0] * b[2] - (long double)a[2] * b[0]) / determinant), blur / 2);
}

static void bound_polygon(const spl_region *region, const double *rows, size_t count, double blur, double *vertices,
                          spl_interval *box) {
    box[0] = box[1] = (spl_interval){INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        double *vertex = vertices + 2 * i;
        meet(rows + 3 * ((i + count - 1) % count), rows + 3 * i, region->box, blur, vertex);
        for (int l = 0; l < 2; l++) {
            box[l] = (spl_interval){fmin(box[l].low, vertex[l]), fmax(box[l].high, vertex[l])};
        }
    }
}

static void bound_interval(const double *rows, size_t count, double *vertices, spl_interval *box) {
    for (size_t i = 0; i < count; i++) {
        vertices[rows[2 * i] > 0] = 0 + rows[2 * i + 1] / rows[2 * i];
    }
    *box = (spl_interval){vertices[0], vertices[1]};
}

static void bound_solid(const spl_region *region, const spl_program *program, double blur, spl_interval *box) {
    for (int l = 0; l < region->variables; l++) {
        spl_interval whole = region->box[l];
        double low = spl_interval_at(whole, -spl_program_maximize(program, program->normal[2 * l]));
        double high = spl_interval_at(whole, spl_program_maximize(program, program->normal[2 * l + 1]));
        box[l] = (spl_interval){snap(whole, low, blur / 2), snap(whole, high, blur / 2)};
    }
}

spl_status spl_region_polytope(spl_context *ctx, const spl_region *region, spl_polytope *out) {
    spl_program program;
    int variables = region->variables, binding[SPL_PROGRAM_ROWS];
    double blur = make_program(region, &program);
    size_t count = (size_t)binding_rows(&program, blur, binding), length = (size_t)variables + 1;
    size_t vertex_count = variables <= 2 ? count : 0;
    double *rows = SPL_NEW(ctx, double, count *length), *vertices = SPL_NEW(ctx, double, 2 * vertex_count);
    spl_interval *box = SPL_NEW(ctx, spl_interval, variables);
    if (!rows || !vertices || !box || spl_spend(ctx, spl_region_work(region))) {
        return spl_failure(ctx);
    }
    if (variables == 2) {
        sort_by_turn(&program, binding, (int)count);
    }
    for (size_t i = 0; i < count; i++) {
        write_row(region, binding[i], rows + i * length);
    }
    if (variables == 1) {
        bound_interval(rows, count, vertices, box);
    } else if (variables == 2) {
        bound_polygon(region, rows, count, blur, vertices, box);
    } else {
        bound_solid(region, &program, blur, box);
    }
    for (size_t i = 0; i < count; i++) {
        rows[i * length + (size_t)variables] /= normalize(rows + i * length, variables);
    }
    *out = (spl_polytope){variables, count, rows, vertex_count, vertex_count ? vertices : NULL, box};
    return SPL_OK;
}

bool spl_polytope_has_volume(const spl_polytope *polytope) {
    bool wide = true;
    for (int l = 0; l < polytope->variables; l++) {
        wide &= polytope->box[l].low < polytope->box[l].high;
    }
    return wide;
}
