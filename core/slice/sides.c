/* Polygons as the common part of strips, one for each axis: section 1 of the slices paper. */
#include "runtime/context.h"

#include <math.h>

/* A bound axis as offset + slopes · (u, v), with all three running over [0, 1]. */
typedef struct strip {
    double offset, slopes[2];
} strip;

/* Simple fractions lose the rounding of the sines. */
static double tidy(double value) {
    double twelfths = round(12 * value);
    return fabs(12 * value - twelfths) < 1e-13 ? 0 + twelfths / 12 : value;
}

/* The regular polygon with 2 · count sides has strips at the angles j π / count. Strip 0 and the one most nearly across
 * it are the free axes. With `opened`, one side moves out to where its neighbours meet, and so vanishes. */
static strip polygon_strip(int count, int index, bool opened) {
    int across = (count + 1) / 2, j = index + 1 < across ? index + 1 : index + 2;
    double step = M_PI / count, far = opened ? 1 / cos(step) : 1;
    double u = sin((across - j) * step) / sin(across * step), v = sin(j * step) / sin(across * step);
    return (strip){tidy((1 + u + v) / (1 + far)), {tidy(-2 * u / (1 + far)), tidy(-2 * v / (1 + far))}};
}

static strip unit_strip(int sides, int index) {
    if (sides <= 4) {
        return sides == 3 ? (strip){1, {-1, -1}} : (strip){0.5, {0, 0}};
    }
    return polygon_strip((sides + 1) / 2, index, sides % 2 == 1 && index == 0);
}

static spl_status require_axes(spl_context *ctx, const spl_tensor *spline, int sides) {
    if (sides < 3) {
        return SPL_REFUSE(ctx, "out_of_range", "/sides", "a polygon has at least 3 sides, not %d", sides);
    }
    int needed = sides < 6 ? 3 : sides / 2 + sides % 2;
    if (spline->axes != needed && !(sides == 4 && spline->axes == 2)) {
        return SPL_REFUSE(ctx, "axes_out_of_range", "/sides",
                          "%d sides take a spline of %d axes, and this one has %d%s", sides, needed, spline->axes,
                          spline->axes < needed ? "; embed adds axes" : "");
    }
    for (int axis = 2; axis < spline->axes && sides != 4; axis++) {
        if (spline->axis[axis].periodic) {
            return SPL_REFUSE(ctx, "periodic_axis", SPL_TEXT("/spline/periodic/%d", axis),
                              "axis %d is periodic, so it has no ends to make sides from; split it first", axis);
        }
    }
    return SPL_OK;
}

spl_status spl_slice_sides(spl_context *ctx, const spl_tensor *spline, int sides, spl_slice *out) {
    if (require_axes(ctx, spline, sides)) {
        return spl_failure(ctx);
    }
    int count = spline->axes - 2;
    spl_constraint *constraints = SPL_NEW(ctx, spl_constraint, count);
    double *slopes = SPL_NEW(ctx, double, 2 * count);
    if (!constraints || !slopes) {
        return spl_failure(ctx);
    }
    for (int i = 0; i < count; i++, slopes += 2) {
        strip unit = unit_strip(sides, i);
        spl_interval range = spl_axis_domain(&spline->axis[i + 2]);
        double length = range.high - range.low, offset = range.low + unit.offset * length;
        for (int l = 0; l < 2; l++) {
            spl_interval free_range = spl_axis_domain(&spline->axis[l]);
            slopes[l] = unit.slopes[l] * (length / (free_range.high - free_range.low));
            offset -= slopes[l] * free_range.low;
        }
        constraints[i] = (spl_constraint){i + 2, offset, sides == 4 ? NULL : slopes, NULL};
    }
    *out = (spl_slice){spline, count, constraints};
    return spl_slice_check(ctx, out);
}
