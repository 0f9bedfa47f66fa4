/* De Casteljau's algorithm with polynomials for parameters, one outer axis after the other. Coefficients carry their
 * binomials until the end, so that a product is a convolution. While the arguments' points lie in the outer patch's
 * box, nothing is subtracted and no digits are lost. */
#include "compose/substitute.h"

#include "runtime/parallel.h"
#include "spline/binomial.h"

#include <math.h>

static size_t whole_vectors(size_t numbers) {
    return (numbers + SPL_MAX_LANES - 1) / SPL_MAX_LANES * SPL_MAX_LANES;
}

static size_t coefficient_count(const int *degree, int variables) {
    size_t count = 1;
    for (int l = 0; l < variables; l++) {
        count *= (size_t)degree[l] + 1;
    }
    return count;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

void spl_substitution_measure(spl_substitution *plan) {
    int last = plan->variables - 1;
    double point = plan->width;
    for (int i = 0; i < plan->axes; i++) {
        point *= plan->outer_degree[i] + 1;
    }
    memset(plan->degree, 0, sizeof plan->degree);
    plan->work = plan->margin = plan->room = 0;
    for (int i = 0; i < plan->axes; i++) {
        const int *added = plan->argument_degree[i];
        double factors = 2.0 * (double)coefficient_count(added, plan->variables);
        point /= plan->outer_degree[i] + 1;
        plan->margin = larger(plan->margin, added[last] * point);
        for (int left = plan->outer_degree[i]; left >= 0; left--) {
            double rows = 1, pitch = (plan->degree[last] + added[last] + 1) * point + SPL_MAX_LANES;
            for (int l = 0; l < last; l++) {
                rows *= plan->degree[l] + 1;
            }
            plan->room = larger(plan->room, (left + 1) * rows * pitch);
            plan->work += (left * factors + 1) * rows * pitch;
            for (int l = 0; left > 0 && l <= last; l++) {
                plan->degree[l] += added[l];
            }
        }
    }
    plan->size = plan->width;
    for (int l = 0; l <= last; l++) {
        plan->size *= plan->degree[l] + 1;
    }
}

void spl_substitution_plan(const spl_patch *outer, const spl_patch *arguments, spl_substitution *out) {
    out->axes = outer->axes;
    out->variables = arguments[0].axes;
    out->width = spl_patch_width(outer);
    for (int i = 0; i < outer->axes; i++) {
        out->outer_degree[i] = outer->degree[i];
        memcpy(out->argument_degree[i], arguments[i].degree, sizeof arguments[i].degree);
    }
    spl_substitution_measure(out);
}

/* The product of one binomial per variable, for each coefficient. */
static void multiply_binomials(const int *degree, int variables, double *out) {
    double row[SPL_MAX_DEGREE + 1];
    size_t count = 1;
    out[0] = 1;
    for (int l = variables - 1; l >= 0; l--) {
        spl_binomial_row(degree[l], row);
        for (size_t j = 1; j <= (size_t)degree[l]; j++) {
            for (size_t k = 0; k < count; k++) {
                out[j * count + k] = row[j] * out[k];
            }
        }
        count *= (size_t)degree[l] + 1;
    }
}

spl_status spl_substitution_prepare(spl_context *ctx, spl_substitution *plan) {
    for (int i = 0; i < plan->axes; i++) {
        double *binomials = SPL_NEW(ctx, double, coefficient_count(plan->argument_degree[i], plan->variables));
        if (!binomials) {
            return spl_failure(ctx);
        }
        multiply_binomials(plan->argument_degree[i], plan->variables, binomials);
        plan->binomials[i] = binomials;
    }
    for (int l = 0; l < plan->variables; l++) {
        double *row = SPL_NEW(ctx, double, (size_t)plan->degree[l] + 1);
        if (!row) {
            return spl_failure(ctx);
        }
        spl_binomial_row(plan->degree[l], row);
        for (int j = 0; j <= plan->degree[l]; j++) {
            row[j] = 1 / row[j];
        }
        plan->reciprocals[l] = row;
    }
    return SPL_OK;
}

double spl_amplification(spl_interval box, int degree, spl_interval values) {
    double beyond = larger(box.low - values.low, values.high - box.high);
    return beyond > 0 ? pow(1 + 2 * beyond / (box.high - box.low), degree) : 1;
}

/* The argument's barycentric coordinates in `box`, times its weight. */
static void make_factors(const spl_patch *argument, const double *binomials, spl_interval box, double *factors) {
    double length = box.high - box.low;
    size_t count = spl_patch_point_count(argument);
    for (size_t j = 0; j < count; j++) {
        double value = argument->points[argument->rational ? 2 * j : j];
        double weight = argument->rational ? argument->points[2 * j + 1] : 1;
        factors[2 * j] = (box.high * weight - value) / length * binomials[j];
        factors[2 * j + 1] = (value - box.low * weight) / length * binomials[j];
    }
}

static spl_status make_rows(spl_context *ctx, const void *data, size_t begin, size_t end) {
    const spl_casteljau_step *step = data;
    spl_row_product *products = SPL_NEW(ctx, spl_row_product, coefficient_count(step->degree, step->variables - 1));
    if (!products) {
        return spl_failure(ctx);
    }
    SPL_DISPATCH(ctx, spl_casteljau_rows)(step, begin, end, products);
    return SPL_OK;
}

static size_t padded_length(const spl_casteljau_step *step, int steps_ahead) {
    int last = step->variables - 1;
    return whole_vectors((size_t)(step->extent[last] + steps_ahead * step->degree[last]) * step->point);
}

/* The step's output becomes its input, and it writes to the other stage. */
static void advance(spl_casteljau_step *step, double *const *stages) {
    step->in = step->out;
    step->in_rows = step->out_rows;
    step->in_pitch = step->out_pitch;
    step->out = stages[step->out == stages[0]];
}

/* One polynomial whose points are `count` smaller ones becomes `count` polynomials. */
static spl_status separate(spl_context *ctx, spl_casteljau_step *step, size_t count) {
    size_t point = step->point /= count, extent = (size_t)step->extent[step->variables - 1];
    step->out_pitch = padded_length(step, 1);

    for (size_t i = 0; i < count; i++) {
        for (size_t row = 0; row < step->in_rows; row++) {
            const double *from = step->in + row * step->in_pitch + i * point;
            double *to = step->out + (i * step->in_rows + row) * step->out_pitch;
            for (size_t j = 0; j < extent; j++, from += count * point, to += point) {
                for (size_t c = 0; c < point; c++) {
                    to[c] = from[c];
                }
            }
            memset(to, 0, (step->out_pitch - extent * point) * sizeof *to);
            if (spl_spend(ctx, (double)step->out_pitch)) {
                return spl_failure(ctx);
            }
        }
    }
    return SPL_OK;
}

static spl_status eliminate_axis(spl_context *ctx, spl_casteljau_step *step, int degree, double *const *stages) {
    double factors = 2.0 * (double)coefficient_count(step->degree, step->variables);
    if (separate(ctx, step, (size_t)degree + 1)) {
        return spl_failure(ctx);
    }
    advance(step, stages);
    for (size_t left = (size_t)degree; left > 0; left--) {
        step->out_pitch = padded_length(step, 2);
        step->out_rows = 1;
        for (int l = 0; l < step->variables - 1; l++) {
            step->out_rows *= (size_t)step->extent[l] + (size_t)step->degree[l];
        }
        if (spl_parallel_for(ctx, left * step->out_rows, factors * (double)step->in_pitch, make_rows, step)) {
            return spl_failure(ctx);
        }
        for (int l = 0; l < step->variables; l++) {
            step->extent[l] += step->degree[l];
        }
        advance(step, stages);
    }
    return SPL_OK;
}

static spl_status divide_by_binomials(spl_context *ctx, const spl_substitution *plan, const spl_casteljau_step *step,
                                      double *out) {
    int last = plan->variables - 1;
    for (size_t row = 0; row < step->in_rows; row++) {
        double scale = 1;
        size_t rest = row;
        for (int l = last - 1; l >= 0; l--) {
            scale *= plan->reciprocals[l][rest % (size_t)step->extent[l]];
            rest /= (size_t)step->extent[l];
        }
        const double *from = step->in + row * step->in_pitch;
        for (int j = 0; j <= plan->degree[last]; j++) {
            double factor = scale * plan->reciprocals[last][j];
            for (int c = 0; c < plan->width; c++) {
                *out++ = *from++ * factor;
            }
        }
        if (spl_spend(ctx, (double)step->in_pitch)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static spl_status allocate_stages(spl_context *ctx, const spl_substitution *plan, double **stages) {
    const double unobtainable = 1e17;
    size_t margin = whole_vectors((size_t)plan->margin);
    for (int s = 0; s < 2; s++) {
        stages[s] = SPL_NEW(ctx, double, margin + (size_t)(plan->room < unobtainable ? plan->room : unobtainable));
        if (!stages[s]) {
            return spl_failure(ctx);
        }
        memset(stages[s], 0, margin * sizeof(double));
        stages[s] += margin;
    }
    return SPL_OK;
}

spl_status spl_substitute(spl_context *ctx, const spl_substitution *plan, const spl_patch *outer,
                          const spl_patch *arguments, double *out) {
    spl_mark mark = spl_take_mark(ctx);
    double *stages[2] = {0};
    if (allocate_stages(ctx, plan, stages)) {
        return spl_failure(ctx);
    }
    spl_casteljau_step step = {.variables = plan->variables,
                               .point = spl_patch_size(outer),
                               .in_rows = 1,
                               .out_rows = 1,
                               .in = outer->points,
                               .out = stages[0]};
    for (int l = 0; l < plan->variables; l++) {
        step.extent[l] = 1;
    }
    for (int i = 0; i < plan->axes; i++) {
        double *factors = SPL_NEW(ctx, double, 2 * spl_patch_point_count(&arguments[i]));
        if (!factors) {
            return spl_failure(ctx);
        }
        make_factors(&arguments[i], plan->binomials[i], outer->box[i], factors);
        step.factors = factors;
        step.degree = plan->argument_degree[i];
        if (eliminate_axis(ctx, &step, plan->outer_degree[i], stages)) {
            return spl_failure(ctx);
        }
    }
    if (divide_by_binomials(ctx, plan, &step, out)) {
        return spl_failure(ctx);
    }
    spl_release(ctx, mark);
    return SPL_OK;
}
