// Intersections and plane sections of the parts, beside SISL and Open CASCADE.
//
// A part's own faces meet only along their edges, where the peers' answers depend on their tolerances. So each spline
// is paired with another of its part, turned and moved so that the two cross.
#include "tests/bench/peers/occt.hpp"
#include "tests/bench/peers/sisl.h"

#include <GeomAPI_ExtremaCurveCurve.hxx>
#include <GeomAPI_IntCS.hxx>
#include <GeomInt_IntSS.hxx>
#include <Geom_Plane.hxx>
#include <Standard_Failure.hxx>
#include <gp_Pln.hxx>
#include <gp_Trsf.hxx>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
#include <vector>

// From spline/tensor.h, which is C only.
extern "C" double spl_points_diagonal(const double *points, size_t count, int dimension);

namespace {

// Both of the smaller spline's size: how near counts as a hit, and how far a traced curve may stray.
constexpr double GAP = 1e-7, TOLERANCE = 1e-4;
constexpr size_t CURVE_CASES = 60, SURFACE_CASES = 10;
constexpr double WARM_SECONDS = 4e-3;
constexpr double PATIENCE_SECONDS = 0.5; // with a peer, per case
constexpr int SAMPLES = 8;               // of each of a peer's curves

enum class Kind {
    curves,
    curve_and_surface,
    surfaces,
    section
};

struct Case {
    spl_tensor a, b; // a section has no b
    gp_Pnt through;
    gp_Dir normal;
    double size;
};

using Points = std::vector<gp_Pnt>;

gp_Pnt point_at(const spl_tensor &spline, const double *at) {
    double point[3];
    reference_point(&spline, at, point);
    return {point[0], point[1], point[2]};
}

gp_Pnt random_point(const spl_tensor &spline) {
    double at[2];
    random_parameter(&spline, at);
    return point_at(spline, at);
}

gp_Dir random_direction() {
    const double *coordinates = random_numbers(bench_inputs, 3, -1, 1);
    return {coordinates[0], coordinates[1], coordinates[2]};
}

double size_of(const spl_tensor &spline) {
    return spl_points_diagonal(spline.points, spl_tensor_point_count(&spline), 3);
}

spl_tensor moved_through(spl_tensor spline, const gp_Pnt &through) {
    gp_Pnt pivot = random_point(spline);
    gp_Trsf turn;
    turn.SetRotation(gp_Ax1(pivot, random_direction()), 1.2);
    size_t count = spl_tensor_point_count(&spline);
    double *points = bench_numbers(3 * count);
    for (size_t i = 0; i < 3 * count; i += 3) {
        gp_Pnt point(spline.points[i], spline.points[i + 1], spline.points[i + 2]);
        point.Transformed(turn).Translated(pivot, through).Coord(points[i], points[i + 1], points[i + 2]);
    }
    spline.points = points;
    return spline;
}

const spl_tensor &pick(const bench_part &part, bool curve) {
    return curve ? part.curves[random_below(part.curve_count)] : part.surfaces[random_below(part.surface_count)];
}

std::vector<Case> make_cases(const bench_part &part, Kind kind) {
    bool a_is_curve = kind == Kind::curves, b_is_curve = a_is_curve || kind == Kind::curve_and_surface;
    size_t count = a_is_curve ? CURVE_CASES : kind == Kind::surfaces ? SURFACE_CASES : 2 * SURFACE_CASES;
    count = std::min(count, 4 * (a_is_curve ? part.curve_count : part.surface_count));
    std::vector<Case> cases;
    for (size_t i = 0; i < count && (!b_is_curve || part.curve_count > 0); i++) {
        Case next{pick(part, a_is_curve), {}, {}, random_direction(), 0};
        next.through = random_point(next.a);
        next.b = kind == Kind::section ? next.a : moved_through(pick(part, b_is_curve), next.through);
        next.size = std::min(size_of(next.a), size_of(next.b));
        cases.push_back(next);
    }
    return cases;
}

// ---- Each side's answer to one case. The peers' curves are sampled only if `found` is given, off the clock.

spl_status run_ours(spl_context *ctx, Kind kind, const Case &one, spl_intersection &out) {
    if (kind != Kind::section) {
        spl_intersect_options options{TOLERANCE * one.size, kind == Kind::surfaces ? 0 : GAP * one.size};
        return spl_intersect(ctx, &one.a, &one.b, &options, &out);
    }
    double normal[3] = {one.normal.X(), one.normal.Y(), one.normal.Z()},
           level = one.normal.XYZ().Dot(one.through.XYZ());
    spl_contour_level section{};
    spl_status status = spl_contour(ctx, &one.a, normal, {&level, 1}, TOLERANCE * one.size, &section);
    out = {0, nullptr, section.count, section.curves};
    return status;
}

// It lives in a process of its own, and so keeps its splines to the end.
class Sisl {
  public:
    Sisl(Kind asked, const Case &given) : kind(asked), one(given) {
        for (int i = 0; i < 2; i++) {
            const spl_tensor *spline = i == 0 ? &one.a : &one.b;
            curves[i] = spline->axes == 1 ? sisl_curve(spline) : nullptr;
            surfaces[i] = spline->axes == 2 ? sisl_surface(spline) : nullptr;
        }
    }
    void run(Points *found) const {
        double point[3] = {one.through.X(), one.through.Y(), one.through.Z()};
        double normal[3] = {one.normal.X(), one.normal.Y(), one.normal.Z()};
        double *on_a = nullptr, *on_b = nullptr, gap = GAP * one.size, tolerance = TOLERANCE * one.size;
        SISLIntcurve **branches = nullptr;
        int hits = 0, count = 0, status = 0;
        if (kind == Kind::curves) {
            s1857(curves[0], curves[1], 0, gap, &hits, &on_a, &on_b, &count, &branches, &status);
        } else if (kind == Kind::curve_and_surface) {
            s1858(surfaces[0], curves[1], 0, gap, &hits, &on_a, &on_b, &count, &branches, &status);
        } else if (kind == Kind::surfaces) {
            s1859(surfaces[0], surfaces[1], 0, tolerance, &hits, &on_a, &on_b, &count, &branches, &status);
        } else {
            s1851(surfaces[0], point, normal, 3, 0, tolerance, &hits, &on_a, &count, &branches, &status);
        }
        for (int i = 0; i < count; i++) {
            if (kind == Kind::surfaces) {
                s1310(surfaces[0], surfaces[1], branches[i], tolerance, 0, 1, 0, &status);
            } else if (kind == Kind::section) {
                s1314(surfaces[0], point, normal, 3, 0, tolerance, 0, branches[i], 1, 0, &status);
            }
            if (found != nullptr && branches[i]->pgeom != nullptr) {
                sample(from_sisl_curve(branches[i]->pgeom), *found);
            }
        }
        for (int i = 0; found != nullptr && i < hits; i++) {
            found->push_back(point_at(one.a, on_a + i * one.a.axes));
        }
        free(on_a);
        free(on_b);
        if (branches != nullptr) {
            freeIntcrvlist(branches, count);
        }
    }

  private:
    static void sample(const spl_tensor &curve, Points &found) {
        spl_interval domain = spl_axis_domain(&curve.axis[0]);
        for (int i = 0; i < SAMPLES; i++) {
            double at = domain.low + (domain.high - domain.low) * (i + 0.5) / SAMPLES;
            found.push_back(point_at(curve, &at));
        }
    }

    Kind kind;
    const Case &one;
    SISLCurve *curves[2];
    SISLSurf *surfaces[2];
};

class Occt {
  public:
    Occt(Kind asked, const Case &one) : kind(asked), size(one.size) {
        for (int i = 0; i < 2; i++) {
            const spl_tensor &spline = i == 0 ? one.a : one.b;
            if (spline.axes == 1) {
                curves[i] = occt_curve(spline);
            } else if (i == 1 && kind == Kind::section) {
                surfaces[i] = new Geom_Plane(one.through, one.normal);
            } else {
                surfaces[i] = occt_surface(spline);
            }
        }
    }

    void run(Points *found) const {
        Points points;
        try {
            if (kind == Kind::curves) {
                cross_curves(points);
            } else if (kind == Kind::curve_and_surface) {
                GeomAPI_IntCS search(curves[1], surfaces[0]);
                for (int i = 1; search.IsDone() && i <= search.NbPoints(); i++) {
                    points.push_back(search.Point(i));
                }
            } else {
                cross_surfaces(found != nullptr ? SAMPLES : 0, points);
            }
        } catch (const Standard_Failure &) {
            points.clear(); // it counts as having found nothing
        }
        if (found != nullptr) {
            *found = points;
        }
    }

  private:
    void cross_curves(Points &points) const {
        GeomAPI_ExtremaCurveCurve search(curves[0], curves[1]);
        for (int i = 1; i <= search.NbExtrema(); i++) {
            gp_Pnt first, second;
            search.Points(i, first, second);
            if (search.Distance(i) <= GAP * size) {
                points.push_back(first);
            }
        }
    }

    // Without fitting splines to its polylines.
    void cross_surfaces(int samples, Points &points) const {
        GeomInt_IntSS search(surfaces[0], surfaces[1], TOLERANCE * size, false);
        for (int i = 1; search.IsDone() && i <= search.NbLines(); i++) {
            Handle(Geom_BSplineCurve) line = Handle(Geom_BSplineCurve)::DownCast(search.Line(i));
            for (int j = 0; !line.IsNull() && j < samples; j++) {
                points.push_back(line->Pole(1 + (line->NbPoles() - 1) * j / (samples - 1)));
            }
        }
    }

    Kind kind;
    double size;
    Handle(Geom_Curve) curves[2];
    Handle(Geom_Surface) surfaces[2];
};

// ---- Comparing

double distance_to_ours(const spl_intersection &ours, const gp_Pnt &point) {
    auto load = [](const double *from) { return gp_XYZ(from[0], from[1], from[2]); };
    double least = INFINITY;
    for (size_t i = 0; i < ours.hit_count; i++) {
        least = std::min(least, point.Distance(load(ours.hits[i].point)));
    }
    for (const spl_polyline *line = ours.curves; line < ours.curves + ours.curve_count; line++) {
        for (size_t i = 0; i < line->count; i++) {
            size_t next = i + 1 < line->count ? i + 1 : line->closed ? 0 : i;
            gp_XYZ from = load(line->points + 3 * i), chord = load(line->points + 3 * next) - from;
            double share = next == i ? 0 : (point.XYZ() - from).Dot(chord) / (chord.SquareModulus() + 1e-300);
            least = std::min(least, point.Distance(from + std::clamp(share, 0.0, 1.0) * chord));
        }
    }
    return least;
}

bool lies_on(const spl_tensor &spline, const gp_Pnt &point, double distance) {
    const double to[3] = {point.X(), point.Y(), point.Z()};
    spl_nearest nearest;
    bench_require_ok(bench_inputs, spl_closest(bench_inputs, &spline, to, 1, &nearest));
    return nearest.distances[0] <= distance;
}

// ---- Timing the peers. SISL crashes on some of these cases, so each runs in a child process.

struct Answer {
    double seconds;
    size_t count;
    gp_Pnt points[256];
};

template <typename Peer>
[[noreturn]] void answer_and_exit(Kind kind, const Case &one, Answer &answer) {
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    mallopt(M_MMAP_THRESHOLD, 32 << 20); // the peers keep their memory between runs, as we do
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    Peer peer(kind, one);
    Points found;
    itimerval limit{{0, 0}, {0, static_cast<suseconds_t>(1e6 * PATIENCE_SECONDS)}};
    setitimer(ITIMER_VIRTUAL, &limit, nullptr);
    double start = bench_clock();
    peer.run(&found);
    answer.seconds = bench_clock() - start;
    answer.count = std::min(found.size(), std::size(answer.points));
    std::copy_n(found.begin(), answer.count, answer.points);
    // The first runs in a new process are slow, as they touch fresh pages.
    double end = bench_clock() + (answer.seconds < 0.05 ? WARM_SECONDS : 0);
    for (int runs = 1; bench_clock() < end || (runs < 4 && answer.seconds < 0.05); runs++) {
        int batch = 1 + static_cast<int>(5e-5 / answer.seconds);
        start = bench_clock();
        for (int i = 0; i < batch; i++) {
            peer.run(nullptr);
        }
        answer.seconds = std::min(answer.seconds, (bench_clock() - start) / batch);
    }
    _exit(0);
}

// A crash costs the peer no time, and a run that is cut short only what it has taken.
template <typename Peer>
Answer ask(Kind kind, const Case &one) {
    void *shared = mmap(nullptr, sizeof(Answer), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    bench_require(shared != MAP_FAILED, "mapping memory");
    pid_t child = fork();
    if (child == 0) {
        // A new thread has a heap of its own, whose pages need not be copied from the parent's.
        std::thread([&] { answer_and_exit<Peer>(kind, one, *static_cast<Answer *>(shared)); }).join();
    }
    int status = 0;
    bench_require(child > 0 && waitpid(child, &status, 0) == child, "running a peer");
    Answer answer = *static_cast<Answer *>(shared);
    munmap(shared, sizeof(Answer));
    answer.seconds = WIFSIGNALED(status) && WTERMSIG(status) == SIGVTALRM ? PATIENCE_SECONDS : answer.seconds;
    return answer;
}

struct Tally {
    const char *name;
    double seconds;
    size_t unmatched; // its points that are on both splines, but not on our answer
    size_t stray;     // those that are off a spline, so that its answer is at fault
    size_t empty;     // cases in which it found nothing, crashed or was cut short; all have an answer
};

template <typename Peer>
Tally measure(const char *name, Kind kind, const std::vector<Case> &cases, const std::vector<spl_intersection> &ours) {
    Tally tally{name, 0, 0, 0, 0};
    for (size_t i = 0; i < cases.size(); i++) {
        const Case &one = cases[i];
        Answer answer = ask<Peer>(kind, one);
        tally.seconds += answer.seconds;
        tally.empty += answer.count == 0 ? 1 : 0;
        double near = (kind == Kind::surfaces || kind == Kind::section ? TOLERANCE / 10 : GAP) * one.size;
        for (const gp_Pnt *point = answer.points; point < answer.points + answer.count; point++) {
            if (distance_to_ours(ours[i], *point) > 4 * TOLERANCE * one.size) {
                bool on_b = kind == Kind::section ? gp_Pln(one.through, one.normal).Distance(*point) <= near
                                                  : lies_on(one.b, *point, near);
                (on_b && lies_on(one.a, *point, near) ? tally.unmatched : tally.stray)++;
            }
        }
    }
    return tally;
}

void report(const bench_part &part, Kind kind, const char *what, const char *sisl_name) {
    std::vector<Case> cases = make_cases(part, kind);
    if (cases.empty()) {
        return;
    }
    std::vector<spl_intersection> ours(cases.size());
    double seconds = bench_ours([&](spl_context *ctx) {
        spl_status status = SPL_OK;
        for (size_t i = 0; i < cases.size() && status == SPL_OK; i++) {
            status = run_ours(ctx, kind, cases[i], ours[i]);
        }
        return status;
    });
    Tally sisl = measure<Sisl>(sisl_name, kind, cases, ours), occt = measure<Occt>("Open CASCADE", kind, cases, ours);
    const Tally &faster = sisl.seconds < occt.seconds ? sisl : occt, &slower = &faster == &sisl ? occt : sisl;
    const char *note =
        bench_text("%s takes %.0f×; SISL has %zu stray points and %zu empty answers, Open CASCADE %zu and %zu",
                   slower.name, slower.seconds / seconds, sisl.stray, sisl.empty, occt.stray, occt.empty);
    double target = kind == Kind::surfaces || kind == Kind::section ? 2 : 3;
    // The difference is the number of true points that only a peer found.
    bench_row row{bench_text("%s: %zu %s", part.name, cases.size(), what), seconds, faster.name, faster.seconds, target,
                  static_cast<double>(sisl.unmatched + occt.unmatched),    0.5,     note};
    bench_report(&row);
}

void report_all(Kind kind, const char *what, const char *sisl_name) {
    size_t count = 0;
    for (const bench_part *part = bench_parts(&count); count > 0; count--, part++) {
        report(*part, kind, what, sisl_name);
    }
}

} // namespace

BENCH(intersect_curves) {
    report_all(Kind::curves, "pairs of curves", "SISL s1857");
}

BENCH(intersect_curve_and_surface) {
    report_all(Kind::curve_and_surface, "curves through surfaces", "SISL s1858");
}

BENCH(intersect_surfaces) {
    report_all(Kind::surfaces, "pairs of surfaces", "SISL s1859, s1310");
}

BENCH(plane_sections) {
    report_all(Kind::section, "plane sections", "SISL s1851, s1314");
}
