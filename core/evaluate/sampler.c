/* Finds the sampler for a kind of spline. */
#include "evaluate/sampler.h"

#include "evaluate/geometry.h"
#include "evaluate/limit.h"
#include "evaluate/parameters.h"
#include "spline/binomial.h"

#include <math.h>

/* Examining a point on its own costs about as much as scanning this many control numbers. */
enum {
    NUMBERS_PER_EXAMINATION = 2048
};

int spl_spline_variables(const spl_spline *spline) {
    switch (spline->type) {
    case SPL_TENSOR:
        return spline->tensor.axes;
    case SPL_SIMPLEX:
        return spline->simplex.variables;
    case SPL_SLICE:
        return spline->slice.spline->axes - spline->slice.constraint_count;
    default:
        return 2;
    }
}

static spl_numbers tensor_numbers(const spl_tensor *spline) {
    return (spl_numbers){spline->points, spl_tensor_point_count(spline) * (size_t)spline->dimension};
}

static spl_numbers control_numbers(const spl_spline *spline) {
    if (spline->type == SPL_SIMPLEX) {
        const spl_simplex *simplex = &spline->simplex;
        size_t count = (size_t)spl_binomial(simplex->degree + simplex->variables, simplex->variables);
        return (spl_numbers){simplex->points, count * (size_t)simplex->dimension};
    }
    if (spline->type == SPL_DMS) {
        const spl_dms *dms = &spline->dms;
        size_t count = dms->triangle_count * (size_t)spl_binomial(dms->degree + 2, 2);
        return (spl_numbers){dms->points, count * (size_t)dms->dimension};
    }
    return tensor_numbers(spline->type == SPL_SLICE ? spline->slice.spline : &spline->tensor);
}

/* How far rounding may have moved a control point. */
static double point_noise(spl_numbers numbers, size_t dimension) {
    double magnitude = 0, extent = 0;
    for (size_t i = 0; i < numbers.count; i += dimension) {
        for (size_t c = 0; c < dimension; c++) {
            double size = fabs(numbers.values[i + c]), gap = fabs(numbers.values[i + c] - numbers.values[c]);
            magnitude = size > magnitude ? size : magnitude;
            extent = gap > extent ? gap : extent;
        }
    }
    return SPL_POSITION_NOISE * magnitude + 8 * SPL_SHAPE_NOISE * extent;
}

/* The least distance over which a variable can carry the spline from one control point to the next. */
static double least_stride(const spl_spline *spline, const spl_sampler *sampler, int variable) {
    double width = sampler->box[variable].high - sampler->box[variable].low;
    if (spline->type != SPL_TENSOR) {
        return width / (2 * sampler->degree + 1);
    }
    const spl_axis *axis = &spline->tensor.axis[variable];
    size_t reach = axis->periodic || axis->degree == 0 ? 1 : (size_t)axis->degree;
    for (size_t i = reach, count = spl_axis_knot_count(axis); i < count; i++) {
        double span = axis->knots[i] - axis->knots[i - reach];
        width = span > 0 && span < width ? span : width;
    }
    return width / (2 * axis->degree + 1);
}

static void estimate_noise(const spl_spline *spline, size_t expected, spl_sampler *sampler) {
    sampler->noise[0] = sampler->noise[1] = sampler->point_noise = INFINITY;
    spl_numbers numbers = control_numbers(spline);
    if (sampler->variables <= 2 && expected > numbers.count / NUMBERS_PER_EXAMINATION) {
        sampler->point_noise = point_noise(numbers, (size_t)sampler->dimension);
        for (int v = 0; v < sampler->variables; v++) {
            sampler->noise[v] = sampler->point_noise / least_stride(spline, sampler, v);
        }
    }
}

static spl_status make_for_type(spl_context *ctx, const spl_spline *spline, size_t expected, spl_sampler *out) {
    *out = (spl_sampler){0};
    switch (spline->type) {
    case SPL_TENSOR:
        return spl_tensor_sampler(ctx, &spline->tensor, expected, out);
    case SPL_SIMPLEX:
        return spl_simplex_sampler(ctx, &spline->simplex, expected, out);
    case SPL_DMS:
        return spl_dms_sampler(ctx, &spline->dms, expected, out);
    case SPL_SLICE:
        return spl_slice_sampler(ctx, &spline->slice, expected, out);
    default:
        return SPL_REFUSE(ctx, "unsupported_type", "/spline/type", "this type of spline cannot be evaluated");
    }
}

spl_status spl_sampler_make(spl_context *ctx, const spl_spline *spline, size_t expected, spl_sampler *out) {
    if (make_for_type(ctx, spline, expected, out)) {
        return spl_failure(ctx);
    }
    estimate_noise(spline, expected, out);
    return SPL_OK;
}

spl_status spl_evaluate(spl_context *ctx, const spl_spline *spline, const spl_evaluate_options *options,
                        spl_values *out) {
    double count = spl_parameters_count(options, spl_spline_variables(spline));
    spl_sampler sampler;
    if (spl_admit(ctx, count, 0) || make_for_type(ctx, spline, (size_t)count, &sampler)) {
        return spl_failure(ctx);
    }
    if (options->normals || options->tangents || options->curvature) {
        estimate_noise(spline, (size_t)count, &sampler);
    }
    return spl_evaluate_sampler(ctx, &sampler, options, out);
}
