/* Arc length by Gauss-Legendre quadrature on pieces that are halved until their halves agree with them.
 *
 * Agreement alone would miss a cusp or a burst of speed between the nodes. So a piece also has to be tame: its control
 * polygon keeps one direction, and its weights are even. */
#include "query/model.h"
#include "runtime/parallel.h"

#include <float.h>

enum {
    NODES = 10,
    MAX_DEPTH = 240, /* enough to even out the most uneven weights that a model may have */
    MAX_STEPS = 80,
};

typedef struct job {
    spl_query_model model;
    double nodes[NODES], weights[NODES]; /* on [0, 1] */
    double *reached;                     /* [cells + 1]: the length up to each knot */
    size_t parts;
    double *at;
} job;

/* One pass along a cell, which places the divisions from `next` to `end` as it meets them. */
typedef struct walk {
    const job *job;
    double *jet;
    double tolerance;
    double length;
    double before; /* the length of the earlier cells */
    size_t next, end;
} walk;

/* The zeros of the Legendre polynomial, by Newton's method on its recurrence. */
static void make_rule(job *self) {
    for (int i = 0; i < NODES; i++) {
        long double x = cos(M_PI * (i + 0.75) / (NODES + 0.5)), slope = 0;
        for (int step = 0; step < 5; step++) {
            long double value = 1, previous = 0;
            for (int n = 1; n <= NODES; n++) {
                long double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
                previous = value;
                value = next;
            }
            slope = NODES * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }
        self->nodes[i] = (double)((1 - x) / 2);
        self->weights[i] = (double)(1 / ((1 - x * x) * slope * slope));
    }
}

static double speed_at(const walk *self, const spl_patch *piece, double share) {
    double square = 0;
    spl_patch_evaluate(piece, &share, 1, self->jet);
    for (int k = piece->dimension; k < 2 * piece->dimension; k++) {
        square += self->jet[k] * self->jet[k];
    }
    return sqrt(square);
}

/* Pieces are over [0, 1], however short. */
static double length_to(const walk *self, const spl_patch *piece, double share) {
    double sum = 0;
    for (int i = 0; i < NODES; i++) {
        sum += self->job->weights[i] * speed_at(self, piece, share * self->job->nodes[i]);
    }
    return share * sum;
}

static double coordinate(const spl_patch *piece, int point, int k) {
    const double *numbers = piece->points + point * spl_patch_width(piece);
    return piece->rational ? numbers[k] / numbers[piece->dimension] : numbers[k];
}

/* Returns the length of the control polygon. */
static double survey(const spl_patch *piece, bool *tame) {
    int degree = piece->degree[0], width = spl_patch_width(piece);
    double polygon = 0;
    spl_interval weights = SPL_NO_INTERVAL;
    *tame = true;
    for (int i = 0; i < degree; i++) {
        double leg_square = 0, chord_square = 0, along = 0;
        for (int k = 0; k < piece->dimension; k++) {
            double leg = coordinate(piece, i + 1, k) - coordinate(piece, i, k);
            double chord = coordinate(piece, degree, k) - coordinate(piece, 0, k);
            leg_square += leg * leg;
            chord_square += chord * chord;
            along += leg * chord;
        }
        polygon += sqrt(leg_square);
        *tame &= chord_square > 0 && along >= 0.7 * sqrt(leg_square) * sqrt(chord_square);
    }
    for (int i = 0; piece->rational && i <= degree; i++) {
        weights = spl_including(weights, piece->points[i * width + width - 1]);
    }
    *tame &= !(weights.high > 2 * weights.low);
    return polygon;
}

/* The share of a piece at which it has reached a length: Newton's method within a bracket. */
static double share_at(const walk *self, const spl_patch *piece, double length, double wanted) {
    spl_interval bracket = {0, 1};
    double share = spl_clamp(wanted / length, bracket);
    for (int step = 0; step < MAX_STEPS; step++) {
        double excess = length_to(self, piece, share) - wanted;
        *(excess > 0 ? &bracket.high : &bracket.low) = share;
        double next = share - excess / speed_at(self, piece, share);
        if (fabs(excess) <= 2 * DBL_EPSILON * length || spl_width(bracket) <= DBL_EPSILON) {
            break;
        }
        share = next > bracket.low && next < bracket.high ? next : spl_interval_at(bracket, 0.5);
    }
    return share;
}

static double division_length(const job *self, size_t division) {
    return self->reached[self->model.cells.count] * ((double)division / (double)self->parts);
}

static double piece_work(const spl_patch *piece) {
    return NODES * (2.0 * (double)spl_patch_size(piece) + 2.0 * piece->degree[0] * piece->degree[0] + 50);
}

static spl_status accept(spl_context *ctx, walk *self, const spl_patch *piece, spl_interval range, double length) {
    for (; self->next < self->end; self->next++) {
        double wanted = division_length(self->job, self->next) - self->before - self->length;
        if (wanted > length) {
            break;
        }
        self->job->at[self->next] = spl_interval_at(range, share_at(self, piece, length, wanted));
        if (spl_spend(ctx, 4 * piece_work(piece))) {
            return spl_failure(ctx);
        }
    }
    self->length += length;
    return SPL_OK;
}

static spl_status walk_piece(spl_context *ctx, walk *self, spl_patch *piece, spl_interval range, double estimate,
                             int depth) {
    bool tame = false;
    double polygon = survey(piece, &tame);
    if (polygon <= self->tolerance || depth == MAX_DEPTH) {
        return accept(ctx, self, piece, range, spl_lesser(estimate, polygon));
    }
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, spl_patch_size(piece));
    if (!room || spl_spend(ctx, 2 * piece_work(piece))) {
        return spl_failure(ctx);
    }
    spl_patch upper, *halves[2] = {piece, &upper};
    spl_patch_split(piece, 0, 0.5, room, &upper);
    piece->box[0] = upper.box[0] = (spl_interval){0, 1};
    double lengths[2] = {length_to(self, piece, 1), length_to(self, &upper, 1)};
    double ends[3] = {range.low, spl_interval_at(range, 0.5), range.high};
    bool agreed = tame && fabs(lengths[0] + lengths[1] - estimate) <= self->tolerance;
    for (int i = 0; i < 2; i++) {
        spl_interval half = {ends[i], ends[i + 1]};
        if (agreed ? accept(ctx, self, halves[i], half, lengths[i])
                   : walk_piece(ctx, self, halves[i], half, lengths[i], depth + 1)) {
            return spl_failure(ctx);
        }
    }
    spl_release(ctx, mark);
    return SPL_OK;
}

/* Moves the cell to start at zero, so that its rounding is relative to its own size. */
static void move_to_zero(spl_patch *cell) {
    int width = spl_patch_width(cell);
    for (int k = 0; k < cell->dimension; k++) {
        double start = coordinate(cell, 0, k);
        for (double *point = cell->points; point <= cell->points + cell->degree[0] * width; point += width) {
            point[k] -= cell->rational ? start * point[width - 1] : start;
        }
    }
}

static spl_status walk_cell(spl_context *ctx, walk *self, size_t cell) {
    const spl_cells *cells = &self->job->model.cells;
    spl_mark mark = spl_take_mark(ctx);
    double *room = SPL_NEW(ctx, double, cells->size + 2 * (size_t)cells->spline.dimension);
    if (!room) {
        return spl_failure(ctx);
    }
    spl_patch piece;
    bool tame = false;
    spl_cells_extract(cells, cell, room, &piece);
    move_to_zero(&piece);
    spl_interval range = piece.box[0];
    piece.box[0] = (spl_interval){0, 1};
    self->jet = room + cells->size;
    self->tolerance = (4 + piece.degree[0]) * DBL_EPSILON * survey(&piece, &tame);
    if (walk_piece(ctx, self, &piece, range, length_to(self, &piece, 1), 0)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    for (; self->next < self->end; self->next++) {
        self->job->at[self->next] = range.high; /* missed by rounding */
    }
    return SPL_OK;
}

static spl_status measure_cells(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const job *self = data;
    for (size_t cell = begin; cell < end; cell++) {
        walk pass = {.job = self};
        if (walk_cell(ctx, &pass, cell)) {
            return spl_failure(ctx);
        }
        self->reached[cell + 1] = pass.length;
    }
    return SPL_OK;
}

/* The first cell at whose end the curve has reached a length. */
static size_t cell_reaching(const job *self, double length) {
    size_t cell = 0;
    for (size_t left = self->model.cells.count; left > 1; left -= left / 2) {
        cell += self->reached[cell + left / 2] < length ? left / 2 : 0;
    }
    return cell;
}

static spl_status place_divisions(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const job *self = data;
    while (begin < end) {
        size_t cell = cell_reaching(self, division_length(self, begin));
        walk pass = {.job = self, .before = self->reached[cell], .next = begin, .end = begin + 1};
        while (pass.end < end && division_length(self, pass.end) <= self->reached[cell + 1]) {
            pass.end++;
        }
        if (walk_cell(ctx, &pass, cell)) {
            return spl_failure(ctx);
        }
        begin = pass.end;
    }
    return SPL_OK;
}

static spl_status divide(spl_context *ctx, job *self, double work) {
    spl_interval domain = spl_axis_domain(&self->model.cells.spline.axis[0]);
    self->at = SPL_NEW(ctx, double, self->parts + 1);
    if (!self->at) {
        return spl_failure(ctx);
    }
    if (self->reached[self->model.cells.count] == 0) {
        for (size_t i = 0; i < self->parts; i++) {
            self->at[i] = spl_interval_at(domain, (double)i / (double)self->parts);
        }
    } else if (spl_parallel_for(ctx, self->parts, work, place_divisions, self)) {
        return spl_failure(ctx);
    }
    self->at[0] = domain.low;
    self->at[self->parts] = domain.high;
    return SPL_OK;
}

spl_status spl_length(spl_context *ctx, const spl_tensor *spline, size_t parts, spl_arc *out) {
    if (spline->axes != 1) {
        return SPL_REFUSE(ctx, "not_a_curve", "/spline",
                          "length needs a curve, but the spline has %d axes; slice gives the curves on it",
                          spline->axes);
    }
    job self = {.parts = parts};
    if (spl_model_make(ctx, spline, NULL, &self.model)) {
        return spl_failure(ctx);
    }
    size_t count = self.model.cells.count;
    double work = 4 * NODES * (spl_cells_work(&self.model.cells) + 50);
    if (spl_admit(ctx, (double)parts + 1, work * ((double)count + (double)parts))) {
        return spl_failure(ctx);
    }
    make_rule(&self);
    self.reached = SPL_NEW_ZEROED(ctx, double, count + 1);
    if (!self.reached || spl_parallel_for(ctx, count, work, measure_cells, &self)) {
        return spl_failure(ctx);
    }
    long double sum = 0; /* a million cells would cost three digits otherwise */
    for (size_t cell = 1; cell <= count; cell++) {
        sum += self.reached[cell];
        self.reached[cell] = (double)sum;
    }
    if (parts > 0 && divide(ctx, &self, work)) {
        return spl_failure(ctx);
    }
    *out = (spl_arc){self.reached[count] / self.model.scale, self.at};
    return spl_require_finite(ctx, &out->length, 1);
}
