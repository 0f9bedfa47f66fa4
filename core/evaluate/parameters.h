/* The parameters of an evaluation, be they a list or a grid, and their test against the domain. */
#ifndef SPL_EVALUATE_PARAMETERS_H
#define SPL_EVALUATE_PARAMETERS_H

#include "evaluate/sampler.h"
#include "runtime/simd.h"

typedef struct spl_parameters {
    const spl_sampler *sampler;
    bool extrapolate;
    const double *at;               /* NULL for a grid */
    spl_numbers grid[SPL_MAX_AXES]; /* with every value given */
    bool checked;                   /* a grid on a domain that is a box is checked once, axis by axis */
} spl_parameters;

/* How many parameters the options ask for, as a double that cannot overflow. */
double spl_parameters_count(const spl_evaluate_options *options, int variables);

spl_status spl_parameters_make(spl_context *ctx, const spl_sampler *sampler, const spl_evaluate_options *options,
                               spl_parameters *out);

/* `count` parameters from `begin` on, as they were given. `scratch` has room for them. */
const double *spl_parameters_given(const spl_parameters *parameters, size_t begin, size_t count, double *scratch);

/* Points `out` at the same parameters, each one fit to be sampled. */
spl_status spl_parameters_read(spl_context *ctx, const spl_parameters *parameters, size_t begin, size_t count,
                               double *scratch, const double **out);

/* Points the recorded error at the part of the request that gave a parameter. */
spl_status spl_parameters_blame(spl_context *ctx, const spl_parameters *parameters, size_t index);

/* Whether every one of `count` parameters lies in a box. */
SPL_DECLARE_KERNEL(bool, spl_all_in_box, (const double *at, size_t count, int variables, const spl_interval *box));

#endif
