#include "tests/support/formula.h"
#include "tests/support/invariants.h"
#include "tests/support/quadrics.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static spl_arc arc_of(spl_tensor curve, size_t parts) {
    spl_arc arc;
    assert_ok(spl_length(ctx, &curve, parts, &arc));
    return arc;
}

TEST(a_circle_is_divided_into_equal_angles_in_every_frame) {
    spl_tensor circle = unit_circle();
    for (const frame *to = FRAMES; to < FRAMES + FRAME_COUNT; to++) {
        spl_arc arc = arc_of(in_frame(circle, *to), 7);
        assert_close((double[]){arc.length / to->scale}, (double[]){2 * M_PI}, 1, 1e-15);
        for (int i = 0; i <= 7; i++) {
            double point[2], angle = 2 * M_PI * i / 7;
            reference_point(&circle, (double[]){arc.at[i] - to->shift}, point);
            assert_close(point, ((double[]){cos(angle), sin(angle)}), 2, 4e-15 * (1 + to->shift));
        }
    }
}

/* The length of (t², t³) from its cusp. */
static double from_cusp(double t) {
    return copysign((double)(powl(4 + 9.0L * t * t, 1.5L) - 8) / 27, t);
}

TEST(cusps_cost_no_digits_wherever_they_lie) {
    double cusps[] = {0, 1e-3, 0.3, 0.5, 0.5001};
    for (size_t i = 0; i < COUNT_OF(cusps); i++) {
        double a = -cusps[i], b = 1 - cusps[i], wanted = from_cusp(b) - from_cusp(a);
        double points[] = {a * a, a * a * a, a * (a + 2 * b) / 3, a * a * b, b * (b + 2 * a) / 3, a * b * b,
                           b * b, b * b * b};
        spl_arc arc = arc_of(bezier_curve(3, 2, points), 10);
        assert_close(&arc.length, &wanted, 1, 1e-15);
        for (int part = 0; part <= 10; part++) {
            assert_close((double[]){from_cusp(a + arc.at[part]) - from_cusp(a)}, (double[]){wanted * part / 10}, 1,
                         2e-15);
        }
    }
}

TEST(uneven_weights_hide_no_length) {
    spl_tensor line = bezier_curve(2, 2, (double[]){0, 0, 3, 4, 6, 8});
    line.weights = (double[]){1, 1e20, 1e-5};
    assert_close((double[]){arc_of(line, 0).length}, (double[]){10}, 1, 2e-15);
    spl_arc arc;
    line.weights = (double[]){1, 1e60, 1};
    assert_refused(spl_length(ctx, &line, 0, &arc), "weights_too_uneven", "/spline/weights");
}

TEST(jumps_and_pauses_add_nothing) {
    double knots[] = {0, 0, 1, 1, 2, 3, 3};
    spl_arc arc = arc_of((spl_tensor){1, 1, {{1, 5, knots, false}}, (double[]){0, 1, 5, 5, 3}, NULL}, 2);
    assert_close(&arc.length, (double[]){3}, 1, 1e-15);
    assert_close(arc.at, ((double[]){0, 2.25, 3}), 3, 1e-15);
    arc = arc_of(bezier_curve(1, 1, (double[]){7, 7}), 2);
    ck_assert(arc.length == 0 && arc.at[1] == 0.5);
}

/* Richardson's extrapolation of inscribed polygons. */
TEST(random_curves_agree_with_their_polygons) {
    for (int trial = 0; trial < 10; trial++) {
        spl_tensor curve = random_tensor(ctx, 1, (int[]){3 + trial % 4}, 1, 4, trial % 2);
        double polygons[2] = {0};
        for (int fine = 0; fine < 2; fine++) {
            double points[2][4];
            for (int i = 0, sides = 1000 << fine; i <= sides; i++) {
                reference_point(&curve, (double[]){(double)i / sides}, points[i % 2]);
                double side = 0;
                for (int k = 0; i > 0 && k < 4; k++) {
                    side = hypot(side, points[0][k] - points[1][k]);
                }
                polygons[fine] += side;
            }
        }
        assert_close((double[]){arc_of(curve, 0).length}, (double[]){(4 * polygons[1] - polygons[0]) / 3}, 1, 1e-10);
    }
}

static spl_status divide(spl_context *own, const void *input, spl_numbers *result) {
    const spl_tensor *curve = input;
    spl_arc arc = {0};
    spl_status status = spl_length(own, curve, curve->axis[0].count, &arc);
    *result = (spl_numbers){arc.at, curve->axis[0].count + 1};
    return status;
}

TEST(length_keeps_the_invariants) {
    spl_tensor curve = random_tensor(ctx, 1, (int[]){3}, 400, 3, true);
    assert_threads_change_nothing(divide, &curve);
    assert_stops_when_cancelled(divide, &curve);
    assert_survives_allocation_failure(divide, (spl_tensor[]){unit_circle()});
}
