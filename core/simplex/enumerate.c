/* Composition by blossoms: Mann, Algorithms from Blossoms, §6 to §9. A point of the result is a weighted sum of the
 * outer blossom at those multisets of inner points whose indices add up to its own. */
#include "simplex/blossom.h"
#include "simplex/composition.h"

#include <math.h>

/* What an inner point, or a multiset of them, brings to a sum. */
typedef struct shares {
    double *factors;
    int *indices; /* [][inner variables + 1] */
} shares;

typedef struct enumeration {
    const spl_simplex *outer, *inner;
    spl_basis basis;
    spl_lattice lattice; /* of the result */
    size_t count;        /* of inner points */
    shares points;
    size_t *order;  /* the inner points: the pivots, then the clouds of the walk */
    size_t pivots;  /* the corners of the outer net's domain, in the optimal algorithm */
    shares corners; /* per degree, and per point of such a net: the multiset of pivots that it stands for */
    double *sums;
} enumeration;

double spl_enumeration_work(const spl_simplex *outer, const spl_simplex *inner, spl_compose_algorithm algorithm) {
    int variables = outer->variables;
    double points = (double)spl_simplex_point_count(inner), multisets = 1;
    for (int i = 1; i <= outer->degree; i++) {
        multisets *= (points + i - 1) / i;
    }
    double step = spl_combination_work(variables, (size_t)outer->dimension, false);
    double share = (outer->degree + 2.0) * (inner->variables + 1) + outer->dimension + 20;
    if (algorithm == SPL_COMPOSE_OPTIMAL) {
        double converting = 2 * spl_goldman_combinations(variables, outer->degree) * step;
        double pivoting = 2 * (variables + 3) * spl_frame_work(variables);
        return pivoting + converting + (multisets + spl_net_count(variables + 1, outer->degree)) * (step + share);
    }
    /* The recursive order saves about half of the steps. */
    double steps = spl_walk_combinations(variables, outer->degree, points);
    return steps * step / (algorithm == SPL_COMPOSE_RECURSIVE ? 2 : 1) + multisets * share;
}

static spl_status allocate_shares(spl_context *ctx, size_t count, int variables, shares *out) {
    out->factors = SPL_NEW(ctx, double, count);
    out->indices = out->factors ? spl_allocate_zeroed(ctx, count, ((size_t)variables + 1) * sizeof(int)) : NULL;
    return out->indices ? SPL_OK : spl_failure(ctx);
}

static void include_point(const enumeration *job, size_t point, double *factor, int *index) {
    size_t parts = (size_t)job->inner->variables + 1;
    *factor *= job->points.factors[point];
    for (size_t j = 1; j < parts; j++) {
        index[j] += job->points.indices[point * parts + j];
    }
}

static void add_to_sums(void *data, const spl_stop *stop) {
    const enumeration *job = data;
    double factor = stop->orderings;
    int index[SPL_MAX_CORNERS] = {0}, left = job->outer->degree - stop->depth;
    for (int i = 0; i < stop->depth; i++) {
        include_point(job, job->order[job->pivots + stop->path[i]], &factor, index);
    }
    size_t width = job->basis.width, parts = (size_t)job->inner->variables + 1;
    size_t first = left > 0 ? (size_t)spl_net_count(job->outer->variables + 1, left - 1) : 0;
    for (size_t i = 0, count = spl_lattice_count(&job->basis.lattice, left); i < count; i++) {
        size_t rank = spl_lattice_rank_of_sum(&job->lattice, index, job->corners.indices + (first + i) * parts);
        double share = factor * job->corners.factors[first + i];
        for (size_t c = 0; c < width; c++) {
            job->sums[rank * width + c] += share * stop->points[i * width + c];
        }
    }
}

static spl_status list_points(spl_context *ctx, enumeration *job) {
    const spl_simplex *inner = job->inner;
    size_t parts = (size_t)inner->variables + 1;
    job->points.factors = spl_multinomials(ctx, inner->variables, inner->degree);
    job->points.indices = job->points.factors ? SPL_NEW(ctx, int, job->count *parts) : NULL;
    job->order = job->points.indices ? SPL_NEW(ctx, size_t, job->count) : NULL;
    if (!job->order) {
        return spl_failure(ctx);
    }
    int index[SPL_MAX_CORNERS] = {inner->degree};
    for (size_t i = 0; i < job->count; i++, spl_index_next(index, inner->variables)) {
        job->points.factors[i] *= inner->weights ? inner->weights[i] : 1;
        memcpy(job->points.indices + i * parts, index, parts * sizeof(int));
        job->order[i] = i;
    }
    return SPL_OK;
}

/* Without pivots there is only the empty multiset. */
static spl_status list_corners(spl_context *ctx, enumeration *job) {
    int variables = job->outer->variables, highest = job->pivots > 0 ? job->outer->degree : 0;
    size_t parts = (size_t)job->inner->variables + 1, entry = 0;
    if (allocate_shares(ctx, (size_t)spl_net_count(variables + 1, highest), job->inner->variables, &job->corners)) {
        return spl_failure(ctx);
    }
    for (int degree = 0; degree <= highest; degree++) {
        int index[SPL_MAX_CORNERS] = {degree};
        do {
            double *factor = &job->corners.factors[entry];
            *factor = 1;
            for (int j = 0, placed = job->outer->degree - degree; j <= variables; j++) {
                for (int repeat = 1; repeat <= index[j]; repeat++) {
                    *factor = *factor * ++placed / repeat;
                    include_point(job, job->order[j], factor, job->corners.indices + entry * parts);
                }
            }
            entry++;
            if (spl_spend(ctx, degree * ((double)parts + 8))) {
                return spl_failure(ctx);
            }
        } while (spl_index_next(index, variables));
    }
    return SPL_OK;
}

/* ---- The optimal algorithm's change of basis */

/* Brings to order[place] the point, of those from there on, whose row is longest. */
static const double *bring_longest(const enumeration *job, const double *rows, size_t place) {
    size_t corners = (size_t)job->outer->variables + 1, best = place, *order = job->order;
    double longest = 0;
    for (size_t i = place; i < job->count; i++) {
        double length = spl_sum_of_products(rows + order[i] * corners, rows + order[i] * corners, corners);
        best = length > longest ? i : best;
        longest = fmax(length, longest);
    }
    size_t point = order[best];
    order[best] = order[place];
    order[place] = point;
    return rows + point * corners;
}

/* Puts a wide simplex of inner points first: each is the farthest from the flat of those before. `rows` has their
 * barycentric coordinates, which makes that independent of units, and is used up. */
static spl_status choose_pivots(spl_context *ctx, const enumeration *job, double *rows) {
    size_t corners = (size_t)job->outer->variables + 1;
    for (size_t place = 0; place < corners; place++) {
        const double *pivot = bring_longest(job, rows, place);
        double length = spl_sum_of_products(pivot, pivot, corners);
        for (size_t i = place + 1; length > 0 && i < job->count; i++) {
            double *row = rows + job->order[i] * corners;
            double share = place == 0 ? 1 : spl_sum_of_products(row, pivot, corners) / length;
            for (size_t j = 0; j < corners; j++) {
                row[j] -= share * pivot[j];
            }
        }
        if (spl_spend(ctx, 4.0 * (double)(job->count * corners))) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* The most that a whole evaluation at such arguments magnifies errors. */
static double evaluation_growth(const enumeration *job, const double *arguments, size_t count) {
    int variables = job->outer->variables;
    double largest = 1;
    for (size_t i = 0; i < count; i++) {
        largest = fmax(largest, spl_magnification(arguments + i * ((size_t)variables + 1), variables));
    }
    return pow(largest, job->outer->degree);
}

static double *points_in_order(spl_context *ctx, const enumeration *job) {
    size_t dimension = (size_t)job->inner->dimension;
    double *points = SPL_NEW(ctx, double, job->count *dimension);
    for (size_t i = 0; points && i < job->count; i++) {
        memcpy(points + i * dimension, job->inner->points + job->order[i] * dimension, dimension * sizeof(double));
    }
    return points;
}

/* If it is stable, makes the pivots the net's domain, and leaves the walk with the other points. */
static spl_status change_basis(spl_context *ctx, enumeration *job, double growth, const double **net, spl_walk *walk) {
    int variables = job->outer->variables;
    size_t corners = (size_t)variables + 1, size = spl_simplex_size(job->outer);
    double *rows = spl_duplicate(ctx, walk->arguments, job->count, corners * sizeof(double));
    double allowed = growth * evaluation_growth(job, walk->arguments, job->count), converting = 1;
    const double *points = !rows || choose_pivots(ctx, job, rows) ? NULL : points_in_order(ctx, job);
    if (!points) {
        return spl_failure(ctx);
    }
    spl_frame frame;
    if (!spl_frame_of_corners(variables, points, &frame)) {
        return SPL_OK;
    }
    const double *arguments = spl_barycentric(ctx, variables, points, points, job->count);
    double *converted = arguments ? SPL_NEW(ctx, double, size) : NULL;
    if (!converted) {
        return spl_failure(ctx);
    }
    double evaluating = evaluation_growth(job, arguments, job->count);
    spl_simplex target = {variables, job->outer->degree, .domain = points};
    if (evaluating <= allowed && spl_goldman(ctx, &job->basis, *net, &target, converted, &converting)) {
        return spl_failure(ctx);
    }
    if (evaluating * converting <= allowed && isfinite(allowed)) {
        *net = converted;
        job->pivots = corners;
        walk->order = SPL_WALK_PREFIXES;
        walk->clouds -= corners;
        walk->arguments = arguments + corners * corners;
    }
    return SPL_OK;
}

/* ---- Running */

static spl_status admit(spl_context *ctx, const enumeration *job, spl_compose_algorithm algorithm) {
    double work = spl_enumeration_work(job->outer, job->inner, algorithm);
    if (work > SPL_MOST_ENUMERATION_WORK) {
        return SPL_FAIL(ctx, SPL_TOO_MUCH_WORK, "work_too_large", "/algorithm",
                        "enumerating every %d of the %zu inner points would take over %.0g multiply-adds; without "
                        "\"algorithm\" the work is polynomial",
                        job->outer->degree, job->count, SPL_MOST_ENUMERATION_WORK);
    }
    return spl_admit(ctx, 0, work);
}

static spl_status enumerate(spl_context *ctx, enumeration *job, double growth, spl_compose_algorithm *algorithm) {
    const double *net = job->outer->points;
    spl_walk walk = {*algorithm == SPL_COMPOSE_DEROSE1993 ? SPL_WALK_LEXICOGRAPHIC : SPL_WALK_RECURSIVE, job->count,
                     .repeating = true, add_to_sums, job};
    walk.arguments = spl_blossom_arguments(ctx, &job->basis, job->inner->points, job->count);
    bool optimal = *algorithm == SPL_COMPOSE_OPTIMAL;
    if (!walk.arguments || list_points(ctx, job) ||
        (optimal && job->count > (size_t)job->outer->variables && change_basis(ctx, job, growth, &net, &walk))) {
        return spl_failure(ctx);
    }
    if (optimal && job->pivots == 0) {
        *algorithm = SPL_COMPOSE_RECURSIVE;
        for (size_t i = 0; i < job->count; i++) {
            job->order[i] = i;
        }
    }
    return admit(ctx, job, *algorithm) || list_corners(ctx, job) ? spl_failure(ctx)
                                                                 : spl_blossom_walk(ctx, &job->basis, net, &walk);
}

spl_status spl_compose_by_blossoms(spl_context *ctx, const spl_simplex *outer, const spl_simplex *inner, double growth,
                                   spl_compose_stats *stats, spl_simplex *out) {
    spl_simplex result = {inner->variables, outer->degree * inner->degree, outer->dimension, .domain = inner->domain};
    enumeration job = {outer, inner, .count = spl_simplex_point_count(inner)};
    size_t size = spl_simplex_size(&result), width = (size_t)result.dimension;
    result.points = job.sums = admit(ctx, &job, stats->algorithm) ? NULL : SPL_NEW_ZEROED(ctx, double, size);
    spl_mark mark = spl_take_mark(ctx);
    const double *multinomials = job.sums ? spl_multinomials(ctx, result.variables, result.degree) : NULL;
    if (!multinomials || spl_basis_of(ctx, outer, &job.basis) ||
        spl_lattice_ranks(ctx, result.variables, result.degree, &job.lattice) ||
        enumerate(ctx, &job, growth, &stats->algorithm)) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < size; i++) {
        job.sums[i] /= multinomials[i / width];
    }
    spl_release(ctx, mark);
    stats->affine_combinations = job.basis.combinations;
    *out = result;
    return SPL_OK;
}
