/* Banded least squares by Givens rotations, one axis at a time. However ill-conditioned the basis is, the residual
 * stays at rounding, and so does the error of the spline's values. */
#include "compose/assemble.h"
#include "runtime/parallel.h"

#include <math.h>

enum {
    BLOCK_NUMBERS = 192, /* right-hand sides that share one factorisation */
    SECTION_ROWS = 1024, /* at least, so that a long curve is solved in the cache, and by several threads */
};

/* Where a run of rows starts that shares no unknown with those before it. */
typedef struct section {
    size_t row, unknown;
} section;

/* Solves along the first axis and makes it the last, so that after all axes the order is back. */
typedef struct pass {
    const spl_equations *equations;
    const section *sections; /* and one for the end */
    size_t section_count;
    size_t dimension;
    size_t columns, block; /* points in one row of `in`, and in one task */
    const double *in;      /* [rows][columns][dimension] */
    double *out;           /* [columns][unknowns][dimension] */
} pass;

/* Each row has `width` entries from its diagonal on, and then `sides` right-hand sides. */
typedef struct triangle {
    size_t width, sides;
    double *rows;
} triangle;

static void rotate(double *restrict kept, double *restrict row, size_t length) {
    double radius = sqrt(kept[0] * kept[0] + row[0] * row[0]), cosine = kept[0] / radius, sine = row[0] / radius;
    for (size_t i = 0; i < length; i++) {
        double upper = kept[i];
        kept[i] = cosine * upper + sine * row[i];
        row[i] = cosine * row[i] - sine * upper;
    }
}

/* Rotates an equation, whose first entry belongs to unknown `first`, into the triangle. */
static void absorb(const triangle *self, size_t first, size_t unknowns, double *row) {
    const double negligible = 1e-100;
    size_t length = self->width + self->sides;
    for (size_t j = first; j < first + self->width && j < unknowns; j++) {
        double *kept = self->rows + j * length;
        if (fabs(row[0]) > negligible) {
            if (kept[0] == 0) {
                memcpy(kept, row, length * sizeof *row);
                return;
            }
            rotate(kept, row, length);
        }
        memmove(row, row + 1, (self->width - 1) * sizeof *row);
        row[self->width - 1] = 0;
    }
}

static void substitute_back(const triangle *self, size_t j, size_t unknowns) {
    size_t length = self->width + self->sides;
    const double *entries = self->rows + j * length;
    double *restrict sides = self->rows + j * length + self->width;
    for (size_t k = 1; k < self->width && j + k < unknowns; k++) {
        const double *restrict solved = entries + k * length + self->width;
        for (size_t i = 0; entries[k] != 0 && i < self->sides; i++) {
            sides[i] -= entries[k] * solved[i];
        }
    }
    for (size_t i = 0; entries[0] != 1 && i < self->sides; i++) {
        sides[i] /= entries[0];
    }
}

static spl_status solve_columns(spl_context *ctx, const pass *job, const section *part, size_t begin, size_t end) {
    const spl_band *band = &job->equations->band;
    size_t unknowns = part[1].unknown - part->unknown, dimension = job->dimension;
    triangle self = {.width = (size_t)band->width, .sides = (end - begin) * dimension};
    size_t length = self.width + self.sides;
    double *row = SPL_NEW(ctx, double, length);
    self.rows = spl_allocate_zeroed(ctx, unknowns, length * sizeof(double));
    if (!row || !self.rows) {
        return spl_failure(ctx);
    }
    for (size_t r = part->row; r < part[1].row; r++) {
        const double *sides = job->in + (r * job->columns + begin) * dimension;
        double factor = job->equations->importance ? job->equations->importance[r] : 1;
        for (size_t k = 0; k < self.width; k++) {
            row[k] = factor * band->weights[r * self.width + k];
        }
        for (size_t i = 0; i < self.sides; i++) {
            row[self.width + i] = factor * sides[i];
        }
        absorb(&self, band->first[r] - part->unknown, unknowns, row);
        if (spl_spend(ctx, 4.0 * (double)(length * self.width))) {
            return spl_failure(ctx);
        }
    }
    for (size_t j = unknowns; j-- > 0;) {
        substitute_back(&self, j, unknowns);
        const double *solved = self.rows + j * length + self.width;
        for (size_t column = begin; column < end; column++) {
            for (size_t c = 0; c < dimension; c++) {
                job->out[(column * job->equations->unknowns + part->unknown + j) * dimension + c] = *solved++;
            }
        }
        if (spl_spend(ctx, (double)(length * self.width))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status solve_blocks(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const pass *job = data;
    for (size_t block = begin; block < end; block++) {
        spl_mark mark = spl_take_mark(ctx);
        size_t first = block / job->section_count * job->block,
               last = job->columns - first > job->block ? first + job->block : job->columns;
        if (solve_columns(ctx, job, &job->sections[block % job->section_count], first, last)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

static spl_status find_sections(spl_context *ctx, pass *job) {
    const spl_band *band = &job->equations->band;
    section *sections = SPL_NEW(ctx, section, band->rows / SECTION_ROWS + 2), *last = sections;
    if (!sections) {
        return spl_failure(ctx);
    }
    *last = (section){0, 0};
    for (size_t r = 0, used = 0; r < band->rows; r++) {
        if (r >= last->row + SECTION_ROWS && band->first[r] >= used) {
            *++last = (section){r, band->first[r]};
        }
        size_t reach = (size_t)band->width;
        while (reach > 1 && band->weights[r * (size_t)band->width + reach - 1] == 0) {
            reach--;
        }
        used = band->first[r] + reach > used ? band->first[r] + reach : used;
    }
    *++last = (section){band->rows, job->equations->unknowns};
    job->sections = sections;
    job->section_count = (size_t)(last - sections);
    return SPL_OK;
}

static spl_status run_pass(spl_context *ctx, pass *job) {
    if (find_sections(ctx, job)) {
        return spl_failure(ctx);
    }
    const spl_band *band = &job->equations->band;
    size_t blocks = (job->columns + job->block - 1) / job->block;
    double work = 4.0 * (double)band->rows * band->width * (double)(job->columns * job->dimension + 8 * blocks);
    blocks *= job->section_count;
    return spl_parallel_for(ctx, blocks, work / (double)blocks, solve_blocks, job);
}

spl_status spl_bands_solve(spl_context *ctx, int axes, const spl_equations *equations, int dimension, const double *in,
                           const double **out) {
    size_t points = 1, unknowns = 1;
    for (int l = 0; l < axes; l++) {
        points *= equations[l].band.rows;
        unknowns *= equations[l].unknowns;
    }
    double *solution = spl_allocate(ctx, unknowns, dimension * sizeof(double)), *between[2] = {0};
    spl_mark mark = spl_take_mark(ctx);
    for (int l = 0; l < axes; l++) {
        const spl_band *band = &equations[l].band;
        pass job = {.equations = &equations[l],
                    .dimension = (size_t)dimension,
                    .columns = points / band->rows,
                    .block = BLOCK_NUMBERS / (size_t)dimension + 1,
                    .in = in};
        points = job.columns * equations[l].unknowns;
        if (l < 2 && l + 1 < axes) {
            between[l] = spl_allocate(ctx, points, dimension * sizeof(double));
        }
        job.out = l + 1 < axes ? between[l % 2] : solution;
        if (!job.out || run_pass(ctx, &job)) {
            return spl_failure(ctx);
        }
        in = job.out;
    }
    spl_release(ctx, mark);
    *out = solution;
    return SPL_OK;
}

spl_status spl_band_values(spl_context *ctx, const spl_axis *axis, spl_numbers at, spl_band *out) {
    size_t degree = (size_t)axis->degree;
    double *arguments = SPL_NEW(ctx, double, at.count *degree);
    if (!arguments || spl_band_allocate(ctx, at.count, axis->degree + 1, out)) {
        return spl_failure(ctx);
    }
    for (size_t r = 0; r < at.count; r++) {
        for (size_t j = 0; j < degree; j++) {
            arguments[r * degree + j] = at.values[r];
        }
        out->first[r] = spl_axis_span(axis, at.values[r]) - degree;
    }
    return spl_band_blossoms(ctx, axis, arguments, degree, out);
}
