/* Sums of Bernstein polynomials, with vector lanes across parameters. That takes one pass over the points, where de
 * Casteljau's algorithm takes one per degree, and inside the domain it is as stable: no term is negative. */
#include "simplex/sampler.h"

#include "evaluate/sums.h"

typedef struct sampling {
    spl_context *ctx;
    const spl_sampled_simplex *simplex;
    const spl_terms *terms;
    const spl_simplex *nets;
    const spl_batch *batch;
    spl_vector *powers; /* [degree + 1][corner], of the barycentric coordinates */
    spl_sum *sums;      /* per term */
} sampling;

SPL_INLINE void fill_powers(const sampling *job, const double *at, size_t lanes) {
    const spl_simplex *polynomial = &job->simplex->polynomial;
    size_t variables = (size_t)polynomial->variables, corners = variables + 1;
    spl_vector offset[SPL_MAX_AXES], first = spl_splat(1);
    for (size_t v = 0; v < variables; v++) {
        offset[v] = spl_load_strided(at + v, variables, lanes) - polynomial->domain[v];
    }
    for (size_t j = corners; j-- > 0;) {
        spl_vector coordinate = j > 0 ? spl_splat(0) : first, power = spl_splat(1);
        for (size_t v = 0; j > 0 && v < variables; v++) {
            coordinate += job->simplex->slopes[v][j] * offset[v];
        }
        first -= coordinate;
        for (size_t exponent = 0; exponent <= (size_t)polynomial->degree; exponent++) {
            job->powers[exponent * corners + j] = power;
            power *= coordinate;
        }
    }
}

/* The points that differ only in their last two parts form a row, and share the factors of the others. */
SPL_INLINE void sum_net(spl_form form, const spl_vector *powers, const spl_simplex *net, size_t start, spl_sum *out) {
    int variables = net->variables, row[SPL_MAX_CORNERS] = {net->degree};
    size_t corners = (size_t)variables + 1, width = (size_t)net->dimension;
    const double *point = net->points;
    spl_vector sum[SPL_BLOCK] = {0}, weight = {0};
    do {
        spl_vector shared = spl_splat(1);
        for (int j = 0; j < variables - 1; j++) {
            shared *= powers[row[j] * corners + j];
        }
        for (size_t last = 0, length = (size_t)row[variables - 1]; last <= length; last++, point += width) {
            spl_vector basis =
                shared * powers[(length - last) * corners + corners - 2] * powers[last * corners + corners - 1];
            SPL_UNROLL
            for (int c = 0; c < form.width; c++) {
                sum[c] += basis * point[start + c];
            }
            if (form.rational) {
                weight += basis * point[width - 1];
            }
        }
    } while (spl_index_next(row, variables - 1));
    spl_keep_sum(form, sum, weight, out);
}

SPL_INLINE spl_status sample_block(spl_form form, const sampling *job, size_t begin, size_t lanes, size_t start,
                                   double work) {
    size_t dimension = (size_t)job->simplex->shape.dimension;
    spl_vector origin[SPL_BLOCK];
    for (int c = 0; c < form.width; c++) {
        origin[c] = spl_splat(job->simplex->origin[start + c]);
    }
    for (size_t term = 0; term < job->terms->count; term++) {
        sum_net(form, job->powers, &job->nets[term], start, &job->sums[term]);
        if (spl_spend(job->ctx, work)) {
            return spl_failure(job->ctx);
        }
    }
    spl_finish_sums(form, job->terms, job->sums, origin, dimension, lanes, job->batch->out, begin * dimension + start);
    return spl_spend(job->ctx, SPL_BLOCK * spl_finish_work(job->terms));
}

SPL_INLINE spl_status sample_all(spl_form form, void *data) {
    const sampling *job = data;
    const spl_batch *batch = job->batch;
    size_t variables = (size_t)job->simplex->shape.axes, dimension = (size_t)job->simplex->shape.dimension;
    double work = 8.0 * (double)spl_simplex_point_count(&job->simplex->polynomial);
    for (size_t begin = 0; begin < batch->count; begin += SPL_LANES) {
        size_t lanes = batch->count - begin < SPL_LANES ? batch->count - begin : SPL_LANES;
        fill_powers(job, batch->at + begin * variables, lanes);
        for (size_t start = 0; start < dimension; start = spl_next_block(form, start, dimension)) {
            if (sample_block(form, job, begin, lanes, start, work)) {
                return spl_failure(job->ctx);
            }
        }
    }
    return SPL_OK;
}

spl_status SPL_KERNEL(spl_sample_simplex)(spl_context *ctx, const spl_sampled_simplex *simplex, const spl_terms *terms,
                                          const spl_simplex *nets, const spl_batch *batch) {
    size_t powers = ((size_t)simplex->polynomial.degree + 1) * ((size_t)simplex->polynomial.variables + 1);
    sampling job = {ctx, simplex, terms, nets, batch, SPL_NEW(ctx, spl_vector, powers), NULL};
    job.sums = job.powers ? SPL_NEW(ctx, spl_sum, terms->count) : NULL;
    return job.sums ? spl_run_for_form(sample_all, &simplex->shape, &job) : spl_failure(ctx);
}
