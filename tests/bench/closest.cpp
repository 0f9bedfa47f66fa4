// Nearest points on the parts, beside the global searches of SISL and Open CASCADE.
#include "tests/bench/peers/occt.hpp"
#include "tests/bench/peers/sisl.h"

#include <Bnd_Box.hxx>
#include <GeomAPI_ProjectPointOnCurve.hxx>
#include <GeomAPI_ProjectPointOnSurf.hxx>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <vector>

namespace {

constexpr double TOLERANCE = 1e-9; // of a spline's size
constexpr size_t POINTS_PER_PART = 1000, LEAST_POINTS = 20;

// On a net this large, 1,000 points would take SISL minutes. With so few, everyone's time is mostly preparation.
constexpr size_t LARGE_NET = 20000, POINTS_PER_LARGE_NET = 4;

using Point = std::array<double, 3>;
using Parameter = std::array<double, 2>;

struct Case {
    const spl_tensor *spline;
    double size;
    std::vector<Point> to;
};

// One parameter per point of each case; not a number where the search gave none.
using Answers = std::vector<std::vector<Parameter>>;

double size_of(const spl_tensor &spline) {
    Bnd_Box box;
    for (size_t i = 0; i < spl_tensor_point_count(&spline); i++) {
        box.Add(gp_Pnt(spline.points[3 * i], spline.points[3 * i + 1], spline.points[3 * i + 2]));
    }
    return std::sqrt(box.SquareExtent());
}

// Half of the points lie within 1% of the spline's size from it, and half within 25%.
std::vector<Case> make_cases(const spl_tensor *splines, size_t count) {
    std::vector<Case> cases;
    for (const spl_tensor *spline = splines; spline < splines + count; spline++) {
        Case next{spline, size_of(*spline), {}};
        bool large = spl_tensor_point_count(spline) > LARGE_NET;
        next.to.resize(large ? POINTS_PER_LARGE_NET : std::max(POINTS_PER_PART / count, LEAST_POINTS));
        for (size_t i = 0; i < next.to.size(); i++) {
            Parameter at{};
            random_parameter(spline, at.data());
            reference_point(spline, at.data(), next.to[i].data());
            for (double &coordinate : next.to[i]) {
                coordinate += random_between(-1, 1) * next.size * (i % 2 != 0 ? 0.25 : 0.01);
            }
        }
        cases.push_back(next);
    }
    return cases;
}

Answers no_answers(const std::vector<Case> &cases) {
    Answers answers;
    for (const Case &one : cases) {
        answers.emplace_back(one.to.size(), Parameter{NAN, NAN});
    }
    return answers;
}

double time_ours(const std::vector<Case> &cases, Answers &answers) {
    return bench_ours([&](spl_context *ctx) {
        for (size_t c = 0; c < cases.size(); c++) {
            spl_nearest nearest;
            const Case &one = cases[c];
            if (spl_status status = spl_closest(ctx, one.spline, one.to[0].data(), one.to.size(), &nearest)) {
                return status;
            }
            for (size_t i = 0; i < one.to.size(); i++) {
                std::copy_n(nearest.at + i * one.spline->axes, one.spline->axes, answers[c][i].begin());
            }
        }
        return SPL_OK;
    });
}

void project_with_sisl(const Case &one, SISLCurve *curve, SISLSurf *surface, std::vector<Parameter> &answers) {
    for (size_t i = 0; i < one.to.size(); i++) {
        Point to = one.to[i];
        int count = 0, interval_count = 0, status = 0;
        double *at = nullptr, tolerance = TOLERANCE * one.size;
        SISLIntcurve **intervals = nullptr;
        if (curve != nullptr) {
            s1953(curve, to.data(), 3, 0, tolerance, &count, &at, &interval_count, &intervals, &status);
        } else {
            s1954(surface, to.data(), 3, 0, tolerance, &count, &at, &interval_count, &intervals, &status);
        }
        if (status >= 0 && count + interval_count > 0) {
            std::copy_n(count > 0 ? at : intervals[0]->epar1, one.spline->axes, answers[i].begin());
        }
        std::free(at);
        if (intervals != nullptr) {
            freeIntcrvlist(intervals, interval_count);
        }
    }
}

// SISL's search refuses splines that are not clamped.
spl_tensor clamped(const spl_tensor &spline) {
    std::array<spl_interval, 2> domain{spl_axis_domain(&spline.axis[0]),
                                       spl_axis_domain(&spline.axis[spline.axes - 1])};
    spl_tensor result;
    bench_require_ok(bench_inputs, spl_restrict(bench_inputs, &spline, domain.data(), &result));
    return result;
}

double time_sisl(const std::vector<Case> &cases, Answers &answers) {
    std::vector<SISLCurve *> curves;
    std::vector<SISLSurf *> surfaces;
    for (const Case &one : cases) {
        spl_tensor spline = clamped(*one.spline);
        curves.push_back(spline.axes == 1 ? sisl_curve(&spline) : nullptr);
        surfaces.push_back(spline.axes == 2 ? sisl_surface(&spline) : nullptr);
    }
    double seconds = bench_peer([&] {
        for (size_t c = 0; c < cases.size(); c++) {
            project_with_sisl(cases[c], curves[c], surfaces[c], answers[c]);
        }
    });
    for (size_t c = 0; c < cases.size(); c++) {
        curves[c] != nullptr ? freeCurve(curves[c]) : freeSurf(surfaces[c]);
    }
    return seconds;
}

void project_with_occt(const Case &one, const Handle(Geom_BSplineCurve) & curve, std::vector<Parameter> &answers) {
    GeomAPI_ProjectPointOnCurve projector;
    projector.Init(curve, curve->FirstParameter(), curve->LastParameter());
    for (size_t i = 0; i < one.to.size(); i++) {
        projector.Perform(gp_Pnt(one.to[i][0], one.to[i][1], one.to[i][2]));
        if (projector.NbPoints() > 0) {
            answers[i][0] = projector.LowerDistanceParameter();
        }
    }
}

// The projector keeps its samples from point to point, and is asked for minima only.
void project_with_occt(const Case &one, const Handle(Geom_BSplineSurface) & surface, std::vector<Parameter> &answers) {
    spl_interval u = spl_axis_domain(&one.spline->axis[0]), v = spl_axis_domain(&one.spline->axis[1]);
    GeomAPI_ProjectPointOnSurf projector;
    projector.Init(surface, u.low, u.high, v.low, v.high, TOLERANCE);
    projector.SetExtremaFlag(Extrema_ExtFlag_MIN);
    for (size_t i = 0; i < one.to.size(); i++) {
        projector.Perform(gp_Pnt(one.to[i][0], one.to[i][1], one.to[i][2]));
        if (projector.IsDone() && projector.NbPoints() > 0) {
            projector.LowerDistanceParameters(answers[i][0], answers[i][1]);
        }
    }
}

template <typename Shape>
double time_occt(const std::vector<Case> &cases, Shape (*convert)(const spl_tensor &), Answers &answers) {
    std::vector<Shape> shapes(cases.size());
    std::transform(cases.begin(), cases.end(), shapes.begin(), [&](const Case &one) { return convert(*one.spline); });
    return bench_peer([&] {
        for (size_t c = 0; c < cases.size(); c++) {
            project_with_occt(cases[c], shapes[c], answers[c]);
        }
    });
}

// Everyone's parameters are judged by the same reference, in units of the spline's size.
double distance_at(const Case &one, size_t i, Parameter at) {
    for (int axis = 0; axis < one.spline->axes; axis++) {
        spl_interval domain = spl_axis_domain(&one.spline->axis[axis]);
        at[axis] = std::clamp(at[axis], domain.low, domain.high);
    }
    Point point{};
    reference_point(one.spline, at.data(), point.data());
    return std::hypot(point[0] - one.to[i][0], point[1] - one.to[i][1], point[2] - one.to[i][2]) / one.size;
}

struct Peer {
    const char *name;
    Answers answers;
    double seconds;
    double lead;   // the most by which it came nearer than we did
    size_t misses; // points for which it gave no answer, or a farther one
};

void compare(const std::vector<Case> &cases, const Answers &ours, Peer &peer) {
    for (size_t c = 0; c < cases.size(); c++) {
        for (size_t i = 0; i < cases[c].to.size(); i++) {
            Parameter theirs = peer.answers[c][i];
            double lead =
                std::isnan(theirs[0]) ? -1 : distance_at(cases[c], i, ours[c][i]) - distance_at(cases[c], i, theirs);
            peer.lead = std::max(peer.lead, lead);
            peer.misses += lead < -1e-6 ? 1 : 0;
        }
    }
}

void report(const char *part, const spl_tensor *splines, size_t count) {
    if (count == 0) {
        return;
    }
    std::vector<Case> cases = make_cases(splines, count);
    bool curves = splines->axes == 1;
    Answers ours = no_answers(cases);
    Peer sisl{curves ? "SISL s1953" : "SISL s1954", ours, 0, 0, 0}, occt{"Open CASCADE", ours, 0, 0, 0};
    double seconds = time_ours(cases, ours);
    sisl.seconds = time_sisl(cases, sisl.answers);
    occt.seconds = curves ? time_occt(cases, occt_curve, occt.answers) : time_occt(cases, occt_surface, occt.answers);
    compare(cases, ours, sisl);
    compare(cases, ours, occt);
    const Peer &faster = sisl.seconds < occt.seconds ? sisl : occt, &slower = &faster == &sisl ? occt : sisl;
    size_t points = 0;
    for (const Case &one : cases) {
        points += one.to.size();
    }
    const char *workload =
        bench_text("%s: %zu points onto %zu %s", part, points, count, curves ? "curves" : "surfaces");
    const char *note = bench_text("%s takes %.0f×; SISL misses %zu minima, Open CASCADE %zu", slower.name,
                                  slower.seconds / seconds, sisl.misses, occt.misses);
    bench_row row{workload, seconds, faster.name, faster.seconds, 3, std::max(sisl.lead, occt.lead), 1e-11, note};
    bench_report(&row);
}

} // namespace

BENCH(closest_curves) {
    size_t count = 0;
    for (const bench_part *part = bench_parts(&count); count > 0; count--, part++) {
        report(part->name, part->curves, part->curve_count);
    }
}

BENCH(closest_surfaces) {
    size_t count = 0;
    for (const bench_part *part = bench_parts(&count); count > 0; count--, part++) {
        report(part->name, part->surfaces, part->surface_count);
    }
}
