#include "evaluate/parameters.h"

#include "spline/axis.h"

#include <math.h>
#include <stdio.h>

double spl_parameters_count(const spl_evaluate_options *options, int variables) {
    double count = options->grid ? 1 : (double)options->count;
    for (int v = 0; options->grid && v < variables; v++) {
        count *= (double)options->grid[v].count;
    }
    return count;
}

static spl_text describe(const double *at, int variables) {
    spl_text text = spl_format_number(at[0]);
    for (int v = 1; v < variables; v++) {
        text = spl_format("%s, %s", text.text, SPL_NUMBER(at[v]));
    }
    return variables > 1 ? spl_format("(%s)", text.text) : text;
}

static spl_status refuse_value(spl_context *ctx, const spl_sampler *sampler, int variable, double value) {
    return SPL_REFUSE(ctx, "outside_domain", "", "parameter %s lies outside the domain [%s, %s]%s", SPL_NUMBER(value),
                      SPL_NUMBER(sampler->box[variable].low), SPL_NUMBER(sampler->box[variable].high),
                      sampler->variables > 1 ? SPL_TEXT(" of variable %d", variable) : "");
}

/* Checks one variable of a domain that is a box, which periodic variables may leave. */
static spl_status admit_value(spl_context *ctx, const spl_sampler *sampler, int variable, double value) {
    double probe[SPL_MAX_AXES];
    for (int v = 0; v < sampler->variables; v++) {
        probe[v] = v == variable ? value : sampler->box[v].low;
    }
    return sampler->contains(sampler, probe) ? SPL_OK : refuse_value(ctx, sampler, variable, value);
}

/* A value that is off by rounding means the end: extrapolating a tiny last span would magnify the miss. */
static double snap(spl_interval range, double value) {
    if (value >= range.low && value <= range.high) {
        return value;
    }
    double end = value < range.low ? range.low : range.high;
    return fabs(value - end) <= spl_rounding_slack(range) ? end : value;
}

static spl_status refuse_non_finite(spl_context *ctx) {
    return SPL_REFUSE(ctx, "not_finite", "", "parameters must be finite");
}

static spl_status admit_parameter(spl_context *ctx, const spl_parameters *parameters, double *at) {
    const spl_sampler *sampler = parameters->sampler;
    for (int v = 0; v < sampler->variables; v++) {
        if (!isfinite(at[v])) {
            return refuse_non_finite(ctx);
        }
        at[v] = parameters->extrapolate ? at[v] : snap(sampler->box[v], at[v]);
    }
    if (parameters->extrapolate || sampler->contains(sampler, at)) {
        return SPL_OK;
    }
    for (int v = 0; (sampler->fills_box || sampler->variables == 1) && v < sampler->variables; v++) {
        if (admit_value(ctx, sampler, v, at[v])) {
            return spl_failure(ctx);
        }
    }
    return SPL_REFUSE(ctx, "outside_domain", "", "parameter %s lies outside the domain",
                      describe(at, sampler->variables).text);
}

static double spread(spl_interval range, size_t index, size_t count) {
    if (index > 0 && index == count - 1) {
        return range.high;
    }
    return index == 0 ? range.low : range.low + (range.high - range.low) * ((double)index / (double)(count - 1));
}

static spl_status make_grid_axis(spl_context *ctx, spl_parameters *parameters, int variable, spl_numbers given) {
    const spl_sampler *sampler = parameters->sampler;
    spl_interval range = sampler->box[variable];
    double *values = SPL_NEW(ctx, double, given.count);
    if (!values) {
        return spl_failure(ctx);
    }
    for (size_t i = 0; i < given.count; i++) {
        double value = given.values ? given.values[i] : spread(range, i, given.count);
        bool suspect = parameters->checked && !parameters->extrapolate && (value < range.low || value > range.high);
        if ((!isfinite(value) && refuse_non_finite(ctx)) || (suspect && admit_value(ctx, sampler, variable, value))) {
            spl_prefix_error(ctx, SPL_TEXT("/grid/%d/%zu", variable, i));
            return spl_failure(ctx);
        }
        values[i] = suspect ? snap(range, value) : value;
        if (spl_spend(ctx, 8)) {
            return spl_failure(ctx);
        }
    }
    parameters->grid[variable] = (spl_numbers){values, given.count};
    return SPL_OK;
}

spl_status spl_parameters_make(spl_context *ctx, const spl_sampler *sampler, const spl_evaluate_options *options,
                               spl_parameters *out) {
    *out = (spl_parameters){.sampler = sampler,
                            .extrapolate = options->extrapolate,
                            .at = options->at,
                            .checked = options->grid && sampler->fills_box};
    for (int v = 0; options->grid && v < sampler->variables; v++) {
        if (spl_admit(ctx, (double)options->grid[v].count, 0) || make_grid_axis(ctx, out, v, options->grid[v])) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

static void write_grid(const spl_parameters *parameters, size_t begin, size_t count, double *at) {
    size_t variables = (size_t)parameters->sampler->variables, repeats = 1;
    for (size_t v = variables; v-- > 0; repeats *= parameters->grid[v].count) {
        spl_numbers axis = parameters->grid[v];
        size_t index = begin / repeats % axis.count, left = repeats - begin % repeats;
        for (size_t i = 0; i < count; i++) {
            at[i * variables + v] = axis.values[index];
            if (--left == 0) {
                left = repeats;
                index = index + 1 < axis.count ? index + 1 : 0;
            }
        }
    }
}

const double *spl_parameters_given(const spl_parameters *parameters, size_t begin, size_t count, double *scratch) {
    if (parameters->at) {
        return parameters->at + begin * (size_t)parameters->sampler->variables;
    }
    write_grid(parameters, begin, count, scratch);
    return scratch;
}

spl_status spl_parameters_read(spl_context *ctx, const spl_parameters *parameters, size_t begin, size_t count,
                               double *scratch, const double **out) {
    const spl_sampler *sampler = parameters->sampler;
    size_t variables = (size_t)sampler->variables;
    *out = spl_parameters_given(parameters, begin, count, scratch);
    if (parameters->checked ||
        (sampler->fills_box && SPL_DISPATCH(ctx, spl_all_in_box)(*out, count, sampler->variables, sampler->box))) {
        return SPL_OK;
    }
    *out = memmove(scratch, *out, count * variables * sizeof *scratch);
    for (size_t i = 0; i < count; i++) {
        if (admit_parameter(ctx, parameters, scratch + i * variables) ||
            spl_spend(ctx, sampler->notices_strays ? sampler->work : 10)) {
            return spl_parameters_blame(ctx, parameters, begin + i);
        }
    }
    return SPL_OK;
}

spl_status spl_parameters_blame(spl_context *ctx, const spl_parameters *parameters, size_t index) {
    if (ctx->error.status == SPL_INVALID) {
        snprintf(ctx->error.pointer, sizeof ctx->error.pointer, "%s",
                 parameters->at ? SPL_TEXT("/at/%zu", index) : "/grid");
    }
    return spl_failure(ctx);
}
