/* Meshing the surfaces of parts, beside Open CASCADE. Its projection measures how far both sides' triangles stray. */
#include "tests/bench/peers/occt.hpp"

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <Bnd_Box.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <TopoDS_Face.hxx>
#include <gp_Pnt2d.hxx>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>
#include <vector>

namespace {

struct corner {
    gp_XY at;
    gp_XYZ point;
};

using triangle = std::array<corner, 3>;
using soup = std::vector<std::vector<triangle>>; /* per surface */

size_t count_of(const soup &triangles) {
    size_t count = 0;
    for (const auto &some : triangles) {
        count += some.size();
    }
    return count;
}

/* Damped Gauss-Newton steps from a parameter nearby. It gives up once the distance is no more than `enough`. */
double distance_from(const GeomAdaptor_Surface &surface, gp_XY at, const gp_XYZ &point, double enough) {
    double best = surface.Value(at.X(), at.Y()).XYZ().Subtracted(point).Modulus(), damping = 1;
    for (int step = 0; step < 16 && best > enough && damping > 0.01; step++) {
        gp_Pnt here;
        gp_Vec du, dv;
        surface.D1(at.X(), at.Y(), here, du, dv);
        gp_Vec gap(point - here.XYZ());
        double uu = du * du + 1e-300, uv = du * dv, vv = dv * dv + 1e-300, area = uu * vv * (1 + 1e-12) - uv * uv;
        double u = at.X() + damping * (vv * (gap * du) - uv * (gap * dv)) / area;
        u = std::clamp(u, surface.FirstUParameter(), surface.LastUParameter());
        double v = at.Y() + (damping * (gap * dv) - uv * (u - at.X())) / vv;
        v = std::clamp(v, surface.FirstVParameter(), surface.LastVParameter());
        u = at.X() + (damping * (gap * du) - uv * (v - at.Y())) / uu;
        u = std::clamp(u, surface.FirstUParameter(), surface.LastUParameter());
        double distance = surface.Value(u, v).XYZ().Subtracted(point).Modulus();
        damping = distance < best * (1 - 1e-4) ? 1 : damping / 4;
        at = distance < best ? gp_XY(u, v) : at;
        best = std::min(best, distance);
    }
    return best;
}

/* Real parts have folds, which stop those steps short, so it also starts from the corners and from near them. */
double distance_near(const GeomAdaptor_Surface &surface, const triangle &t, gp_XY at, const gp_XYZ &point,
                     double enough) {
    double best = distance_from(surface, at, point, enough);
    for (int start = 0; start < 12 && best > enough; start++) {
        int quarters = 4 - start / 3;
        best = std::min(best, distance_from(surface, at + (t[start % 3].at - at) * (quarters / 4.0), point, enough));
    }
    return best;
}

/* The largest distance from the surface, over the points of each triangle whose barycentric coordinates are sixths. */
double deviation_of(const Handle(Geom_BSplineSurface) & geometry, const std::vector<triangle> &triangles) {
    GeomAdaptor_Surface surface(geometry);
    int parts = triangles.size() > 50000 ? 2 : 6;
    double largest = 0;
    for (const triangle &t : triangles) {
        for (int i = 0; i < parts; i++) {
            for (int j = i == 0 ? 1 : 0; j <= parts - i && j < parts; j++) {
                double a = 1.0 * i / parts, b = 1.0 * j / parts, c = 1 - a - b;
                gp_XY at = t[0].at * a + t[1].at * b + t[2].at * c;
                gp_XYZ point = t[0].point * a + t[1].point * b + t[2].point * c;
                largest = std::max(largest, distance_near(surface, t, at, point, largest));
            }
        }
    }
    return largest;
}

struct model {
    std::vector<spl_spline> splines;
    std::vector<Handle(Geom_BSplineSurface)> surfaces;
    double size = 0;

    explicit model(const bench_part &part) {
        Bnd_Box box;
        for (size_t i = 0; i < part.surface_count; i++) {
            splines.push_back({SPL_TENSOR, {part.surfaces[i]}});
            surfaces.push_back(occt_surface(part.surfaces[i]));
            const double *points = part.surfaces[i].points;
            for (size_t k = 0; k < 3 * spl_tensor_point_count(&part.surfaces[i]); k += 3) {
                box.Update(points[k], points[k + 1], points[k + 2]);
            }
        }
        size = std::sqrt(box.SquareExtent());
    }
};

std::vector<triangle> triangles_of(const spl_mesh &mesh) {
    std::vector<triangle> triangles(mesh.triangle_count);
    for (size_t i = 0; i < 3 * mesh.triangle_count; i++) {
        const double *at = mesh.at + 2 * size_t{mesh.triangles[i]},
                     *point = mesh.points + 3 * size_t{mesh.triangles[i]};
        triangles[i / 3][i % 3] = {{at[0], at[1]}, {point[0], point[1], point[2]}};
    }
    return triangles;
}

/* Read from the face's text form, because Debian 12's Poly_Triangulation.hxx needs a header that it does not ship. */
std::vector<triangle> triangles_of(const TopoDS_Face &face) {
    std::stringstream text;
    BRepTools::Write(face, text, true, false, TopTools_FormatVersion_VERSION_1);
    std::string word;
    while (text >> word && word != "Triangulations") {
    }
    size_t meshes = 0, node_count = 0, triangle_count = 0, has_parameters = 0;
    double deflection = 0;
    text >> meshes >> node_count >> triangle_count >> has_parameters >> deflection;
    bench_require(meshes == 1 && has_parameters == 1, "Open CASCADE meshes every face");
    std::vector<corner> nodes(node_count);
    for (corner &node : nodes) {
        text >> node.point.ChangeCoord(1) >> node.point.ChangeCoord(2) >> node.point.ChangeCoord(3);
    }
    for (corner &node : nodes) {
        text >> node.at.ChangeCoord(1) >> node.at.ChangeCoord(2);
    }
    std::vector<triangle> triangles(triangle_count);
    for (size_t i = 0, node = 0; i < 3 * triangle_count && text >> node; i++) {
        triangles[i / 3][i % 3] = nodes.at(node - 1);
    }
    bench_require(!text.fail(), "Open CASCADE's mesh can be read");
    return triangles;
}

struct outcome {
    double seconds = INFINITY;
    soup triangles;
    std::vector<double> deviations; /* per surface */

    double deviation() const {
        return *std::max_element(deviations.begin(), deviations.end());
    }

    void add(const Handle(Geom_BSplineSurface) & surface, std::vector<triangle> some) {
        deviations.push_back(deviation_of(surface, some));
        triangles.push_back(std::move(some));
    }
};

outcome mesh_ours(const model &part, double tolerance) {
    std::vector<spl_mesh> meshes(part.splines.size());
    spl_mesh_options options = {tolerance, 0};
    outcome result;
    result.seconds = bench_ours([&](spl_context *ctx) {
        return spl_tessellate(ctx, part.splines.data(), meshes.size(), &options, meshes.data());
    });
    for (size_t i = 0; i < meshes.size(); i++) {
        result.add(part.surfaces[i], triangles_of(meshes[i]));
    }
    return result;
}

/* Faces are made off the clock, and the angle is so wide that, as for us, only the tolerance counts. */
outcome mesh_theirs(const model &part, double tolerance) {
    outcome result;
    std::vector<TopoDS_Face> faces;
    double spent = 0;
    for (int run = 0; run < 7 && spent < 1; run++) {
        faces.clear();
        for (const auto &surface : part.surfaces) {
            faces.push_back(BRepBuilderAPI_MakeFace(surface, 1e-7).Face());
        }
        double start = bench_clock();
        for (const TopoDS_Face &face : faces) {
            BRepMesh_IncrementalMesh(face, tolerance, false, M_PI / 2, false);
        }
        double seconds = bench_clock() - start;
        result.seconds = std::min(result.seconds, seconds);
        spent += seconds;
    }
    for (size_t i = 0; i < faces.size(); i++) {
        result.add(part.surfaces[i], triangles_of(faces[i]));
    }
    return result;
}

/* Our triangles per one of theirs, when each surface may stray as far as given. */
double triangle_ratio(const model &part, const outcome &theirs, const std::vector<double> &deviations) {
    size_t count = 0;
    for (size_t i = 0; i < part.splines.size(); i++) {
        spl_mesh mesh;
        spl_mesh_options options = {std::max(deviations[i], 1e-3 * theirs.deviation()), 0};
        bench_require_ok(bench_inputs, spl_tessellate(bench_inputs, &part.splines[i], 1, &options, &mesh));
        count += mesh.triangle_count;
    }
    return static_cast<double>(count) / static_cast<double>(count_of(theirs.triangles));
}

/* Returns how long Open CASCADE took. */
double compare(const bench_part &source, double share) {
    model part(source);
    double tolerance = share * part.size;
    outcome ours = mesh_ours(part, tolerance), theirs = mesh_theirs(part, tolerance);
    double ratio = triangle_ratio(part, theirs, std::vector<double>(part.splines.size(), theirs.deviation()));
    bench_row row = {};
    row.workload = bench_text("mesh %s to %g of its size", source.name, share);
    row.ours = ours.seconds;
    row.peer = "Open CASCADE";
    row.theirs = theirs.seconds;
    row.target = 2;
    row.difference = ours.deviation() / tolerance;
    row.tolerance = 1;
    row.note = bench_text(
        "%zu triangles stray %.2f tolerances, their %zu stray %.2f; at that deviation we need %.2f× theirs%s, "
        "and %.2f× at each face's own",
        count_of(ours.triangles), ours.deviation() / tolerance, count_of(theirs.triangles),
        theirs.deviation() / tolerance, ratio, ratio > 1.5 ? " (**over 1.5×**)" : "",
        triangle_ratio(part, theirs, theirs.deviations));
    bench_report(&row);
    return theirs.seconds;
}

} // namespace

BENCH(mesh_parts) {
    size_t count = 0;
    const bench_part *parts = bench_parts(&count);
    for (size_t i = 0; i < count; i++) {
        /* Where the coarse tolerance takes this long, the fine one would hold up the whole benchmark. */
        if (parts[i].surface_count > 0 && compare(parts[i], 1e-3) < 0.25) {
            compare(parts[i], 1e-4);
        }
    }
}
