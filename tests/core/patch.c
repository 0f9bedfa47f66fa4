#include "spline/bernstein.h"
#include "spline/cells.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/test.h"

#include <math.h>

static spl_tensor awkward_tensor(int axes, int dimension, bool rational) {
    spl_axis axis[4];
    for (int i = 0; i < axes; i++) {
        axis[i] = random_awkward_axis(ctx, random_below(axes > 2 ? 3 : 6));
    }
    return random_tensor_on(ctx, axes, axis, dimension, rational);
}

static spl_patch patch_at(const spl_tensor *spline, const double *at) {
    spl_cells cells;
    spl_patch patch;
    assert_ok(spl_cells_plan(ctx, spline, NULL, &cells));
    spl_cells_extract(&cells, spl_cells_find(&cells, at), test_numbers(cells.size), &patch);
    return patch;
}

static void assert_value(const spl_patch *patch, const double *at, const double *wanted) {
    double got[6];
    spl_patch_evaluate(patch, at, 0, got);
    assert_close(got, wanted, patch->dimension, 1e-12);
}

TEST(cells_and_their_parts_keep_the_function) {
    for (int trial = 0; trial < 200; trial++) {
        spl_tensor spline = awkward_tensor(1 + trial % 4, 1 + random_below(6), random_below(2));
        double at[4], rest[4], wanted[6];
        random_parameter(&spline, at);
        reference_point(&spline, at, wanted);
        spl_patch patch = patch_at(&spline, at), other;
        assert_value(&patch, at, wanted);

        int axis = random_below(spline.axes);
        double *room = test_numbers(spl_patch_size(&patch)), cut = spl_interval_at(patch.box[axis], 0.4);
        for (int i = 0; i + 1 < spline.axes; i++) {
            rest[i] = at[i + (i >= axis)];
        }
        spl_patch_fix(&patch, axis, at[axis], room, &other);
        assert_value(&other, rest, wanted);
        spl_patch_split(&patch, axis, cut, room, &other);
        spl_patch *half = at[axis] < cut ? &patch : &other;
        assert_value(half, at, wanted);
        spl_interval box = half->box[axis];
        spl_patch_restrict(half, axis, (spl_interval){(box.low + at[axis]) / 2, (at[axis] + box.high) / 2});
        assert_value(half, at, wanted);
    }
}

TEST(derivatives_match_differences) {
    for (int trial = 0; trial < 100; trial++) {
        int axes = 1 + trial % 4, dimension = 1 + random_below(6);
        spl_tensor spline = awkward_tensor(axes, dimension, random_below(2));
        double at[4], jet[90], ahead[30], behind[30], step = 1e-6;
        random_parameter(&spline, at);
        spl_patch patch = patch_at(&spline, at);
        spl_patch_evaluate(&patch, at, 2, jet);
        for (int j = 0; j < axes; j++) {
            at[j] += step;
            spl_patch_evaluate(&patch, at, 1, ahead);
            at[j] -= 2 * step;
            spl_patch_evaluate(&patch, at, 1, behind);
            at[j] += step;
            for (int k = 0; k < (axes + 1) * dimension; k++) {
                ahead[k] = (ahead[k] - behind[k]) / (2 * step);
            }
            assert_close(jet + (1 + j) * dimension, ahead, dimension, 1e-6);
            assert_close(jet + (1 + axes + j * (j + 1) / 2) * dimension, ahead + dimension, (j + 1) * dimension, 1e-6);
        }
    }
}

TEST(the_tree_holds_every_point_on_its_way_down) {
    for (int trial = 0; trial < 40; trial++) {
        spl_tensor spline = awkward_tensor(1 + trial % 3, 2, random_below(2));
        double origin[2] = {3, -1}, at[3], point[2];
        spl_cells cells;
        spl_cell_tree tree;
        assert_ok(spl_cells_plan(ctx, &spline, origin, &cells));
        assert_ok(trial % 2 ? spl_cells_extract_all(ctx, &cells) : SPL_OK);
        assert_ok(spl_cell_tree_build(ctx, &cells, &tree));
        random_parameter(&spline, at);
        reference_point(&spline, at, point);
        size_t node = 0;
        while (tree.nodes[node].second || tree.nodes[node].cell != spl_cells_find(&cells, at)) {
            node++;
        }
        for (int k = 0; k < 4; k++) {
            spl_interval range = spl_cell_tree_bounds(&tree, k < 2 ? node : 0)[k % 2];
            ck_assert(fabs(spl_interval_at(range, 0.5) + origin[k % 2] - point[k % 2]) <=
                      (range.high - range.low) / 2 + 1e-14);
        }
    }
}

TEST(a_cone_has_a_seam_and_a_pole) {
    double around[] = {0, 0, 1, 2, 3, 3}, up[] = {0, 0, 1, 1};
    double points[] = {1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, -1, -1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1};
    spl_tensor cone = {2, 3, {{1, 4, around, false}, {1, 2, up, false}}, points, NULL};
    spl_cells cells;
    spl_seams seams;
    assert_ok(spl_cells_plan(ctx, &cone, NULL, &cells));
    assert_ok(spl_cells_seams(ctx, &cells, &seams));
    ck_assert(seams.closed[0] && !seams.closed[1]);
    ck_assert(seams.pole[1][1] && !seams.pole[1][0] && !seams.pole[0][0] && !seams.pole[0][1]);
}

/* The roots of the product of (t - factors[i]). */
static int roots_of_product(const double *factors, int degree, spl_root *roots) {
    double coefficients[48] = {1};
    for (int n = 1; n <= degree; n++) {
        for (int i = n; i >= 0; i--) {
            double root = factors[n - 1], before = i > 0 ? coefficients[i - 1] : 0;
            coefficients[i] = (i * before * (1 - root) - (n - i) * coefficients[i] * root) / n;
        }
    }
    int count = 0;
    assert_ok(spl_bernstein_roots(ctx, coefficients, degree, 0, roots, &count));
    return count;
}

TEST(multiple_roots_are_single_and_sharp) {
    for (int trial = 0; trial < 400; trial++) {
        int multiplicity = 1 + trial % 5;
        double root = random_between(0.1, 0.6), factors[8] = {0.9, -1, root, root, root, root, root};
        spl_root roots[9];
        ck_assert_int_eq(roots_of_product(factors, 2 + multiplicity, roots), 2);
        assert_close(&roots[0].at, &root, 1, 1e-13);
        ck_assert_int_eq(roots[0].before * roots[0].after, multiplicity % 2 ? -1 : 1);
    }
}

TEST(roots_at_the_ends_close_pairs_and_zero) {
    spl_root roots[48];
    ck_assert_int_eq(roots_of_product((double[]){0, 0, 0.3, 0.300001, 1}, 5, roots), 4);
    ck_assert(roots[0].at == 0 && roots[0].before == 0 && roots[3].at == 1 && roots[3].after == 0);
    assert_close(&roots[2].at, (double[]){0.300001}, 1, 1e-10);

    double chebyshev[36];
    for (int i = 0; i < 36; i++) {
        chebyshev[i] = (1 - cos(M_PI * (i + 0.5) / 36)) / 2;
    }
    ck_assert_int_eq(roots_of_product(chebyshev, 36, roots), 36);

    int count = 0;
    assert_ok(spl_bernstein_roots(ctx, (double[]){1e-17, -1e-17, 0}, 2, 1e-16, roots, &count));
    ck_assert(count == 1 && spl_root_is_everywhere(roots[0]));
}
