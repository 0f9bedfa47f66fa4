#include "algebra/align.h"

#include <math.h>

static void rescale(spl_break *breaks, size_t count, spl_interval onto) {
    spl_interval from = {breaks[0].value, breaks[count - 1].value};
    if (from.low == onto.low && from.high == onto.high) {
        return;
    }
    for (size_t k = 0; k < count; k++) {
        breaks[k].value = onto.low + (onto.high - onto.low) * ((breaks[k].value - from.low) / (from.high - from.low));
    }
    breaks[count - 1].value = onto.high;
}

/* Only knots that are each other's nearest meet, so the order stays and no two of one spline merge. */
static void snap(const spl_break *fixed, size_t fixed_count, spl_break *moved, size_t moved_count) {
    double tolerance = SPL_KNOT_TOLERANCE * (fixed[fixed_count - 1].value - fixed[0].value);
    size_t nearest = 0;
    for (size_t k = 0; k < moved_count; k++) {
        double value = moved[k].value;
        while (nearest + 1 < fixed_count && fixed[nearest + 1].value - value < value - fixed[nearest].value) {
            nearest++;
        }
        double target = fixed[nearest].value, gap = fabs(target - value);
        if (gap <= tolerance && (k == 0 || target - moved[k - 1].value > gap) &&
            (k + 1 == moved_count || moved[k + 1].value - target >= gap)) {
            moved[k].value = target;
        }
    }
}

static spl_status mismatch(spl_context *ctx, int axis, spl_interval a, spl_interval b, const char *advice) {
    return SPL_REFUSE(ctx, "domain_mismatch", SPL_TEXT("/b/knots/%d", axis),
                      "on axis %d, a has the domain [%s, %s] and b has [%s, %s]; %s", axis, SPL_NUMBER(a.low),
                      SPL_NUMBER(a.high), SPL_NUMBER(b.low), SPL_NUMBER(b.high), advice);
}

static spl_status align_axis(spl_context *ctx, int axis, const spl_axis *a, spl_axis *b, spl_domain_rule rule) {
    spl_break *fixed = NULL, *moved = NULL;
    size_t fixed_count = 0, count = 0;
    if (spl_axis_breaks(ctx, a, &fixed, &fixed_count) || spl_axis_breaks(ctx, b, &moved, &count)) {
        return spl_failure(ctx);
    }
    spl_interval domain = spl_axis_domain(a), other = spl_axis_domain(b);
    if (rule == SPL_DOMAIN_RESCALE) {
        rescale(moved, count, domain);
    }
    double slack = spl_rounding_slack(domain), *low = &moved[0].value, *high = &moved[count - 1].value;
    bool lows_meet = fabs(*low - domain.low) <= slack, highs_meet = fabs(*high - domain.high) <= slack;
    if (rule == SPL_DOMAIN_SAME && !(lows_meet && highs_meet)) {
        return mismatch(ctx, axis, domain, other, "set \"domain\" to \"intersect\" or \"rescale\"");
    }
    *low = lows_meet ? fmin(*low, domain.low) : *low;
    *high = highs_meet ? fmax(*high, domain.high) : *high;
    snap(fixed, fixed_count, moved, count);
    if (*low >= domain.high || *high <= domain.low) {
        return mismatch(ctx, axis, domain, other, "they do not overlap");
    }
    for (size_t k = 1; k < count; k++) {
        if (!(moved[k].value > moved[k - 1].value)) {
            return mismatch(ctx, axis, domain, other, "rescaled, two knots of b are too close to tell apart");
        }
    }
    return spl_axis_from_breaks(ctx, b->degree, moved, count, b);
}

spl_status spl_align(spl_context *ctx, spl_tensor *a, spl_tensor *b, spl_domain_rule rule) {
    if (a->axes != b->axes) {
        return SPL_REFUSE(ctx, "domain_mismatch", "/b/degrees",
                          "a has %d axes and b has %d; embed gives a spline more axes", a->axes, b->axes);
    }
    if (spl_tensor_clamp(ctx, a, a) || spl_tensor_clamp(ctx, b, b)) {
        return spl_failure(ctx);
    }
    spl_interval box[SPL_MAX_AXES];
    bool differs[SPL_MAX_AXES] = {0}, any = false;
    for (int i = 0; i < a->axes; i++) {
        if (!spl_axis_equal(&a->axis[i], &b->axis[i]) && align_axis(ctx, i, &a->axis[i], &b->axis[i], rule)) {
            return spl_failure(ctx);
        }
        spl_interval first = spl_axis_domain(&a->axis[i]), second = spl_axis_domain(&b->axis[i]);
        box[i] = (spl_interval){fmax(first.low, second.low), fmin(first.high, second.high)};
        differs[i] = first.low != second.low || first.high != second.high;
        any |= differs[i];
    }
    if (any && (spl_restrict_axes(ctx, a, differs, box, a) || spl_restrict_axes(ctx, b, differs, box, b))) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}

/* How often the knot at `*next` occurs if it equals `value`; moves past it. */
static int take_knots(const spl_axis *axis, size_t *next, double value) {
    int multiplicity = 0;
    while (*next <= axis->count + (size_t)axis->degree && axis->knots[*next] == value) {
        ++*next;
        multiplicity++;
    }
    return multiplicity;
}

spl_status spl_joint_breaks(spl_context *ctx, const spl_axis *a, const spl_axis *b, int degree, spl_break **breaks,
                            size_t *break_count, spl_axis *out) {
    spl_break *list = SPL_NEW(ctx, spl_break, a->count + b->count + 1);
    if (!list) {
        return spl_failure(ctx);
    }
    size_t count = 0, knots = 0, in_a = 0, in_b = 0;
    while (in_a <= a->count) {
        double value = b->knots[in_b] < a->knots[in_a] ? b->knots[in_b] : a->knots[in_a];
        int of_a = take_knots(a, &in_a, value), of_b = take_knots(b, &in_b, value);
        int for_a = of_a ? of_a + degree - a->degree : 0, for_b = of_b ? of_b + degree - b->degree : 0;
        list[count] = (spl_break){value, for_a > for_b ? for_a : for_b};
        knots += (size_t)list[count++].multiplicity;
    }
    *breaks = list;
    *break_count = count;
    *out = (spl_axis){.degree = degree, .count = knots - (size_t)degree - 1};
    return spl_spend(ctx, 4.0 * (double)count);
}

spl_status spl_unify(spl_context *ctx, spl_tensor *a, spl_tensor *b) {
    spl_tensor shape = a->dimension > b->dimension ? *a : *b;
    spl_break *breaks[SPL_MAX_AXES] = {0};
    size_t counts[SPL_MAX_AXES] = {0};
    int raise_a[SPL_MAX_AXES] = {0}, raise_b[SPL_MAX_AXES] = {0};
    for (int i = 0; i < a->axes; i++) {
        int degree = (int)fmax(a->axis[i].degree, b->axis[i].degree);
        raise_a[i] = degree - a->axis[i].degree;
        raise_b[i] = degree - b->axis[i].degree;
        if (spl_joint_breaks(ctx, &a->axis[i], &b->axis[i], degree, &breaks[i], &counts[i], &shape.axis[i])) {
            return spl_failure(ctx);
        }
    }
    if (spl_tensor_admit(ctx, &shape, 2)) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < a->axes; i++) {
        if (spl_axis_from_breaks(ctx, shape.axis[i].degree, breaks[i], counts[i], &shape.axis[i])) {
            return spl_failure(ctx);
        }
    }
    if (spl_elevate(ctx, a, raise_a, a) || spl_tensor_rebase(ctx, a, shape.axis, a) ||
        spl_elevate(ctx, b, raise_b, b) || spl_tensor_rebase(ctx, b, shape.axis, b)) {
        return spl_failure(ctx);
    }
    return SPL_OK;
}
