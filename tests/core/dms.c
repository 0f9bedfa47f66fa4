/* DMS splines: against the recurrence itself, and against the polynomials that they must reproduce. */
#include "dms/scheme.h"
#include "tests/support/invariants.h"
#include "tests/support/random.h"
#include "tests/support/test.h"
#include "tests/support/triangulations.h"

#include <string.h>

/* With a hole, concave corners, and a vertex of no triangle. */
static const char ring[] = "####"
                           "#.##"
                           "###.";

static spl_dms build(spl_triangulation mesh, int degree) {
    spl_dms spline = {0};
    assert_ok(spl_dms_from_triangulation(ctx, &mesh, degree, &spline));
    assert_ok(spl_dms_check(ctx, &spline));
    return spline;
}

static spl_status try_evaluate(spl_context *own, const spl_dms *spline, spl_evaluate_options options, spl_values *out) {
    return spl_evaluate(own, &(spl_spline){.type = SPL_DMS, .dms = *spline}, &options, out);
}

static spl_values evaluate(const spl_dms *spline, spl_evaluate_options options) {
    spl_values values = {0};
    assert_ok(try_evaluate(ctx, spline, options, &values));
    return values;
}

static spl_dms with_random_points(spl_dms spline, int dimension) {
    spline.dimension = dimension;
    spline.points = random_numbers(ctx, spline.triangle_count * spl_dms_point_count(spline.degree) * dimension, -1, 1);
    return spline;
}

static double *own_knots(spl_dms *spline) {
    double *knots = spl_duplicate(ctx, spline->knots, spline->vertex_count * 2 * (spline->degree + 1), sizeof(double));
    spline->knots = knots;
    return knots;
}

/* Half of them crowd toward a vertex or an edge, where many triangles act. */
static double *random_parameters(const spl_dms *spline, size_t count) {
    double *at = test_numbers(2 * count);
    for (size_t i = 0; i < count; i++) {
        size_t triangle = (size_t)random_below((int)spline->triangle_count);
        double weights[3], sum = 0;
        for (int c = 0; c < 3; c++) {
            sum += weights[c] = pow(random_between(0.1, 1), i % 2 ? 4 : 1);
        }
        for (int k = 0; k < 6; k++) {
            at[2 * i + k % 2] += weights[k / 2] / sum * spl_cloud(spline, triangle, k / 2)[k % 2];
        }
    }
    return at;
}

static long double area(const double *a, const double *b, const double *c) {
    return ((long double)b[0] - a[0]) * ((long double)c[1] - a[1]) -
           ((long double)b[1] - a[1]) * ((long double)c[0] - a[0]);
}

/* Micchelli's recurrence on the largest triple, for a parameter on no line. */
static long double simplex_spline(const double *const *knots, int count, const double *at) {
    int triple[3] = {0};
    long double whole = 0, sum = 0;
    for (int code = 0; code < count * count * count; code++) {
        int i = code % count, j = code / count % count, k = code / count / count;
        if (i < j && j < k && fabsl(area(knots[i], knots[j], knots[k])) > fabsl(whole)) {
            whole = area(knots[i], knots[j], knots[k]);
            memcpy(triple, (int[]){i, j, k}, sizeof triple);
        }
    }
    bool inside = whole != 0;
    for (int c = 0; whole != 0 && c < 3; c++) {
        long double share = area(at, knots[triple[(c + 1) % 3]], knots[triple[(c + 2) % 3]]) / whole;
        const double *rest[SPL_MAX_DMS_DEGREE + 3];
        memcpy(rest, knots, (size_t)count * sizeof *rest);
        rest[triple[c]] = rest[count - 1];
        inside &= share > 0;
        sum += count > 3 && fabsl(share) < 2 ? share * simplex_spline(rest, count - 1, at) : 0;
    }
    return count == 3 && inside ? 1 / fabsl(whole) : sum;
}

static void next_index(int *index) {
    int rest = index[1] + index[2];
    memcpy(index, index[1] > 0 ? (int[]){index[0], index[1] - 1, index[2] + 1} : (int[]){index[0] - 1, rest + 1, 0},
           3 * sizeof *index);
}

static void by_definition(const spl_dms *spline, const double *at, double *point) {
    const double *control = spline->points;
    for (size_t t = 0; t < spline->triangle_count; t++) {
        for (int index[] = {spline->degree, 0, 0}; index[0] >= 0; next_index(index), control += spline->dimension) {
            const double *knots[SPL_MAX_DMS_DEGREE + 3], *last[3];
            int count = 0;
            for (int c = 0; c < 3; c++) {
                for (int k = 0; k <= index[c]; k++) {
                    knots[count++] = last[c] = spl_cloud(spline, t, c) + 2 * k;
                }
            }
            long double basis = fabsl(area(last[0], last[1], last[2])) * simplex_spline(knots, count, at);
            for (int c = 0; c < spline->dimension; c++) {
                point[c] += (double)(basis * control[c]);
            }
        }
    }
}

static void assert_matches_definition(const spl_dms *spline, size_t count) {
    double *at = random_parameters(spline, count), *wanted = test_numbers(count * (size_t)spline->dimension);
    for (size_t i = 0; i < count; i++) {
        by_definition(spline, at + 2 * i, wanted + i * (size_t)spline->dimension);
    }
    assert_close(evaluate(spline, (spl_evaluate_options){.at = at, .count = count}).points, wanted,
                 count * (size_t)spline->dimension, 1e-13);
}

static double linear(const double *at) {
    return 0.3 * at[0] - 0.2 * at[1] + 0.1;
}

/* The control points of linear^degree are its blossom, a product. */
static spl_dms with_power(spl_dms spline) {
    double *point = test_numbers(spline.triangle_count * spl_dms_point_count(spline.degree));
    spline.points = point;
    spline.dimension = 1;
    for (size_t t = 0; t < spline.triangle_count; t++) {
        for (int index[] = {spline.degree, 0, 0}; index[0] >= 0; next_index(index), point++) {
            *point = 1;
            for (int c = 0; c < 3; c++) {
                for (int k = 0; k < index[c]; k++) {
                    *point *= linear(spl_cloud(&spline, t, c) + 2 * k);
                }
            }
        }
    }
    return spline;
}

static void assert_reproduces_power(const spl_dms *spline, spl_evaluate_options options, const int *order,
                                    double tolerance) {
    spl_dms power = with_power(*spline);
    double *wanted = test_numbers(options.count), factor = pow(0.3, order[0]) * pow(-0.2, order[1]);
    int left = spline->degree - order[0] - order[1];
    for (int k = spline->degree; k > left; k--) {
        factor *= k;
    }
    for (size_t i = 0; i < options.count; i++) {
        wanted[i] = left < 0 ? 0 : factor * pow(linear(options.at + 2 * i), left);
    }
    options.derivatives = order;
    options.derivative_count = 1;
    assert_close(evaluate(&power, options).derivatives, wanted, options.count, tolerance);
}

/* Every knot of each triangle, and points between any two, if they lie on the `columns` × `rows` squares. */
static spl_evaluate_options on_knot_lines(const spl_dms *spline, double columns, double rows) {
    int count = 3 * (spline->degree + 1);
    double *at = test_numbers(spline->triangle_count * (size_t)(4 * count * count)), *next = at;
    for (size_t t = 0; t < spline->triangle_count; t++) {
        for (int code = 0; code < 2 * count * count; code++) {
            int i = code % count, j = code / count % count;
            const double *a = spl_cloud(spline, t, i % 3) + 2 * (i / 3), *b = spl_cloud(spline, t, j % 3) + 2 * (j / 3);
            double share = code < count * count ? 0.5 : random_between(0, 1);
            next[0] = a[0] + share * (b[0] - a[0]);
            next[1] = a[1] + share * (b[1] - a[1]);
            next += i <= j && next[0] >= 0 && next[0] <= columns && next[1] >= 0 && next[1] <= rows ? 2 : 0;
        }
    }
    return (spl_evaluate_options){.at = at, .count = (size_t)(next - at) / 2};
}

TEST(quadratics_use_the_scheme_of_the_paper) {
    spl_dms spline = build(random_triangulation(ctx, 4, 3, ring, 0.2), 2);
    spl_dms_plan plan;
    assert_ok(spl_plan_triangles(ctx, &spline, NULL, spline.triangle_count, &plan));
    const spl_scheme *scheme = &plan.schemes[plan.triangles[0].scheme];
    ck_assert_uint_eq(scheme->starts[1], 6);
    ck_assert_uint_eq(scheme->starts[2] - scheme->starts[1], 12);
    ck_assert_uint_eq(scheme->count - scheme->starts[2], 19);
}

TEST(values_match_the_recurrence) {
    for (int degree = 1; degree <= 4; degree++) {
        spl_dms spline = with_random_points(build(random_triangulation(ctx, 4, 3, ring, 0.2), degree), 2 * degree - 1);
        assert_matches_definition(&spline, (size_t)(100 / degree / degree));
        assert_matches_definition(&spline, 1); /* too few to plan every triangle */
    }
}

TEST(derivatives_of_polynomials_are_reproduced) {
    for (int degree = 1; degree <= SPL_MAX_DMS_DEGREE; degree++) {
        spl_dms spline = build(random_triangulation(ctx, 2, 2, NULL, 0.2), degree);
        spl_evaluate_options options = {.at = random_parameters(&spline, 100), .count = 100};
        for (int total = 0; total <= 3; total++) {
            int in_x = random_below(total + 1);
            assert_reproduces_power(&spline, options, (int[]){in_x, total - in_x}, 1e-14 * pow(100, total));
        }
    }
}

TEST(knot_lines_vertices_and_the_border_count_once) {
    for (int degree = 1; degree <= 4; degree++) {
        spl_dms spline = build(random_triangulation(ctx, 3, 2, NULL, degree % 2 * 0.2), degree);
        assert_reproduces_power(&spline, on_knot_lines(&spline, 3, 2), (int[]){0, 0}, 1e-13);
        assert_reproduces_power(&spline, on_knot_lines(&spline, 3, 2), (int[]){0, 1}, 1e-11);
    }
}

/* Knots on a small lattice repeat and line up with each other and with the edges: exactly if its step is a power of
 * two, and else up to rounding. */
static spl_dms on_lattice(int degree, double step) {
    spl_dms spline = build(random_triangulation(ctx, 3, 2, NULL, 0), degree);
    double *knots = own_knots(&spline);
    for (double *cloud = knots; cloud < knots + spline.vertex_count * 2 * (degree + 1); cloud += 2 * (degree + 1)) {
        for (int i = 2; i < 2 * (degree + 1); i++) {
            double vertex = cloud[i % 2];
            int steps =
                vertex == 0 || vertex == 3 - i % 2 ? random_below(3) * (vertex == 0 ? -1 : 1) : random_below(5) - 2;
            cloud[i] = vertex + steps * step;
        }
    }
    assert_ok(spl_dms_check(ctx, &spline));
    return spline;
}

TEST(knots_may_be_collinear_or_repeated) {
    const double steps[] = {0, 0.0625, 0.07, 1e-7};
    for (int round = 0; round < 32; round++) {
        spl_dms spline = with_random_points(on_lattice(1 + round % 4, steps[round / 4 % 4]), 1);
        assert_matches_definition(&spline, 4);
        assert_reproduces_power(&spline, on_knot_lines(&spline, 3, 2), (int[]){0, 0}, 1e-12);
    }
}

TEST(a_jump_takes_its_value_from_the_right_or_else_from_inside) {
    spl_dms steps = {1,
                     1,
                     4,
                     2,
                     (double[]){0, 0, 0, 0, 1, 0, 1, 0, 1, 1, 1, 1, 0, 1, 0, 1},
                     (uint32_t[]){0, 2, 3, 0, 2, 1},
                     (double[]){5, 5, 5, 7, 7, 7}};
    assert_ok(spl_dms_check(ctx, &steps));
    double at[] = {0.5, 0.5, 0, 0, 0.5, 1, 1, 0.5, 0, 1, 0.5, 1 + 1e-15};
    assert_close(evaluate(&steps, (spl_evaluate_options){.at = at, .count = 6}).points, ((double[]){7, 7, 5, 7, 5, 5}),
                 6, 0);
}

TEST(holes_lie_outside_the_domain_unless_extrapolated) {
    spl_dms spline = build(random_triangulation(ctx, 4, 3, ring, 0), 2);
    spl_evaluate_options options = {.at = (double[]){0.5, 0.5, 1.4, 1.5, -0.5, 4}, .count = 3};
    spl_values values;
    assert_refused(try_evaluate(ctx, &spline, options, &values), "outside_domain", "/at/1");
    options.extrapolate = true;
    assert_reproduces_power(&spline, options, (int[]){0, 0}, 1e-11);
}

TEST(a_large_mesh_answers_in_the_order_asked) {
    spl_dms spline = build(random_triangulation(ctx, 30, 20, NULL, 0.2), 2);
    double *at = random_parameters(&spline, 2000);
    spl_evaluate_options options = {.at = at, .count = 2000};
    spl_values values;
    assert_reproduces_power(&spline, options, (int[]){0, 0}, 1e-13);
    at[2 * 1234] = -0.01;
    assert_refused(try_evaluate(ctx, &spline, options, &values), "outside_domain", "/at/1234");
}

static spl_triangulation mapped(spl_triangulation mesh, double scale, double shift, double power) {
    double *vertices = test_numbers(2 * mesh.vertex_count);
    for (size_t v = 0; v < mesh.vertex_count; v++) {
        double x = pow(mesh.vertices[2 * v], power), y = pow(mesh.vertices[2 * v + 1], power);
        vertices[2 * v] = shift + scale * (0.8 * x - 0.6 * y);
        vertices[2 * v + 1] = shift + scale * (0.6 * x + 0.8 * y);
    }
    mesh.vertices = vertices;
    return mesh;
}

/* At the vertices, the rounded middles of the edges, and inside. */
static void assert_is_identity(const spl_dms *spline, double size) {
    size_t count = 7 * spline->triangle_count;
    double *at = random_parameters(spline, count);
    for (size_t i = 0; i < 6 * spline->triangle_count; i++) {
        const double *a = spl_cloud(spline, i / 6, (int)(i % 3)), *b = spl_cloud(spline, i / 6, (int)((i + i % 2) % 3));
        at[2 * i] = (a[0] + b[0]) / 2;
        at[2 * i + 1] = (a[1] + b[1]) / 2;
    }
    assert_close(evaluate(spline, (spl_evaluate_options){.at = at, .count = count}).points, at, 2 * count,
                 1e-13 * fmin(size, 1));
}

static size_t count_repeated_knots(const spl_dms *spline) {
    size_t repeats = 0, count = (size_t)spline->degree + 1;
    for (size_t i = 0; i < spline->vertex_count * count; i++) {
        for (size_t j = i - i % count; j < i; j++) {
            repeats +=
                spline->knots[2 * i] == spline->knots[2 * j] && spline->knots[2 * i + 1] == spline->knots[2 * j + 1];
        }
    }
    return repeats;
}

TEST(the_builder_gives_the_identity_at_any_scale_and_grading) {
    for (int degree = 1; degree <= 3; degree++) {
        spl_triangulation mesh = random_triangulation(ctx, 4, 3, ring, 0.2);
        spl_triangulation meshes[] = {mapped(mesh, 1e-6, 0, 1), mapped(mesh, 1e6, 0, 1), mapped(mesh, 1, 1e6, 1),
                                      mapped(random_triangulation(ctx, 16, 16, NULL, 0), 1, 0, 5)};
        for (size_t k = 0; k < COUNT_OF(meshes); k++) {
            spl_dms spline = build(meshes[k], degree);
            ck_assert_uint_eq(count_repeated_knots(&spline), 0);
            assert_is_identity(&spline, k == 0 ? 1e-5 : 1);
        }
    }
}

TEST(clouds_shrink_in_a_narrow_notch_and_vanish_where_the_domain_touches_itself) {
    spl_triangulation notch = {.vertex_count = 6,
                               .triangle_count = 4,
                               .vertices = (double[]){0, 0, 1, 1e-3, 0, 1, -1, 0, 0, -1, 1, -1e-3},
                               .triangles = (uint32_t[]){0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5}};
    spl_dms spline = build(notch, 3);
    ck_assert_uint_eq(count_repeated_knots(&spline), 0);
    assert_is_identity(&spline, 1);
    spline = build(random_triangulation(ctx, 2, 2, "#..#", 0), 2);
    ck_assert_uint_eq(count_repeated_knots(&spline), 3);
    assert_is_identity(&spline, 1);
}

TEST(linear_values_are_kept_and_give_the_normal_of_their_plane) {
    spl_triangulation mesh = random_triangulation(ctx, 4, 3, ring, 0.2);
    double *values = test_numbers(3 * mesh.vertex_count), length = sqrt(1.13);
    for (size_t v = 0; v < mesh.vertex_count; v++) {
        memcpy(values + 3 * v, mesh.vertices + 2 * v, 2 * sizeof *values);
        values[3 * v + 2] = linear(mesh.vertices + 2 * v);
    }
    mesh.values = values;
    mesh.dimension = 3;
    spl_dms spline = build(mesh, 3);
    spl_values got = evaluate(&spline, (spl_evaluate_options){.at = mesh.vertices, .count = 19, .normals = true});
    assert_close(got.points, values, 3 * 19, 1e-14);
    for (size_t i = 0; i < 19; i++) {
        assert_close(got.normals + 3 * i, ((double[]){-0.3 / length, 0.2 / length, 1 / length}), 3, 1e-12);
    }
}

TEST(faulty_clouds_name_their_triangle) {
    double knots[] = {0, 0, -0.1, -0.1, 1, 0, 1.1, -0.1, 1, 1, 1.1, 1.1, 0, 1, -0.1, 1.1, 0.5, 0.5, 0.5, 0.6};
    spl_dms spline = {1, 1, 5, 4, knots, (uint32_t[]){0, 1, 4, 1, 2, 4, 4, 3, 2, 3, 0, 4}, test_numbers(12)};
    assert_ok(spl_dms_check(ctx, &spline));
    knots[19] = 1.01;
    assert_refused(spl_dms_check(ctx, &spline), "invalid_clouds", "/triangles/2");
    knots[19] = 0.6;
    knots[6] = 0.99;
    assert_refused(spl_dms_check(ctx, &spline), "invalid_clouds", "/triangles/1");
    knots[6] = 1e200;
    assert_refused(spl_dms_check(ctx, &spline), "out_of_range", "/knots/1");
}

TEST(triangles_must_form_a_triangulation) {
    static const struct {
        uint32_t second[3];
        const char *code, *pointer;
    } cases[] = {
        {{0, 1, 3}, "triangles_overlap", "/triangles/1"}, {{2, 1, 0}, "triangles_overlap", "/triangles/1"},
        {{3, 4, 5}, "triangles_overlap", "/triangles/1"}, {{0, 3, 4}, "degenerate_triangle", "/triangles/1"},
        {{0, 1, 6}, "out_of_range", "/triangles/1/2"},
    };
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        uint32_t triangles[6] = {0, 1, 2};
        memcpy(triangles + 3, cases[k].second, sizeof cases[k].second);
        spl_triangulation mesh = {6, 2, (double[]){0, 0, 9, 0, 0, 9, 1, 1, 2, 2, 1, 2}, triangles, NULL, 0};
        spl_dms spline;
        assert_refused(spl_dms_from_triangulation(ctx, &mesh, 2, &spline), cases[k].code, cases[k].pointer);
    }
}

TEST(orientation_is_exact_where_rounding_hides_it) {
    for (int i = 0; i < 32; i++) {
        for (int j = 0; j < 32; j++) {
            double near[] = {0.5 + i * 0x1p-53, 0.5 + j * 0x1p-53}, wanted = 12.0 * (j - i);
            double got = ldexp(spl_area(near, (double[]){12, 12}, (double[]){24, 24}), 53);
            assert_close(&got, &wanted, 1, 1e-15);
        }
    }
}

typedef struct request {
    spl_triangulation mesh;
    int degree;
    size_t side;
} request;

static spl_status build_and_sample(spl_context *own, const void *input, spl_numbers *result) {
    const request *job = input;
    spl_dms spline;
    spl_values values;
    spl_numbers grid[] = {{NULL, job->side}, {NULL, job->side}};
    if (spl_dms_from_triangulation(own, &job->mesh, job->degree, &spline) || spl_dms_check(own, &spline) ||
        try_evaluate(own, &spline, (spl_evaluate_options){.grid = grid}, &values)) {
        return spl_failure(own);
    }
    *result = (spl_numbers){values.points, values.count * (size_t)values.dimension};
    return SPL_OK;
}

TEST(dms_keeps_the_invariants) {
    for (int degree = 2; degree <= 3; degree++) {
        request large = {random_triangulation(ctx, 5, 5, NULL, 0.2), degree, 60};
        large.mesh.values = random_numbers(ctx, 36, -1, 1);
        large.mesh.dimension = 1;
        assert_threads_change_nothing(build_and_sample, &large);
        assert_instruction_sets_agree(build_and_sample, &large, 1e-13);
        assert_stops_when_cancelled(build_and_sample, &large);
        assert_survives_allocation_failure(build_and_sample,
                                           &(request){random_triangulation(ctx, 3, 1, NULL, 0), degree, 4 - degree});
    }
}
