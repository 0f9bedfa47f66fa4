/* Sliding windows over several axes.
 *
 * The product is the Kronecker product of each axis' windows and of the coordinates' map. The trailing axes and the
 * coordinates go into vector lanes. The leading axes are cut into tiles, whose blossom meshes are built one block of
 * lanes at a time, so that they stay in the cache and the whole mesh never exists. */
#include "algebra/lanes.h"
#include "algebra/product.h"
#include "runtime/parallel.h"

#include <math.h>

enum {
    TILE_OUTPUTS = 1024,
    STRIP_OUTPUTS = 256, /* the lane outputs of one task, */
    STRIP_TERMS = 4096,  /* or fewer, where each has many terms */
    FEWEST_LANE_VECTORS = 6,
};

typedef struct net_product {
    const spl_product_job *job;
    spl_windows plans[SPL_MAX_AXES];
    spl_level levels[SPL_MAX_AXES + 1]; /* the axes, then the coordinates */
    int leading;
    const double *rows[2]; /* each factor with its trailing axes already blossomed */
    size_t row_size[2];
    size_t tile_length[SPL_MAX_AXES], out_stride[SPL_MAX_AXES];
    size_t lane_outputs, strip_length, strips, tiles;
} net_product;

/* A box of outputs on the leading axes, with windows and meshes renumbered from its corner. */
typedef struct tile {
    const net_product *product;
    spl_level levels[SPL_MAX_AXES];
    spl_band bands[2][SPL_MAX_AXES];
    size_t first_point[2][SPL_MAX_AXES], points[2][SPL_MAX_AXES];
    size_t term_counts[SPL_MAX_AXES];
    spl_term *terms[SPL_MAX_AXES]; /* room for the terms of the axes before each */
    double *out;
} tile;

/* Takes the rows of one factor's mesh that some terms use, and renumbers both them and the terms. */
static spl_status cut_mesh(spl_context *ctx, tile *self, int axis, int f, spl_term *terms, size_t term_count) {
    uint32_t low = UINT32_MAX, high = 0;
    for (size_t t = 0; t < term_count; t++) {
        low = terms[t].index[f] < low ? terms[t].index[f] : low;
        high = terms[t].index[f] > high ? terms[t].index[f] : high;
    }
    for (size_t t = 0; t < term_count; t++) {
        terms[t].index[f] -= low;
    }
    spl_band band = spl_band_rows(&self->product->plans[axis].mesh[f], low, (size_t)high + 1);
    size_t *first = SPL_NEW(ctx, size_t, band.rows);
    if (!first) {
        return spl_failure(ctx);
    }
    for (size_t r = 0; r < band.rows; r++) {
        first[r] = band.first[r] - band.first[0];
    }
    self->first_point[f][axis] = band.first[0];
    self->points[f][axis] = band.first[band.rows - 1] - band.first[0] + (size_t)band.width;
    self->levels[axis].size[f] = band.rows;
    self->bands[f][axis] = (spl_band){band.rows, band.width, first, band.weights};
    return SPL_OK;
}

static spl_status cut_axis(spl_context *ctx, tile *self, int axis, size_t begin, size_t count) {
    const spl_bilinear *whole = &self->product->levels[axis].map;
    size_t first_term = whole->starts[begin], term_count = whole->starts[begin + count] - first_term;
    size_t *starts = SPL_NEW(ctx, size_t, count + 1);
    spl_term *terms = starts ? spl_duplicate(ctx, whole->terms + first_term, term_count, sizeof *terms) : NULL;
    if (!terms || cut_mesh(ctx, self, axis, 0, terms, term_count) || cut_mesh(ctx, self, axis, 1, terms, term_count)) {
        return spl_failure(ctx);
    }
    for (size_t j = 0; j <= count; j++) {
        starts[j] = whole->starts[begin + j] - first_term;
    }
    self->levels[axis].map = (spl_bilinear){count, starts, terms};
    self->term_counts[axis] = term_count;
    self->out += begin * self->product->out_stride[axis];
    return SPL_OK;
}

static size_t parts_of(size_t count, size_t length) {
    return (count + length - 1) / length;
}

static spl_status cut_tile(spl_context *ctx, const net_product *product, size_t number, tile *self) {
    self->product = product;
    self->out = product->job->out;
    for (int axis = product->leading - 1; axis >= 0; axis--) {
        size_t count = product->levels[axis].map.count, length = product->tile_length[axis];
        size_t begin = number % parts_of(count, length) * length;
        number /= parts_of(count, length);
        if (cut_axis(ctx, self, axis, begin, count - begin < length ? count - begin : length)) {
            return spl_failure(ctx);
        }
    }
    size_t most = 1;
    for (int axis = 0; axis < product->leading; most *= spl_most_terms(&self->levels[axis++].map)) {
        self->terms[axis] = SPL_NEW(ctx, spl_term, most);
        if (!self->terms[axis]) {
            return spl_failure(ctx);
        }
        self->terms[axis][0] = (spl_term){{0, 0}, 1};
    }
    return SPL_OK;
}

/* Copies one factor's points under the tile into lanes. */
static double *gather(const spl_context *ctx, const tile *self, int f, const spl_lane_block *block, int axis,
                      size_t row, double *out) {
    const net_product *product = self->product;
    size_t points = self->points[f][axis], row_size = product->row_size[f];
    row = row * product->job->factor[f]->axis[axis].count + self->first_point[f][axis];
    if (axis + 1 == product->leading) {
        SPL_DISPATCH(ctx, spl_gather_lanes)(block, f, product->rows[f] + row * row_size, points, row_size, out);
        return out + points * (size_t)(block->vectors * spl_lanes(ctx));
    }
    for (size_t i = 0; i < points; i++) {
        out = gather(ctx, self, f, block, axis + 1, row + i, out);
    }
    return out;
}

static spl_status build_mesh(spl_context *ctx, const tile *self, int f, const spl_lane_block *block,
                             const double **mesh) {
    int width = block->vectors * spl_lanes(ctx), leading = self->product->leading;
    size_t points = 1;
    for (int axis = 0; axis < leading; axis++) {
        points *= self->points[f][axis];
    }
    double *gathered = spl_allocate(ctx, points, width * sizeof(double));
    if (!gathered) {
        return spl_failure(ctx);
    }
    gather(ctx, self, f, block, 0, 0, gathered);
    return spl_bands_apply(ctx, leading, self->points[f], width, self->bands[f], gathered, mesh);
}

static spl_status slide_from(spl_context *ctx, const tile *self, spl_slide *slide, int axis, size_t term_count,
                             double *out) {
    const spl_level *level = &self->levels[axis];
    size_t stride = self->product->out_stride[axis];
    if (axis + 1 == self->product->leading) {
        slide->earlier_count = term_count;
        slide->out = out;
        SPL_DISPATCH(ctx, spl_slide_windows)(slide);
        return spl_spend(ctx, 16.0 * (double)(term_count * self->term_counts[axis]));
    }
    for (size_t j = 0; j < level->map.count; j++) {
        size_t count = spl_expand_terms(self->terms[axis], term_count, level, j, self->terms[axis + 1]);
        if (slide_from(ctx, self, slide, axis + 1, count, out + j * stride)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status multiply_tile(spl_context *ctx, const net_product *product, size_t number, size_t strip) {
    int last = product->leading - 1;
    size_t begin = strip * product->strip_length, end = begin + product->strip_length, block_count = 0;
    spl_lane_block *blocks = NULL;
    tile self = {0};
    if (cut_tile(ctx, product, number, &self) ||
        spl_lay_out_lanes(ctx, product->levels + product->leading, product->job->factor[0]->axes - last, begin,
                          end < product->lane_outputs ? end : product->lane_outputs, &blocks, &block_count)) {
        return spl_failure(ctx);
    }
    spl_slide slide = {
        .earlier = self.terms[last], .level = &self.levels[last], .out_stride = product->out_stride[last]};
    for (slide.block = blocks; slide.block < blocks + block_count; slide.block++) {
        spl_mark mark = spl_take_mark(ctx);
        if (build_mesh(ctx, &self, 0, slide.block, &slide.mesh[0]) ||
            build_mesh(ctx, &self, 1, slide.block, &slide.mesh[1]) ||
            slide_from(ctx, &self, &slide, 0, 1, self.out + begin)) {
            return spl_failure(ctx);
        }
        spl_release(ctx, mark);
    }
    return SPL_OK;
}

static spl_status multiply_tiles(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const net_product *product = data;
    for (size_t i = begin; i < end; i++) {
        if (multiply_tile(ctx, product, i / product->strips, i % product->strips)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static double term_count(const spl_level *level) {
    return (double)level->map.starts[level->map.count];
}

/* The last axis goes into lanes, and more follow until a block is nearly full. */
static void choose_lanes(const spl_context *ctx, net_product *self, int axes) {
    double terms = term_count(&self->levels[axes]);
    self->lane_outputs = self->levels[axes].map.count;
    self->leading = axes;
    do {
        const spl_level *level = &self->levels[--self->leading];
        terms *= term_count(level);
        self->lane_outputs *= level->map.count;
    } while (self->leading > 1 && terms < FEWEST_LANE_VECTORS * spl_lanes(ctx));
    double length = fmin(fmax(STRIP_TERMS * (double)self->lane_outputs / terms, SPL_MAX_LANES), STRIP_OUTPUTS);
    self->strip_length = (size_t)length / SPL_MAX_LANES * SPL_MAX_LANES;
    self->strips = parts_of(self->lane_outputs, self->strip_length);
}

/* Halves the longest side until a tile is small enough. */
static void choose_tiles(net_product *self) {
    size_t stride = self->lane_outputs, *lengths = self->tile_length;
    for (int axis = self->leading - 1; axis >= 0; stride *= lengths[axis--]) {
        lengths[axis] = self->levels[axis].map.count;
        self->out_stride[axis] = stride;
    }
    for (;;) {
        size_t outputs = 1;
        int longest = 0;
        for (int axis = 0; axis < self->leading; outputs *= lengths[axis++]) {
            longest = lengths[axis] > lengths[longest] ? axis : longest;
        }
        if (outputs <= TILE_OUTPUTS) {
            break;
        }
        lengths[longest] = parts_of(lengths[longest], 2);
    }
    self->tiles = 1;
    for (int axis = 0; axis < self->leading; axis++) {
        self->tiles *= parts_of(self->levels[axis].map.count, lengths[axis]);
    }
}

static spl_status blossom_trailing_axes(spl_context *ctx, net_product *self, int f) {
    const spl_tensor *factor = self->job->factor[f];
    spl_band bands[SPL_MAX_AXES] = {0};
    size_t counts[SPL_MAX_AXES] = {0};
    double row_size = factor->dimension;
    for (int axis = 0; axis < factor->axes; axis++) {
        counts[axis] = factor->axis[axis].count;
        if (axis >= self->leading) {
            bands[axis] = self->plans[axis].mesh[f];
            row_size *= (double)bands[axis].rows;
        }
    }
    if (row_size > UINT32_MAX) {
        return spl_admit(ctx, INFINITY, 0);
    }
    self->row_size[f] = (size_t)row_size;
    return spl_bands_apply(ctx, factor->axes, counts, factor->dimension, bands, factor->points, &self->rows[f]);
}

spl_status spl_multiply_nets(spl_context *ctx, const spl_product_job *job) {
    int axes = job->factor[0]->axes;
    spl_mark mark = spl_take_mark(ctx);
    net_product self = {.job = job};
    self.levels[axes] =
        (spl_level){*job->coordinates, {(size_t)job->factor[0]->dimension, (size_t)job->factor[1]->dimension}};
    double terms = term_count(&self.levels[axes]);
    for (int axis = 0; axis < axes; axis++) {
        spl_windows *plan = &self.plans[axis];
        if (spl_plan_windows(ctx, &job->axis[axis], 0, job->axis[axis].break_count - 1, plan)) {
            return spl_failure(ctx);
        }
        self.levels[axis] = (spl_level){plan->windows, {plan->mesh[0].rows, plan->mesh[1].rows}};
        terms *= term_count(&self.levels[axis]);
    }
    choose_lanes(ctx, &self, axes);
    choose_tiles(&self);
    if (spl_admit(ctx, 0, 2 * terms) || blossom_trailing_axes(ctx, &self, 0) || blossom_trailing_axes(ctx, &self, 1) ||
        spl_parallel_for(ctx, self.tiles * self.strips, SPL_TASK_WORK, multiply_tiles, &self)) {
        return spl_failure(ctx);
    }
    for (int axis = 0; axis < axes; axis++) {
        spl_windows_free(ctx, &self.plans[axis]);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
