/* Composition and slices, beside Open CASCADE and plain Bernstein products. */
#include "tests/bench/peers/occt.hpp"

#include <BSplCLib.hxx>
#include <BSplCLib_EvaluatorFunction.hxx>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace {

struct composition {
    spl_spline outer, inner, result;
    spl_compose_options options;
    spl_compose_stats stats;
};

struct shape {
    int axes, degree;
    size_t spans = 1;
    bool rational = false;
};

spl_tensor random_spline(const shape &kind, int dimension) {
    std::vector<int> degrees(kind.axes, kind.degree);
    return random_tensor(bench_inputs, kind.axes, degrees.data(), kind.spans, dimension, kind.rational);
}

size_t numbers_in(const spl_tensor &spline) {
    return spl_tensor_point_count(&spline) * spline.dimension;
}

composition random_composition(const shape &outer, const shape &inner, int dimension = 3) {
    composition job{};
    job.outer.tensor = random_spline(outer, dimension);
    job.inner.tensor = random_spline(inner, outer.axes);
    job.inner.tensor.points = random_numbers(bench_inputs, numbers_in(job.inner.tensor), 0, 1);
    return job;
}

spl_status compose(spl_context *ctx, void *data) {
    auto *job = static_cast<composition *>(data);
    return spl_compose(ctx, &job->outer, &job->inner, &job->options, &job->result, &job->stats);
}

double distance_from_pointwise(const composition &job) {
    double largest = 0, at[SPL_MAX_AXES], middle[SPL_MAX_AXES], wanted[REFERENCE_DIMENSIONS], got[REFERENCE_DIMENSIONS];
    for (int sample = 0; sample < 200; sample++) {
        random_parameter(&job.inner.tensor, at);
        reference_point(&job.inner.tensor, at, middle);
        reference_point(&job.outer.tensor, middle, wanted);
        reference_point(&job.result.tensor, at, got);
        largest = std::max(largest, bench_difference(wanted, got, job.result.tensor.dimension));
    }
    return largest;
}

/* ---- Open CASCADE, which interpolates at the result's Greville points */

class quintic final : public BSplCLib_EvaluatorFunction {
  public:
    explicit quintic(const double *given) : points(given) {
    }

    void Evaluate(int /*derivative*/, const double * /*ends*/, double at, double &value, int &error) const override {
        std::array<double, 6> row{};
        std::copy_n(points, row.size(), row.begin());
        for (size_t left = row.size() - 1; left > 0; left--) {
            for (size_t i = 0; i < left; i++) {
                row[i] += at * (row[i + 1] - row[i]);
            }
        }
        value = row[0];
        error = 0;
    }

  private:
    const double *points;
};

void compare_with_occt(const char *workload, int dimension) {
    composition job = random_composition({1, 5}, {1, 5}, dimension);
    double ours = bench_ours(compose, &job);
    const spl_tensor &outer = job.outer.tensor;
    std::vector<double> poles(outer.points, outer.points + numbers_in(outer)), result(numbers_in(job.result.tensor));
    TColStd_Array1OfReal knots = occt_flat_knots(outer.axis[0]), new_knots = occt_flat_knots(job.result.tensor.axis[0]);
    quintic inner(job.inner.tensor.points);
    int status = 0;
    double theirs = bench_peer([&] {
        BSplCLib::FunctionReparameterise(inner, 5, knots, dimension, poles[0], new_knots, 25, result[0], status);
    });
    bench_require(status == 0, "composing with Open CASCADE");
    bench_row row{workload,
                  ours,
                  "OCCT FunctionReparameterise",
                  theirs,
                  10,
                  bench_difference(result.data(), job.result.tensor.points, result.size()),
                  1e-4,
                  bench_text("ours is within %.0e of pointwise", distance_from_pointwise(job))};
    bench_report(&row);
}

/* ---- The baseline: Horner's scheme over the outer axes, with each basis function as a product of polynomials */

/* In up to three variables, with the binomials multiplied in. */
struct polynomial {
    std::array<int, 3> size;
    std::vector<double> terms;
};

polynomial filled(std::array<int, 3> size, double value) {
    return {size, std::vector<double>(static_cast<size_t>(size[0]) * size[1] * size[2], value)};
}

size_t row_of(const polynomial &p, int i, int j) {
    return (static_cast<size_t>(i) * p.size[1] + j) * p.size[2];
}

polynomial times(const polynomial &a, const polynomial &b) {
    polynomial product = filled({a.size[0] + b.size[0] - 1, a.size[1] + b.size[1] - 1, a.size[2] + b.size[2] - 1}, 0);
    for (int term = 0; term < static_cast<int>(a.terms.size()); term++) {
        int i = term / (a.size[1] * a.size[2]), j = term / a.size[2] % a.size[1], k = term % a.size[2];
        double factor = a.terms[term];
        for (int p = 0; p < b.size[0]; p++) {
            for (int q = 0; q < b.size[1]; q++) {
                const double *from = &b.terms[row_of(b, p, q)];
                double *to = &product.terms[row_of(product, i + p, j + q) + k];
                for (int r = 0; r < b.size[2]; r++) {
                    to[r] += factor * from[r];
                }
            }
        }
    }
    return product;
}

/* (1 + x)ⁿ in each variable. */
polynomial binomials(std::array<int, 3> size) {
    polynomial product = filled({1, 1, 1}, 1);
    for (int variable = 0; variable < 3; variable++) {
        std::array<int, 3> linear{1, 1, 1};
        linear[variable] = 2;
        polynomial power = filled({1, 1, 1}, 1);
        while (power.size[variable] < size[variable]) {
            power = times(filled(linear, 1), power);
        }
        product = times(product, power);
    }
    return product;
}

std::vector<polynomial> basis_of(const spl_tensor &inner, int coordinate, int degree) {
    std::array<int, 3> size{1, 1, 1};
    for (int l = 0; l < inner.axes; l++) {
        size[3 - inner.axes + l] = inner.axis[l].degree + 1;
    }
    polynomial upper = binomials(size), lower = upper;
    for (size_t j = 0; j < upper.terms.size(); j++) {
        upper.terms[j] *= inner.points[j * inner.dimension + coordinate];
        lower.terms[j] -= upper.terms[j];
    }
    std::vector<polynomial> basis;
    for (double binomial : binomials({1, 1, degree + 1}).terms) {
        polynomial product = filled({1, 1, 1}, binomial);
        for (int k = 0; k < degree; k++) {
            product = times(k < static_cast<int>(basis.size()) ? upper : lower, product);
        }
        basis.push_back(product);
    }
    return basis;
}

polynomial substitute(const spl_tensor &outer, const std::vector<std::vector<polynomial>> &bases, int axis,
                      size_t index, int coordinate) {
    if (axis == outer.axes) {
        return filled({1, 1, 1}, outer.points[index * outer.dimension + coordinate]);
    }
    size_t count = bases[axis].size();
    polynomial sum = times(substitute(outer, bases, axis + 1, index * count, coordinate), bases[axis][0]);
    for (size_t i = 1; i < count; i++) {
        polynomial term = times(bases[axis][i], substitute(outer, bases, axis + 1, index * count + i, coordinate));
        std::transform(sum.terms.begin(), sum.terms.end(), term.terms.begin(), sum.terms.begin(), std::plus<>());
    }
    return sum;
}

void compose_plainly(const spl_tensor &outer, const spl_tensor &inner, std::vector<double> &points) {
    std::vector<std::vector<polynomial>> bases(outer.axes);
    for (int axis = 0; axis < outer.axes; axis++) {
        bases[axis] = basis_of(inner, axis, outer.axis[axis].degree);
    }
    for (int c = 0; c < outer.dimension; c++) {
        polynomial sum = substitute(outer, bases, 0, 0, c), scale = binomials(sum.size);
        for (size_t j = 0; j < sum.terms.size(); j++) {
            points[j * outer.dimension + c] = sum.terms[j] / scale.terms[j];
        }
    }
}

/* Of de Casteljau's algorithm on polynomials, without the padding of its rows. */
double multiply_adds(const shape &outer, const shape &inner) {
    double count = 0, factors = 2 * std::pow(inner.degree + 1, inner.axes);
    for (int step = 0; step < outer.axes * outer.degree; step++) {
        int axes_left = outer.axes - 1 - step / outer.degree, polynomials = outer.degree - step % outer.degree;
        count += 3 * std::pow(outer.degree + 1, axes_left) * polynomials * factors *
                 std::pow(step * inner.degree + 1, inner.axes);
    }
    return count;
}

void compare_with_baseline(const char *workload, const shape &outer, const shape &inner, double aim) {
    composition job = random_composition(outer, inner);
    double ours = bench_ours(compose, &job);
    std::vector<double> points(numbers_in(job.result.tensor));
    double theirs = bench_peer([&] { compose_plainly(job.outer.tensor, job.inner.tensor, points); });
    const char *limits =
        bench_limits(ours, multiply_adds(outer, inner), static_cast<double>(points.size() * sizeof(double)));
    bench_row row{workload,
                  ours,
                  "plain Bernstein products",
                  theirs,
                  0,
                  bench_difference(points.data(), job.result.tensor.points, points.size()),
                  1e-13,
                  bench_text("aim %.2f ms; %s", 1e3 * aim, limits)};
    bench_report(&row);
}

void vary(const char *workload, composition job, double tolerance = 0, spl_isa isa = spl_best_isa()) {
    job.options.tolerance = tolerance;
    bench_row row{};
    row.workload = workload;
    row.ours = bench_ours_on(isa, compose, &job);
    row.difference = distance_from_pointwise(job);
    row.tolerance = job.stats.approximated ? job.stats.max_error : 1e-11;
    row.note = bench_text("%zu pieces, %.2f µs each", job.stats.pieces,
                          1e6 * row.ours / static_cast<double>(job.stats.pieces));
    bench_report(&row);
}

/* From corner to corner, with a knot in between. */
spl_spline path_across(const spl_tensor &surface) {
    spl_spline path{};
    path.tensor = random_spline({1, 3, 2}, 2);
    double *points = bench_numbers(10);
    for (size_t i = 0; i < 10; i++) {
        spl_interval range = spl_axis_domain(&surface.axis[i % 2]);
        double share = i < 2 ? 0 : std::min(random_between(0.1, 0.3) * static_cast<double>(i) / 2, 1.0);
        points[i] = std::min(range.low + share * (range.high - range.low), range.high);
    }
    path.tensor.points = points;
    return path;
}

void time_slice(const char *workload, const spl_slice &slice) {
    spl_slice_result result{};
    bench_row row{};
    row.workload = workload;
    row.ours = bench_ours([&](spl_context *ctx) { return spl_slice_expand(ctx, &slice, nullptr, &result); });
    row.note = result.piece_count > 0 ? bench_text("%zu pieces", result.piece_count) : "one spline";
    bench_report(&row);
}

} // namespace

BENCH(compose_curves) {
    compare_with_occt("degree 5 in degree 5, scalar", 1);
    compare_with_occt("degree 5 in degree 5, 3-D", 3);
}

BENCH(compose_in_a_volume) {
    compare_with_baseline("bicubic in a tricubic", {3, 3}, {2, 3}, 0.24e-3);
    compare_with_baseline("triquadratic in a tricubic", {3, 3}, {3, 2}, 10e-3);
}

BENCH(compose_variations) {
    vary("rational bicubic in a rational tricubic", random_composition({3, 3, 1, true}, {2, 3, 1, true}));
    vary("rational triquadratic in a rational tricubic", random_composition({3, 3, 1, true}, {3, 2, 1, true}));
    vary("bicubic of 20² spans in a tricubic", random_composition({3, 3}, {2, 3, 20}));
    vary("cubic of 1000 spans on a bicubic of 30²", random_composition({2, 3, 30}, {1, 3, 1000}));
    vary("the same, both rational", random_composition({2, 3, 30, true}, {1, 3, 1000, true}));
    vary("the same, of 10,000 spans", random_composition({2, 3, 30, true}, {1, 3, 10000, true}));
    for (int isa = SPL_ISA_BASELINE; isa < spl_best_isa(); isa++) {
        vary(bench_text("bicubic in a tricubic on %s", spl_isa_name(static_cast<spl_isa>(isa))),
             random_composition({3, 3}, {2, 3}), 0, static_cast<spl_isa>(isa));
    }
}

BENCH(compose_to_tolerance) {
    vary("biquadratic in a tricubic cage of 2³ spans, to 1e-4", random_composition({3, 3, 2}, {2, 2}), 1e-4);
    vary("the same, to 1e-6", random_composition({3, 3, 2}, {2, 2}), 1e-6);
    vary("the same, both rational, to 1e-4", random_composition({3, 3, 2, true}, {2, 2, 1, true}), 1e-4);
    vary("triquadratic in that cage, to 1e-3", random_composition({3, 3, 2}, {3, 2}), 1e-3);
}

BENCH(compose_parts) {
    size_t count = 0;
    for (const bench_part *part = bench_parts(&count); count > 0; count--, part++) {
        std::vector<composition> jobs(part->surface_count);
        for (size_t i = 0; i < jobs.size(); i++) {
            jobs[i].outer.tensor = part->surfaces[i];
            jobs[i].inner = path_across(part->surfaces[i]);
        }
        bench_row row{};
        row.ours = bench_ours([&](spl_context *ctx) {
            bool fails = std::any_of(jobs.begin(), jobs.end(), [&](composition &job) { return compose(ctx, &job); });
            return fails ? spl_context_error(ctx)->status : SPL_OK;
        });
        row.workload = bench_text("%s: a cubic across every surface", part->name);
        row.note = bench_text("%zu surfaces", jobs.size());
        bench_report(&row);
    }
}

BENCH(compose_slices) {
    const double slopes[] = {-1, -1};
    const spl_constraint plane{2, 1.5, slopes, nullptr}, level{2, 0.37, nullptr, nullptr};
    spl_tensor cube = random_spline({3, 3}, 3), volume = random_spline({3, 3, 30}, 3), five = random_spline({5, 2}, 3);
    time_slice("hexagon from a tricubic", {&cube, 1, &plane});
    time_slice("constant slice of a tricubic of 30³ spans", {&volume, 1, &level});
    time_slice("askew slice of the same", {&volume, 1, &plane});
    spl_slice decagon{};
    bench_require_ok(bench_inputs, spl_slice_sides(bench_inputs, &five, 10, &decagon));
    time_slice("decagon from a quadratic of five axes", decagon);
}
