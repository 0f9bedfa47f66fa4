#include "tests/support/formula.h"
#include "tests/support/invariants.h"
#include "tests/support/quadrics.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static spl_nearest nearest_on(spl_tensor spline, const double *to, size_t count) {
    spl_nearest found;
    assert_ok(spl_closest(ctx, &spline, to, count, &found));
    return found;
}

static double distance(const double *a, const double *b, int dimension) {
    double length = 0;
    for (int k = 0; k < dimension; k++) {
        length = hypot(length, a[k] - b[k]);
    }
    return length;
}

TEST(no_sample_is_nearer) {
    enum {
        TARGETS = 20
    };
    for (int trial = 0; trial < 90; trial++) {
        int axes = 1 + trial % 3, dimension = 1 + random_below(5);
        spl_axis axis[3];
        for (int i = 0; i < axes; i++) {
            axis[i] = random_awkward_axis(ctx, random_below(axes < 3 ? 6 : 3));
        }
        spl_tensor spline = random_tensor_on(ctx, axes, axis, dimension, random_below(2));
        double *to = random_numbers(ctx, TARGETS * dimension, -1.5, 1.5), at[3], point[5];
        random_parameter(&spline, at);
        reference_point(&spline, at, to);
        spl_nearest found = nearest_on(spline, to, TARGETS);
        assert_close(found.points, to, dimension, 1e-13);
        for (int i = 0; i < TARGETS; i++) {
            reference_point(&spline, found.at + i * axes, point);
            assert_close(found.points + i * dimension, point, dimension, 1e-13);
            assert_close(found.distances + i, (double[]){distance(point, to + i * dimension, dimension)}, 1, 1e-13);
        }
        double lead = 0;
        for (int sample = 0; sample < 400; sample++) {
            random_parameter(&spline, at);
            reference_point(&spline, at, point);
            for (int i = 0; i < TARGETS; i++) {
                lead = fmax(lead, found.distances[i] - distance(point, to + i * dimension, dimension));
            }
        }
        ck_assert_double_le(lead, 1e-13);
    }
}

TEST(points_on_a_torus_are_exact_in_every_frame) {
    for (int trial = 0; trial < 200; trial++) {
        frame to = FRAMES[trial % FRAME_COUNT];
        double turn = random_between(0, 2 * M_PI), tube = random_between(0, 2 * M_PI), points[2][3];
        for (int i = 0; i < 2; i++) {
            double radius = i == 0 ? 1 : random_between(0.2, 2.8), from_axis = 3 + radius * cos(tube);
            points[i][0] = to.scale * (from_axis * cos(turn) + to.offset);
            points[i][1] = to.scale * (from_axis * sin(turn) + to.offset);
            points[i][2] = to.scale * (radius * sin(tube) + to.offset);
        }
        spl_nearest found = nearest_on(in_frame(ring_torus(), to), points[1], 1);
        ck_assert_double_le(distance(found.points, points[0], 3), 5e-14 * to.scale * (1 + to.offset));
    }
}

TEST(feet_beside_knots_seams_and_poles_are_polished) {
    spl_tensor sphere = unit_sphere();
    for (int digits = 5; digits < 15; digits += 2) {
        double e = pow(10, -digits), at[][2] = {{1 + e, 1 - e}, {4 - e, 0.5}, {e, 1 + e}, {2.5, sqrt(e)}}, foot[3];
        for (int i = 0; i < 12; i++) {
            double radius = 0.5 + i % 3 / 2.0;
            reference_point(&sphere, at[i / 3], foot);
            double to[] = {radius * foot[0], radius * foot[1], radius * foot[2]};
            assert_close(nearest_on(sphere, to, 1).points, foot, 3, 1e-14);
        }
    }
}

static void diagonal_parabola(const long double *x, long double *f) {
    f[0] = x[0] - x[1];
    f[1] = f[0] * f[0];
}

TEST(whole_circles_and_spheres_of_answers_tie) {
    double on_sphere[] = {0, 0, 0, 3e-9, 0, 4e-9}, on_torus[] = {0, 0, 4, 1.8, 2.4, 0};
    assert_close(nearest_on(unit_sphere(), on_sphere, 2).distances, ((double[]){1, 1 - 5e-9}), 2, 1e-15);
    assert_close(nearest_on(ring_torus(), on_torus, 2).distances, ((double[]){4, 1}), 2, 1e-15);
    assert_close(nearest_on(unit_circle(), on_sphere, 1).distances, (double[]){1}, 1, 1e-15);
    spl_tensor folded = from_formula(2, 2, 2, diagonal_parabola);
    assert_close(nearest_on(folded, (double[]){0, 1}, 1).distances, (double[]){sqrt(0.75)}, 1, 1e-15);
}

TEST(extreme_sizes_do_not_overflow) {
    spl_nearest far = nearest_on(unit_circle(), (double[]){3e200, 4e200}, 1);
    assert_close(far.distances, (double[]){5e200}, 1, 1e-15);
    spl_nearest tiny = nearest_on(scaled(unit_circle(), 1e-200), (double[]){3e-200, 4e-200}, 1);
    assert_close((double[]){tiny.distances[0] * 1e200}, (double[]){4}, 1, 1e-15);
}

typedef struct projection {
    spl_tensor spline;
    const double *to;
    size_t count;
} projection;

static spl_status project(spl_context *own, const void *input, spl_numbers *result) {
    const projection *job = input;
    spl_nearest found = {0};
    spl_status status = spl_closest(own, &job->spline, job->to, job->count, &found);
    *result = (spl_numbers){found.points, 3 * job->count};
    return status;
}

TEST(closest_keeps_the_invariants) {
    projection job = {random_tensor(ctx, 2, (int[]){3, 5}, 3, 3, true), random_numbers(ctx, 600, -1, 1), 200};
    assert_threads_change_nothing(project, &job);
    assert_instruction_sets_agree(project, &job, 1e-12);
    assert_stops_when_cancelled(project, &job);
    job.count = 1;
    assert_survives_allocation_failure(project, &job);
}
