/* What makes a simplex valid. */
#include "runtime/finite.h"
#include "simplex/polynomial.h"

#include <math.h>

size_t spl_simplex_point_count(const spl_simplex *spline) {
    return (size_t)spl_net_count(spline->variables, spline->degree);
}

static spl_text describe_index(const int *index, int variables) {
    spl_text text = spl_format("%d", index[0]);
    for (int j = 1; j <= variables; j++) {
        text = spl_format("%s, %d", text.text, index[j]);
    }
    return text;
}

/* The knots give a basis if every simplex that de Casteljau's algorithm divides by has volume. */
static spl_status check_knots(spl_context *ctx, const spl_simplex *spline) {
    int variables = spline->variables, degree = spline->degree;
    size_t cloud = (size_t)degree * (size_t)variables, size = cloud * ((size_t)variables + 1);
    size_t bad = spl_first_non_finite(ctx, spline->knots, size);
    if (bad < size) {
        return SPL_REFUSE(ctx, "not_finite", SPL_TEXT("/knots/%zu/%zu", bad / cloud, bad % cloud / (size_t)variables),
                          "a coordinate of this knot is not a finite number");
    }
    if (spl_admit(ctx, 0, spl_net_count(variables + 1, degree - 1) * spl_frame_work(variables))) {
        return spl_failure(ctx);
    }
    for (int level = 0; level < degree; level++) {
        int index[SPL_MAX_CORNERS] = {level};
        do {
            spl_frame frame;
            if (!spl_frame_of_knots(variables, degree, spline->knots, index, &frame)) {
                return SPL_REFUSE(ctx, "degenerate_knots", "/knots",
                                  "knots (%s), one from each cloud, span no volume, so the knots give no basis",
                                  describe_index(index, variables).text);
            }
            if (spl_spend(ctx, spl_frame_work(variables))) {
                return spl_failure(ctx);
            }
        } while (spl_index_next(index, variables));
    }
    return SPL_OK;
}

static spl_status check_b_patch(spl_context *ctx, const spl_simplex *spline) {
    if (spline->degree == 0) {
        return SPL_REFUSE(ctx, "wrong_shape", "/knots", "degree 0 has no knots; give a domain");
    }
    if (check_knots(ctx, spline)) {
        return spl_failure(ctx);
    }
    size_t variables = (size_t)spline->variables;
    for (size_t i = 0; i < (variables + 1) * variables; i++) {
        size_t corner = i / variables;
        if (spline->domain[i] != spline->knots[corner * (size_t)spline->degree * variables + i % variables]) {
            return SPL_REFUSE(ctx, "domain_mismatch", SPL_TEXT("/domain/%zu", corner),
                              "corner %zu of a B-patch's domain must be the first knot of cloud %zu", corner, corner);
        }
    }
    return SPL_OK;
}

spl_status spl_simplex_check_basis(spl_context *ctx, const spl_simplex *spline) {
    if (!spline->domain) {
        return SPL_REFUSE(ctx, "missing_field", "/domain", "a simplex needs the corners of its domain");
    }
    if (spline->knots) {
        return check_b_patch(ctx, spline);
    }
    size_t variables = (size_t)spline->variables;
    size_t bad = spl_first_non_finite(ctx, spline->domain, (variables + 1) * variables) / variables;
    if (bad <= variables) {
        return SPL_REFUSE(ctx, "not_finite", SPL_TEXT("/domain/%zu", bad),
                          "a coordinate of this corner is not a finite number");
    }
    spl_frame frame;
    if (!spl_frame_of_corners(spline->variables, spline->domain, &frame)) {
        return SPL_REFUSE(ctx, "empty_domain", "/domain", "the %zu corners span no volume that can be computed with",
                          variables + 1);
    }
    return SPL_OK;
}

static spl_status check_net(spl_context *ctx, const spl_simplex *spline) {
    size_t count = spl_simplex_point_count(spline);
    size_t bad = spl_first_non_finite(ctx, spline->points, spl_simplex_size(spline)) / (size_t)spline->dimension;
    if (bad < count) {
        return SPL_REFUSE(ctx, "not_finite", SPL_TEXT("/points/%zu", bad),
                          "a coordinate of this point is not a finite number");
    }
    for (size_t i = 0; spline->weights && i < count; i++) {
        if (!(spline->weights[i] > 0 && spline->weights[i] < INFINITY)) {
            return SPL_REFUSE(ctx, "weight_not_positive", SPL_TEXT("/weights/%zu", i),
                              "this weight is %s; weights must be positive and finite", SPL_NUMBER(spline->weights[i]));
        }
    }
    return SPL_OK;
}

spl_status spl_simplex_check(spl_context *ctx, const spl_simplex *spline) {
    if (spline->variables < 1 || spline->variables > ctx->limits.max_axes) {
        return SPL_REFUSE(ctx, "axes_out_of_range", spline->knots ? "/knots" : "/domain",
                          "a simplex has 1 to %d variables, not %d", ctx->limits.max_axes, spline->variables);
    }
    if (spline->degree < 0 || spline->degree > ctx->limits.max_degree) {
        return SPL_REFUSE(ctx, "degree_out_of_range", "/degree", "a degree is from 0 to %d, not %d",
                          ctx->limits.max_degree, spline->degree);
    }
    if (spline->dimension < 1 || spline->dimension > SPL_MAX_DIMENSION) {
        return SPL_REFUSE(ctx, "dimension_out_of_range", "/points", "a point has 1 to %d coordinates, not %d",
                          SPL_MAX_DIMENSION, spline->dimension);
    }
    if (!spline->points || spl_net_count(spline->variables, spline->degree) * spline->dimension > 0x1p52) {
        return SPL_REFUSE(ctx, "wrong_shape", "/points", "the points are missing, or more than any memory holds");
    }
    return spl_simplex_check_basis(ctx, spline) ? spl_failure(ctx) : check_net(ctx, spline);
}
