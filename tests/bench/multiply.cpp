/* Products, beside Open CASCADE and the SciPy recipe. */
#include "tests/bench/peers/occt.hpp"
#include "tests/bench/peers/recipe.h"

#include <BSplCLib.hxx>
#include <BSplCLib_EvaluatorFunction.hxx>

#include <algorithm>
#include <cmath>
#include <vector>

namespace {

struct factors {
    int axes, degree;
    size_t count;
    int dimension = 1;
    bool rational = false, same_knots = true;
};

struct product {
    spl_tensor a, b, result;
};

product random_product(const factors &kind) {
    std::vector<int> degrees(kind.axes, kind.degree);
    auto factor = [&] {
        return random_tensor(bench_inputs, kind.axes, degrees.data(), kind.count - kind.degree, kind.dimension,
                             kind.rational);
    };
    spl_tensor a = factor();
    return {
        a, kind.same_knots ? random_tensor_on(bench_inputs, a.axes, a.axis, a.dimension, kind.rational) : factor(), {}};
}

spl_status multiply(spl_context *ctx, void *data) {
    auto *job = static_cast<product *>(data);
    return spl_multiply(ctx, &job->a, &job->b, SPL_COMPONENTWISE, SPL_DOMAIN_SAME, &job->result);
}

size_t numbers_in(const spl_tensor &spline) {
    return spl_tensor_point_count(&spline) * spline.dimension;
}

double distance_from_pointwise(const product &job) {
    double largest = 0, at[SPL_MAX_AXES], a[REFERENCE_DIMENSIONS], b[REFERENCE_DIMENSIONS], got[REFERENCE_DIMENSIONS];
    for (int sample = 0; sample < 20; sample++) {
        random_parameter(&job.result, at);
        reference_point(&job.a, at, a);
        reference_point(&job.b, at, b);
        reference_point(&job.result, at, got);
        std::transform(a, a + job.a.dimension, b, a, std::multiplies<>());
        largest = std::max(largest, bench_difference(a, got, job.a.dimension));
    }
    return largest;
}

/* The ways to deal the knots of each of the product's points to the two factors, each a multiply and a multiply-add. */
double window_terms(const spl_axis &axis, int degree_a) {
    double terms = 0;
    for (size_t point = 0; point < axis.count; point++) {
        std::vector<double> ways(degree_a + 1);
        ways[0] = 1;
        const double *end = axis.knots + point + 1 + axis.degree;
        for (const double *knot = end - axis.degree, *next = nullptr; knot < end; knot = next) {
            next = std::upper_bound(knot, end, *knot);
            for (int taken = degree_a; taken > 0; taken--) {
                for (int here = 1; here <= std::min<ptrdiff_t>(next - knot, taken); here++) {
                    ways[taken] += ways[taken - here];
                }
            }
        }
        terms += ways[degree_a];
    }
    return terms;
}

const char *limits(const product &job, double seconds) {
    double terms = job.result.dimension;
    for (int i = 0; i < job.result.axes; i++) {
        terms *= window_terms(job.result.axis[i], job.a.axis[i].degree);
    }
    return bench_limits(seconds, 2 * terms, static_cast<double>(numbers_in(job.result) * sizeof(double)));
}

/* The peers interpolate, which costs them digits. */
const double PEER_TOLERANCE = 1e-7;

void beside_recipe(const char *workload, const factors &kind, double target) {
    product job = random_product(kind);
    double ours = bench_ours(multiply, &job);
    std::vector<double> points(numbers_in(job.result));
    double theirs = recipe_multiply(&job.a, &job.b, points.data(), points.size());
    double difference = bench_difference(points.data(), job.result.points, points.size());
    bench_row row{workload, ours, "the recipe", theirs, target, difference, PEER_TOLERANCE, limits(job, ours)};
    bench_report(&row);
}

class scalar_curve : public BSplCLib_EvaluatorFunction {
  public:
    explicit scalar_curve(const spl_tensor &spline) : curve(spline), knots(occt_flat_knots(spline.axis[0])) {
    }

    void Evaluate(int order, const double * /*domain*/, double at, double &value, int &error) const override {
        int extrapolation[] = {curve.axis[0].degree, curve.axis[0].degree};
        BSplCLib::Eval(at, false, order, *extrapolation, curve.axis[0].degree, knots, 1,
                       const_cast<double &>(*curve.points), value);
        error = 0;
    }

  private:
    const spl_tensor &curve;
    TColStd_Array1OfReal knots;
};

void vary(const char *workload, const factors &kind, spl_isa isa = spl_best_isa()) {
    product job = random_product(kind);
    double ours = bench_ours_on(isa, multiply, &job), numbers = static_cast<double>(numbers_in(job.result));
    const char *note = bench_text("%.2f ns a number; %s", 1e9 * ours / numbers, limits(job, ours));
    bench_row row{workload, ours, nullptr, 0, 0, distance_from_pointwise(job), 1e-14, note};
    bench_report(&row);
}

} // namespace

BENCH(multiply_curves) {
    const factors kind{1, 3, 1000, 1, false, false};
    beside_recipe("scalar cubic curves, 1000 points, different knots", kind, 5);

    product job = random_product(kind);
    double ours = bench_ours(multiply, &job);
    std::vector<double> points(numbers_in(job.result));
    double theirs = bench_peer([&] {
        int status = 0;
        BSplCLib::FunctionMultiply(scalar_curve(job.a), 3, occt_flat_knots(job.b.axis[0]), 1,
                                   const_cast<double &>(*job.b.points), occt_flat_knots(job.result.axis[0]), 6,
                                   points[0], status);
        bench_require(status == 0, "multiplying with Open CASCADE");
    });
    double difference = bench_difference(points.data(), job.result.points, points.size());
    bench_row row{"the same", ours, "OCCT FunctionMultiply", theirs, 5, difference, PEER_TOLERANCE, nullptr};
    bench_report(&row);
}

BENCH(multiply_nets) {
    beside_recipe("bicubic 50², same knots", {2, 3, 50}, 8);
    beside_recipe("tricubic 10³", {3, 3, 10}, 8);
    beside_recipe("quadratic 6⁴", {4, 2, 6}, 3);
    beside_recipe("quadratic 4⁵", {5, 2, 4}, 3);
    beside_recipe("quadratic 4⁷", {7, 2, 4}, 1.5);
}

BENCH(multiply_variations) {
    for (int degree : {1, 2, 5, 8}) {
        vary(bench_text("50² at degree %d", degree), {2, degree, 50});
    }
    for (int dimension = 2; dimension <= 4; dimension++) {
        vary(bench_text("bicubic 50² in %d-D", dimension), {2, 3, 50, dimension});
    }
    vary("bicubic 50² in 3-D, rational", {2, 3, 50, 3, true});
    vary("bicubic 50², different knots", {2, 3, 50, 1, false, false});
    vary("tricubic 10³, different knots", {3, 3, 10, 1, false, false});
    vary("cubic curves in 3-D, rational", {1, 3, 1000, 3, true, false});
    for (int isa = SPL_ISA_BASELINE; isa < spl_best_isa(); isa++) {
        auto set = static_cast<spl_isa>(isa);
        vary(bench_text("bicubic 50² on %s", spl_isa_name(set)), {2, 3, 50}, set);
        vary(bench_text("quadratic 4⁷ on %s", spl_isa_name(set)), {7, 2, 4}, set);
    }
}

BENCH(multiply_parts) {
    size_t count = 0;
    for (const bench_part *part = bench_parts(&count); count > 0; count--, part++) {
        size_t numbers = 0;
        double ours = bench_ours([&](spl_context *ctx) {
            spl_status status = SPL_OK;
            numbers = 0;
            for (const spl_tensor *s = part->surfaces; s < part->surfaces + part->surface_count && status == SPL_OK;
                 s++) {
                spl_tensor square{};
                status = spl_multiply(ctx, s, s, SPL_DOT, SPL_DOMAIN_SAME, &square);
                numbers += numbers_in(square);
            }
            return status;
        });
        bench_row row{bench_text("%s: each surface dotted with itself", part->name),
                      ours,
                      nullptr,
                      0,
                      0,
                      0,
                      0,
                      bench_text("%zu surfaces, %zu coefficients", part->surface_count, numbers)};
        bench_report(&row);
    }
}
