#include "tests/core/composing.h"

#include "spline/axis.h"

#include <math.h>

static const spl_constraint hexagon = {2, 1.5, (double[]){-1, -1}, NULL};

static int variables_of(const spl_slice *slice) {
    return slice->spline->axes - slice->constraint_count;
}

/* The spline's own parameters, and whether they lie in its domain by more than the margin. */
static bool lift(const spl_slice *slice, const double *at, double margin, double *lifted) {
    bool bound[SPL_MAX_AXES] = {0}, inside = true;
    for (const spl_constraint *c = slice->constraints; c < slice->constraints + slice->constraint_count; c++) {
        bound[c->axis] = true;
        lifted[c->axis] = c->offset;
        for (int l = 0; c->slopes && l < variables_of(slice); l++) {
            lifted[c->axis] += c->slopes[l] * at[l];
        }
        if (c->function) {
            reference_point(c->function, at, &lifted[c->axis]);
        }
    }
    for (int axis = 0; axis < slice->spline->axes; axis++) {
        lifted[axis] = bound[axis] ? lifted[axis] : *at++;
        spl_interval range = spl_axis_domain(&slice->spline->axis[axis]);
        inside &= (bound[axis] && slice->spline->axis[axis].periodic) ||
                  (lifted[axis] >= range.low + margin && lifted[axis] <= range.high - margin);
    }
    return inside;
}

static void slice_point(const spl_slice *slice, const double *at, double *point) {
    double lifted[SPL_MAX_AXES];
    lift(slice, at, 0, lifted);
    reference_point(slice->spline, lifted, point);
}

static void assert_same_point(const spl_slice *slice, const double *at, const spl_tensor *spline, const double *own,
                              double tolerance) {
    double wanted[REFERENCE_DIMENSIONS], got[REFERENCE_DIMENSIONS];
    slice_point(slice, at, wanted);
    reference_point(spline, own, got);
    assert_close(got, wanted, (size_t)spline->dimension, tolerance);
}

static bool holds(const spl_polytope *domain, const double *at) {
    bool inside = true;
    for (size_t i = 0; i < domain->halfspace_count; i++) {
        const double *row = domain->halfspaces + i * ((size_t)domain->variables + 1);
        double height = 0;
        for (int l = 0; l < domain->variables; l++) {
            height += row[l] * at[l];
        }
        inside &= height <= row[domain->variables];
    }
    return inside;
}

static double area_of(const spl_polytope *polygon) {
    double area = 0;
    const double *first = polygon->vertices;
    for (const double *v = first + 2; v + 2 < first + 2 * polygon->vertex_count; v += 2) {
        area += ((v[0] - first[0]) * (v[3] - first[1]) - (v[1] - first[1]) * (v[2] - first[0])) / 2;
    }
    return area;
}

static void random_free_parameter(const spl_slice *slice, double *at) {
    spl_tensor free_axes = {0};
    for (int axis = 0; axis < slice->spline->axes; axis++) {
        bool bound = false;
        for (int i = 0; i < slice->constraint_count; i++) {
            bound |= slice->constraints[i].axis == axis;
        }
        free_axes.axis[free_axes.axes] = slice->spline->axis[axis];
        free_axes.axes += !bound;
    }
    random_parameter(&free_axes, at);
}

/* The domain is where the lifted parameters lie in range, the pieces tile it, and they equal the slice. */
static void check_values(const spl_slice *slice, const spl_slice_result *result, bool extrapolated, double tolerance) {
    for (int sample = 0; sample < 100; sample++) {
        double at[SPL_MAX_AXES], lifted[SPL_MAX_AXES];
        random_free_parameter(slice, at);
        int inside = extrapolated || lift(slice, at, 0, lifted), owners = 0;
        if (inside && result->piece_count == 0) {
            assert_same_point(slice, at, &result->spline, at, tolerance);
        }
        for (size_t n = 0; n < result->piece_count; n++) {
            const spl_slice_piece *piece = &result->pieces[n];
            if (holds(&piece->domain, at)) {
                assert_same_point(slice, at, &piece->spline, at, tolerance);
                owners++;
            }
        }
        if (holds(&result->domain, at) != inside || (result->piece_count > 0 && owners != inside)) {
            ck_abort_msg("a parameter %s the domain lies in %d pieces", inside ? "inside" : "outside", owners);
        }
    }
}

static void check_polygons(const spl_slice *slice, const spl_slice_result *result, double tolerance) {
    size_t count = result->domain.vertex_count;
    for (size_t i = 0; i < count; i++) {
        const double *from = result->domain.vertices + 2 * i, *to = result->domain.vertices + 2 * ((i + 1) % count);
        double t = random_between(0, 1), at[] = {from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])};
        const double *edge = result->domain.halfspaces + 3 * i;
        assert_close(((double[]){edge[0] * at[0] + edge[1] * at[1]}), &edge[2], 1, 1e-12);
        assert_same_point(slice, at, &result->boundary[i], &t, tolerance);
    }
    double tiled = 0, whole = area_of(&result->domain);
    for (size_t i = 0; i < result->piece_count; i++) {
        tiled += area_of(&result->pieces[i].domain);
    }
    ck_assert(whole > 0 && (result->piece_count == 0 || fabs(tiled - whole) < 1e-11 * whole));
}

static spl_slice_result expanded(spl_slice slice, spl_slice_options options, double tolerance) {
    spl_slice_result result;
    assert_ok(spl_slice_check(ctx, &slice));
    assert_ok(spl_slice_expand(ctx, &slice, &options, &result));
    for (size_t i = 0; i < result.piece_count || i == 0; i++) {
        assert_ok(spl_tensor_check(ctx, result.piece_count ? &result.pieces[i].spline : &result.spline));
    }
    check_values(&slice, &result, options.extrapolate, tolerance);
    if (variables_of(&slice) == 2) {
        check_polygons(&slice, &result, tolerance);
    }
    return result;
}

static spl_slice_result cut(const spl_tensor *spline, spl_constraint constraint, double tolerance) {
    return expanded((spl_slice){spline, 1, &constraint}, (spl_slice_options){0}, tolerance);
}

static spl_status attempt(const spl_tensor *spline, spl_constraint constraint) {
    spl_slice slice = {spline, 1, &constraint};
    spl_slice_result result;
    return spl_slice_check(ctx, &slice) ? spl_failure(ctx) : spl_slice_expand(ctx, &slice, NULL, &result);
}

/* ---- The paper's examples */

TEST(example_1_cuts_a_hexagon_from_a_cube) {
    spl_tensor cube = random_tensor(ctx, 3, (int[]){1, 1, 1}, 1, 3, false);
    spl_slice_result result = cut(&cube, hexagon, 1e-15);
    ck_assert(result.domain.vertex_count == 6 && result.spline.axis[0].degree == 2);
    assert_close(result.domain.vertices, ((double[]){0.5, 0, 1, 0, 1, 0.5, 0.5, 1, 0, 1, 0, 0.5}), 12, 0);
}

static void derivatives_of(const spl_tensor *spline, const double *at, spl_values *out) {
    static const int orders[] = {1, 0, 0, 1, 2, 0, 1, 1, 0, 2};
    spl_evaluate_options options = {
        .at = at, .count = 1, .derivatives = orders, .derivative_count = 5, .extrapolate = true};
    assert_ok(spl_evaluate(ctx, &(spl_spline){.tensor = *spline}, &options, out));
}

TEST(example_2_tiles_the_plane_with_two_continuous_derivatives) {
    const spl_axis uniform = {3, 7, (double[]){-3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7}, false};
    spl_tensor volume = random_tensor_on(ctx, 3, (spl_axis[]){uniform, uniform, uniform}, 1, false);
    spl_slice_result result = cut(&volume, (spl_constraint){2, 6.5, (double[]){-1, -1}, NULL}, 1e-13);
    size_t hexagons = 0, meetings = 0;
    for (const spl_slice_piece *a = result.pieces; a < result.pieces + result.piece_count; a++) {
        ck_assert(a->domain.vertex_count == 3 || a->domain.vertex_count == 6);
        hexagons += a->domain.vertex_count == 6;
        const double *v = a->domain.vertices, at[] = {(v[0] + v[2]) / 2, (v[1] + v[3]) / 2};
        const double beyond[] = {at[0] + 1e-6 * a->domain.halfspaces[0], at[1] + 1e-6 * a->domain.halfspaces[1]};
        for (const spl_slice_piece *b = result.pieces; b < result.pieces + result.piece_count; b++) {
            if (holds(&b->domain, beyond)) {
                spl_values here, there;
                derivatives_of(&a->spline, at, &here);
                derivatives_of(&b->spline, at, &there);
                assert_close(here.derivatives, there.derivatives, 5, 1e-11);
                meetings++;
            }
        }
    }
    ck_assert(hexagons == 12 && meetings > 20); /* the cubes whose indices add up to 5 */
}

TEST(example_3_gives_the_control_point_of_the_paper) {
    const double sixths[] = {0, 9,  0, -24, 0, 16, -9,  18, 24, -48, -16, 32,
                             0, 12, 0, -34, 0, 24, -12, 24, 34, -68, -24, 48};
    spl_tensor spline = random_tensor(ctx, 4, (int[]){1, 1, 2, 1}, 1, 1, false);
    spl_constraint constraints[] = {{2, 3, (double[]){1, 0}, NULL}, {3, 2, (double[]){0, -1}, NULL}};
    spl_slice slice = {&spline, 2, constraints};
    spl_slice_result result = expanded(slice, (spl_slice_options){.extrapolate = true}, 1e-13);
    double wanted = 0;
    for (size_t i = 0; i < COUNT_OF(sixths); i++) {
        wanted += sixths[i] * spline.points[i] / 6;
    }
    ck_assert(result.spline.axis[0].degree == 3 && result.spline.axis[1].degree == 2);
    assert_close(&result.spline.points[2 * 3 + 1], &wanted, 1, 1e-13);
    assert_refused(spl_slice_expand(ctx, &slice, NULL, &result), "empty_slice", "/constraints/0");
}

TEST(example_4_is_a_parabola) {
    spl_tensor square = bezier_of(2, (int[]){1, 1}, 1, (double[]){1, 10, 100, 1000});
    spl_slice_result result = cut(&square, (spl_constraint){1, 1, (double[]){-1}, NULL}, 1e-15);
    assert_close(result.spline.points, ((double[]){10, 500.5, 100}), 3, 0);
}

/* ---- Linear constraints */

TEST(a_constant_keeps_the_other_axes) {
    for (int round = 0; round < 60; round++) {
        spl_axis axes[] = {random_awkward_axis(ctx, 2), random_awkward_axis(ctx, 3), random_awkward_axis(ctx, 1)};
        spl_tensor volume = random_tensor_on(ctx, 3, axes, 2, round & 1);
        spl_slice_result result = cut(&volume, (spl_constraint){1, random_below(7) / 6.0, NULL, NULL}, 1e-13);
        ck_assert(spl_axis_equal(&result.spline.axis[0], &axes[0]) && spl_axis_equal(&result.spline.axis[1], &axes[2]));
        spl_slice level = {&volume, 1, &(spl_constraint){1, 0.4, NULL, NULL}};
        result = expanded(level, (spl_slice_options){.pieces = true}, 1e-13);
        ck_assert_int_eq(result.piece_count, spl_axis_span_count(&axes[0]) * spl_axis_span_count(&axes[2]));
    }
}

TEST(a_zero_slope_adds_no_degree) {
    spl_tensor volume = random_tensor(ctx, 3, (int[]){3, 2, 2}, 4, 3, true);
    spl_slice_result result = cut(&volume, (spl_constraint){2, 1.2, (double[]){0, -1.5}, NULL}, 1e-13);
    ck_assert(result.piece_count == 0 && result.spline.axis[1].degree == 4);
    ck_assert(spl_axis_equal(&result.spline.axis[0], &volume.axis[0]));
    assert_close(&result.domain.box[1].low, ((double[]){0.2 / 1.5, 0.8}), 2, 1e-15);
}

/* Half of the numbers are sixths, so that lines pass through knots and corners. */
static double awkward_number(double low, double high) {
    double value = random_between(low, high);
    return random_below(2) ? value : round(6 * value) / 6;
}

TEST(any_linear_slice_is_tiled_exactly) {
    for (int round = 0; round < 80; round++) {
        int variables = 1 + random_below(3), count = 1 + random_below(variables < 3 ? 2 : 1);
        spl_axis axes[5];
        spl_constraint constraints[2];
        for (int i = 0; i < variables + count; i++) {
            axes[i] = random_awkward_axis(ctx, 1 + random_below(2));
        }
        for (int i = 0; i < count; i++) {
            double *slopes = test_numbers(3);
            constraints[i] = (spl_constraint){2 * i, 0.5, slopes, NULL};
            for (int l = 0; l < variables; l++) {
                slopes[l] = l > 0 ? awkward_number(-1, 1) : awkward_number(0.2, 2) * (i ? -1 : 1);
                constraints[i].offset -= slopes[l] / 2;
            }
        }
        spl_tensor spline = random_tensor_on(ctx, variables + count, axes, 2, round & 1);
        spl_slice slice = {&spline, count, constraints};
        spl_slice_result result;
        /* On an edge along a jump, rounding decides the side; so polygons are checked on continuous splines. */
        spl_slice_options options = {.pieces = round & 2};
        assert_ok(spl_slice_expand(ctx, &slice, &options, &result));
        check_values(&slice, &result, false, 1e-10);
        spline = random_tensor(ctx, variables + count, (int[]){2, 1, 3, 2, 1}, 3, 2, round & 1);
        expanded(slice, options, 1e-10);
    }
}

TEST(no_halfspace_is_redundant) {
    spl_tensor spline = random_tensor(ctx, 5, (int[]){1, 1, 1, 1, 1}, 1, 1, false);
    spl_constraint twice[] = {{3, 0, (double[]){1, 1, 1}, NULL}, {4, 1, (double[]){-1, -1, -1}, NULL}};
    spl_slice_result result = expanded((spl_slice){&spline, 2, twice}, (spl_slice_options){0}, 1e-14);
    ck_assert(result.domain.halfspace_count == 4 && result.domain.vertex_count == 0);
    spl_constraint corner[] = {{3, 0, (double[]){2, 4, 8}, NULL}, {4, 0, (double[]){1, 0, 0}, NULL}};
    result = expanded((spl_slice){&spline, 2, corner}, (spl_slice_options){0}, 1e-14);
    ck_assert_int_eq(result.domain.halfspace_count, 4);
    assert_close(&result.domain.box[0].low, ((double[]){0, 0.5, 0, 0.25, 0, 0.125}), 6, 1e-15);
}

TEST(thin_strips_keep_their_digits) {
    spl_axis axes[] = {random_axis(ctx, 1, 1), random_axis(ctx, 1, 1), random_axis(ctx, 5, 30)};
    spl_tensor volume = random_tensor_on(ctx, 3, axes, 1, false);
    cut(&volume, hexagon, 1e-11);
    assert_refused(attempt(&volume, (spl_constraint){2, 0, (double[]){1e8, -1e8}, NULL}), "result_too_large",
                   "/constraints");
}

TEST(a_pole_in_the_box_gives_pieces) {
    spl_tensor cube = random_tensor(ctx, 3, (int[]){0, 0, 1}, 1, 3, true);
    cube.weights = (double[]){1, 10};
    ck_assert_int_gt(cut(&cube, hexagon, 1e-13).piece_count, 1);
    spl_slice_result result;
    for (int pieces = 0; pieces < 2; pieces++) {
        spl_slice_options options = {.pieces = pieces, .extrapolate = true};
        assert_refused(spl_slice_expand(ctx, &(spl_slice){&cube, 1, &hexagon}, &options, &result),
                       "denominator_vanishes", "/extrapolate");
    }
    cube.weights = (double[]){1, 2};
    ck_assert_int_eq(cut(&cube, hexagon, 1e-14).piece_count, 0);
}

TEST(extrapolation_continues_the_end_spans) {
    spl_tensor volume = random_tensor(ctx, 3, (int[]){2, 1, 2}, 3, 2, false);
    spl_constraint constraints[] = {hexagon, {2, 1.5, NULL, NULL}, {0, -1, (double[]){0, 3}, NULL}};
    for (size_t i = 0; i < COUNT_OF(constraints); i++) {
        expanded((spl_slice){&volume, 1, &constraints[i]}, (spl_slice_options){.extrapolate = true}, 1e-12);
    }
}

TEST(sides_makes_any_polygon) {
    const double moves[][3] = {{0, 1, 1e-12}, {0, 1e-6, 1e-12}, {1000, 1, 1e-9}};
    const int degrees[SPL_MAX_AXES] = {2, 2, 2, 1, 1, 1, 1};
    for (int sides = 3; sides <= 2 * SPL_MAX_AXES; sides += sides < 12 ? 1 : 5) {
        for (size_t k = 0; k < COUNT_OF(moves); k++) {
            spl_tensor spline = random_tensor(ctx, sides < 6 ? 3 : (sides + 1) / 2, degrees, 1, 1, false);
            spline = with_knots_moved(spline, moves[k][0], moves[k][1]);
            spl_slice slice;
            assert_ok(spl_slice_sides(ctx, &spline, sides, &slice));
            spl_polytope domain = expanded(slice, (spl_slice_options){0}, moves[k][2]).domain;
            ck_assert_int_eq(domain.vertex_count, sides);

            /* In an affine image of the regular polygon, v₀ + v₂ − 2c = 2 cos(2π/n) (v₁ − c). */
            for (int i = 0; sides % 2 == 0 && k == 0 && i < 2 * sides; i++) {
                const double *v = domain.vertices;
                double wanted = 2 * cos(2 * M_PI / sides) * (v[(i + 2) % (2 * sides)] - 0.5);
                assert_close(((double[]){v[i] + v[(i + 4) % (2 * sides)] - 1}), &wanted, 1, 1e-13);
            }
        }
    }
}

/* ---- Functions */

TEST(a_function_follows_the_rules_of_composition) {
    spl_tensor cube = random_tensor(ctx, 3, (int[]){2, 2, 2}, 1, 3, false);
    for (int rational = 0; rational < 2; rational++) {
        spl_tensor bent = random_inner(2, (int[]){2, 1}, 3, 1, rational);
        spl_slice_result result = cut(&cube, (spl_constraint){.axis = 0, .function = &bent}, 1e-13);
        ck_assert(result.spline.axis[0].degree == 6 && result.spline.axis[1].degree == 4);
        spl_tensor surface = random_tensor(ctx, 2, (int[]){3, 2}, 4, 3, true);
        spl_tensor wave = random_inner(1, (int[]){3}, 5, 1, rational);
        cut(&surface, (spl_constraint){.axis = 1, .function = &wave}, 1e-13);

        spl_tensor four =
            random_tensor_on(ctx, 4, (spl_axis[]){cube.axis[0], cube.axis[1], surface.axis[1], cube.axis[2]}, 2, false);
        spl_constraint both[] = {hexagon, {.axis = 3, .function = &bent}};
        ck_assert_int_gt(expanded((spl_slice){&four, 2, both}, (spl_slice_options){0}, 1e-11).piece_count, 1);
    }
    spl_tensor ramp = bezier_of(2, (int[]){1, 1}, 1, (double[]){0, 0.4, 0.6, 1}), tall = with_points_moved(ramp, 0, 2);
    spl_tensor volume = random_tensor(ctx, 3, (int[]){2, 2, 2}, 3, 3, false), narrow = with_knots_moved(ramp, 0, 0.5);
    assert_refused(attempt(&volume, (spl_constraint){.function = &ramp}), "crosses_knots", "/constraints/0/function");
    assert_refused(attempt(&cube, (spl_constraint){.function = &tall}), "outside_domain", "/constraints/0/function");
    assert_refused(attempt(&cube, (spl_constraint){.function = &narrow}), "domain_mismatch", NULL);
}

TEST(empty_and_malformed_slices_are_refused) {
    spl_tensor cube = random_tensor(ctx, 3, (int[]){1, 1, 1}, 1, 3, false);
    assert_refused(attempt(&cube, (spl_constraint){2, 3, (double[]){1, 0}, NULL}), "empty_slice", "/constraints/0");
    assert_refused(attempt(&cube, (spl_constraint){2, 3, (double[]){-1, -1}, NULL}), "empty_slice", "/constraints/0");
    assert_refused(attempt(&cube, (spl_constraint){2, 1.1, NULL, NULL}), "empty_slice", "/constraints/0/offset");
    assert_refused(attempt(&cube, (spl_constraint){3, 0, NULL, NULL}), "out_of_range", "/constraints/0/axis");
    assert_refused(attempt(&cube, (spl_constraint){2, NAN, NULL, NULL}), "out_of_range", "/constraints/0");
    spl_constraint twice[] = {{1, 0, NULL, NULL}, {1, 0, NULL, NULL}};
    assert_refused(spl_slice_check(ctx, &(spl_slice){&cube, 2, twice}), "repeated_axis", "/constraints/1/axis");
    spl_slice slice;
    assert_refused(spl_slice_sides(ctx, &cube, 7, &slice), "axes_out_of_range", "/sides");
}

/* ---- Evaluation */

/* Against the expanded spline, whose derivatives come without the chain rule. */
static void check_evaluation(spl_slice slice, size_t count) {
    const int orders[] = {1, 0, 0, 1, 1, 1, 0, 3, 2, 2}, curve_orders[] = {1, 2, 3, 4, 5};
    spl_slice_result result = expanded(slice, (spl_slice_options){0}, 1e-12);
    spl_evaluate_options options = {.at = random_numbers(ctx, 2 * count, 0.3, 0.7),
                                    .count = count,
                                    .derivatives = variables_of(&slice) == 2 ? orders : curve_orders,
                                    .derivative_count = 5};
    spl_values got, wanted;
    assert_ok(spl_evaluate(ctx, &(spl_spline){.type = SPL_SLICE, .slice = slice}, &options, &got));
    assert_ok(spl_evaluate(ctx, &(spl_spline){.tensor = result.spline}, &options, &wanted));
    size_t size = count * (size_t)got.dimension;
    assert_close(got.points, wanted.points, size, 1e-13);
    for (size_t k = 0; k < 5; k++) {
        assert_close(got.derivatives + k * size, wanted.derivatives + k * size, size, 1e-9);
    }
    double point[REFERENCE_DIMENSIONS];
    slice_point(&slice, options.at, point);
    assert_close(got.points, point, (size_t)got.dimension, 1e-13);
}

TEST(a_slice_has_the_derivatives_of_its_expansion) {
    for (int rational = 0; rational < 2; rational++) {
        spl_tensor cube = random_tensor(ctx, 3, (int[]){3, 2, 2}, 1, 3, false);
        spl_tensor square = random_tensor(ctx, 2, (int[]){3, 3}, 1, 2, rational);
        spl_tensor bent = random_inner(2, (int[]){2, 1}, 2, 1, rational);
        cube.weights = rational ? random_numbers(ctx, 36, 0.9, 1.1) : NULL;
        check_evaluation((spl_slice){&cube, 1, &hexagon}, 300);
        check_evaluation((spl_slice){&cube, 1, &(spl_constraint){1, 0.3, NULL, NULL}}, 5);
        check_evaluation((spl_slice){&cube, 1, &(spl_constraint){.axis = 1, .function = &bent}}, 300);
        check_evaluation((spl_slice){&square, 1, &(spl_constraint){0, 1.2, (double[]){-1.5}, NULL}}, 5);
        check_evaluation((spl_slice){&square, 1, &(spl_constraint){0, 1.2, (double[]){-1.5}, NULL}}, 4000);
    }
}

TEST(evaluation_keeps_to_the_polygon) {
    spl_tensor cube = random_tensor(ctx, 3, (int[]){2, 2, 2}, 2, 3, false);
    spl_spline patch = {.type = SPL_SLICE, .slice = {&cube, 1, &hexagon}};
    spl_evaluate_options options = {.at = (double[]){0.3, 0.2, 0.1, 0.1}, .count = 1};
    spl_values values;
    assert_ok(spl_evaluate(ctx, &patch, &options, &values));
    options.count = 2;
    assert_refused(spl_evaluate(ctx, &patch, &options, &values), "outside_domain", "/at/1");
    options.extrapolate = true;
    assert_ok(spl_evaluate(ctx, &patch, &options, &values));
    double wanted[3];
    reference_point(&cube, (double[]){0.1, 0.1, 1.3}, wanted);
    assert_close(values.points + 3, wanted, 3, 1e-14);
}

/* ---- Invariants */

static spl_status last_piece(spl_context *own, const void *input, spl_numbers *numbers) {
    spl_slice_result result = {0};
    spl_status status = spl_slice_expand(own, input, &(spl_slice_options){.pieces = true}, &result);
    return status ? status : tensor_result(status, &result.pieces[result.piece_count - 1].spline, numbers);
}

static spl_status some_derivatives(spl_context *own, const void *input, spl_numbers *numbers) {
    spl_spline spline = {.type = SPL_SLICE, .slice = *(const spl_slice *)input};
    spl_evaluate_options options = {
        .at = (double[]){0.5, 0.4}, .count = 1, .derivatives = (int[]){1, 1}, .derivative_count = 1};
    spl_values values = {0};
    spl_status status = spl_evaluate(own, &spline, &options, &values);
    *numbers = (spl_numbers){values.derivatives, 1};
    return status;
}

TEST(slicing_keeps_the_invariants) {
    spl_tensor large = random_tensor(ctx, 3, (int[]){3, 3, 3}, 9, 3, true);
    assert_threads_change_nothing(last_piece, &(spl_slice){&large, 1, &hexagon});
    assert_instruction_sets_agree(last_piece, &(spl_slice){&large, 1, &hexagon}, 1e-12);
    assert_stops_when_cancelled(last_piece, &(spl_slice){&large, 1, &hexagon});
    spl_tensor small = random_tensor(ctx, 3, (int[]){1, 1, 1}, 1, 1, false);
    spl_tensor ramp = random_inner(2, (int[]){1, 1}, 1, 1, true);
    spl_slice bent = {&small, 1, &(spl_constraint){.axis = 1, .function = &ramp}};
    assert_survives_allocation_failure(last_piece, &(spl_slice){&small, 1, &hexagon});
    assert_survives_allocation_failure(last_piece, &bent);
    assert_survives_allocation_failure(some_derivatives, &bent);
}
