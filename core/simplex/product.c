/* Products of Bézier simplices. With each point scaled by its multinomial coefficient, a product is a convolution. */
#include "simplex/polynomial.h"

/* Each term of the bilinear map has a lane of its own. */
typedef struct convolution {
    spl_lattice lattice; /* of the product */
    const spl_bilinear *coordinates;
    size_t lanes;
    double *sums; /* [point][lanes] */
} convolution;

/* [point][lanes]: the coordinate that each term takes from factor `side`, scaled. NULL means failure. */
static double *spread(spl_context *ctx, const convolution *job, const spl_simplex *factor, int side) {
    size_t count = spl_simplex_point_count(factor), terms = job->coordinates->starts[job->coordinates->count];
    const double *multinomials = spl_multinomials(ctx, factor->variables, factor->degree);
    double *lanes = multinomials ? spl_allocate_zeroed(ctx, count, job->lanes * sizeof(double)) : NULL;
    for (size_t i = 0; lanes && i < count; i++) {
        const double *point = factor->points + i * (size_t)factor->dimension;
        for (size_t t = 0; t < terms; t++) {
            lanes[i * job->lanes + t] = multinomials[i] * point[job->coordinates->terms[t].index[side]];
        }
        if (spl_spend(ctx, 2.0 * (double)terms)) {
            return NULL;
        }
    }
    return lanes;
}

/* Adds one point times a whole net. The points that differ only in their last two parts form a row, which lands on
 * consecutive points of the product. */
static spl_status add_multiple(spl_context *ctx, const convolution *job, const int *index, const double *point,
                               int degree, const double *net) {
    int variables = job->lattice.variables, row[SPL_MAX_CORNERS] = {degree};
    size_t lanes = job->lanes;
    do {
        double *sums = job->sums + spl_lattice_rank_of_sum(&job->lattice, index, row) * lanes;
        size_t size = ((size_t)row[variables - 1] + 1) * lanes;
        for (size_t lane = 0; lane < lanes; lane += SPL_LANES) {
            spl_vector factor = spl_load(point + lane);
            for (size_t i = lane; i < size; i += lanes) {
                spl_store(sums + i, spl_load(sums + i) + factor * spl_load(net + i));
            }
        }
        net += size;
        if (spl_spend(ctx, (double)size + 4 * variables)) {
            return spl_failure(ctx);
        }
    } while (spl_index_next(row, variables - 1));
    return SPL_OK;
}

static spl_status collect(spl_context *ctx, const convolution *job, double *out) {
    const spl_bilinear *map = job->coordinates;
    const double *multinomials = spl_multinomials(ctx, job->lattice.variables, job->lattice.degree);
    if (!multinomials) {
        return spl_failure(ctx);
    }
    for (size_t i = 0, count = spl_lattice_count(&job->lattice, job->lattice.degree); i < count; i++) {
        for (size_t c = 0; c < map->count; c++) {
            double sum = 0;
            for (size_t t = map->starts[c]; t < map->starts[c + 1]; t++) {
                sum += map->terms[t].weight * job->sums[i * job->lanes + t];
            }
            *out++ = sum / multinomials[i];
        }
        if (spl_spend(ctx, 4.0 * (double)job->lanes)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status convolve(spl_context *ctx, convolution *job, const spl_simplex *const *factors) {
    int large = factors[1]->degree > factors[0]->degree, small = !large; /* the larger one has the longer rows */
    size_t count = spl_lattice_count(&job->lattice, job->lattice.degree);
    const double *point = spread(ctx, job, factors[small], small);
    const double *net = point ? spread(ctx, job, factors[large], large) : NULL;
    job->sums = net ? spl_allocate_zeroed(ctx, count, job->lanes * sizeof(double)) : NULL;
    if (!job->sums) {
        return spl_failure(ctx);
    }
    int index[SPL_MAX_CORNERS] = {factors[small]->degree};
    do {
        if (add_multiple(ctx, job, index, point, factors[large]->degree, net)) {
            return spl_failure(ctx);
        }
        point += job->lanes;
    } while (spl_index_next(index, job->lattice.variables));
    return SPL_OK;
}

spl_status spl_polynomial_product(spl_context *ctx, const spl_simplex *a, const spl_simplex *b,
                                  const spl_bilinear *coordinates, spl_simplex *out) {
    size_t terms = coordinates->starts[coordinates->count];
    convolution job = {.coordinates = coordinates, .lanes = (terms + SPL_LANES - 1) / SPL_LANES * SPL_LANES};
    spl_simplex result = {a->variables, a->degree + b->degree, (int)coordinates->count, .domain = a->domain};
    double pairs = (double)spl_simplex_point_count(a) * (double)spl_simplex_point_count(b);
    if (spl_simplex_admit(ctx, a->variables, result.degree, result.dimension, pairs * (double)(terms + 4))) {
        return spl_failure(ctx);
    }
    double *points = SPL_NEW(ctx, double, spl_simplex_size(&result));
    spl_mark mark = spl_take_mark(ctx);
    if (!points || spl_lattice_ranks(ctx, a->variables, result.degree, &job.lattice) ||
        convolve(ctx, &job, (const spl_simplex *[]){a, b}) || collect(ctx, &job, points)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    result.points = points;
    *out = result;
    return SPL_OK;
}
