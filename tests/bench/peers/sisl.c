#include "tests/bench/peers/sisl.h"

#include "spline/tensor.h"

enum {
    POLYNOMIAL = 1,
    RATIONAL = 2,
    COPY_ARRAYS = 1,
};

static double *transposed(const double *points, size_t rows, size_t columns, size_t width) {
    double *out = bench_numbers(rows * columns * width);
    for (size_t i = 0; i < rows * columns * width; i++) {
        size_t point = i / width;
        out[(point % columns * rows + point / columns) * width + i % width] = points[i];
    }
    return out;
}

static double *coefficients(const spl_tensor *spline) {
    spl_tensor flat = *spline;
    if (spline->weights) {
        bench_require_ok(bench_inputs, spl_tensor_homogenize(bench_inputs, spline, &flat));
    }
    return transposed(flat.points, flat.axis[0].count, flat.axes == 2 ? flat.axis[1].count : 1, (size_t)flat.dimension);
}

SISLCurve *sisl_curve(const spl_tensor *curve) {
    const spl_axis *axis = curve->axis;
    SISLCurve *made = newCurve((int)axis->count, axis->degree + 1, (double *)axis->knots, coefficients(curve),
                               curve->weights ? RATIONAL : POLYNOMIAL, curve->dimension, COPY_ARRAYS);
    bench_require(made, "making a SISL curve");
    return made;
}

SISLSurf *sisl_surface(const spl_tensor *surface) {
    const spl_axis *u = &surface->axis[0], *v = &surface->axis[1];
    SISLSurf *made =
        newSurf((int)u->count, (int)v->count, u->degree + 1, v->degree + 1, (double *)u->knots, (double *)v->knots,
                coefficients(surface), surface->weights ? RATIONAL : POLYNOMIAL, surface->dimension, COPY_ARRAYS);
    bench_require(made, "making a SISL surface");
    return made;
}

spl_tensor from_sisl_curve(const SISLCurve *curve) {
    return (spl_tensor){1, curve->idim, {{curve->ik - 1, (size_t)curve->in, curve->et, false}}, curve->ecoef, NULL};
}

spl_tensor from_sisl_surface(const SISLSurf *surface) {
    spl_axis u = {surface->ik1 - 1, (size_t)surface->in1, surface->et1, false};
    spl_axis v = {surface->ik2 - 1, (size_t)surface->in2, surface->et2, false};
    const double *points = transposed(surface->ecoef, v.count, u.count, (size_t)surface->idim);
    return (spl_tensor){2, surface->idim, {u, v}, points, NULL};
}
