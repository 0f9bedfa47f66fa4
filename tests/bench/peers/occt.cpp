#include "tests/bench/peers/occt.hpp"

#include <BSplCLib.hxx>
#include <TColStd_Array1OfInteger.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <TColgp_Array1OfPnt.hxx>
#include <TColgp_Array2OfPnt.hxx>

namespace {

struct distinct_knots {
    TColStd_Array1OfReal values;
    TColStd_Array1OfInteger multiplicities;
};

distinct_knots distinct(const spl_axis &axis) {
    TColStd_Array1OfReal flat = occt_flat_knots(axis);
    int count = BSplCLib::KnotsLength(flat);
    distinct_knots knots{{1, count}, {1, count}};
    BSplCLib::Knots(flat, knots.values, knots.multiplicities);
    return knots;
}

gp_Pnt point(const spl_tensor &spline, int index) {
    const double *xyz = spline.points + 3 * index;
    return {xyz[0], xyz[1], xyz[2]};
}

double weight(const spl_tensor &spline, int index) {
    return spline.weights != nullptr ? spline.weights[index] : 1;
}

} // namespace

TColStd_Array1OfReal occt_flat_knots(const spl_axis &axis) {
    return {*axis.knots, 1, static_cast<int>(spl_axis_knot_count(&axis))};
}

Handle(Geom_BSplineCurve) occt_curve(const spl_tensor &curve) {
    int count = static_cast<int>(curve.axis[0].count);
    TColgp_Array1OfPnt points(1, count);
    TColStd_Array1OfReal weights(1, count);
    for (int i = 0; i < count; i++) {
        points(i + 1) = point(curve, i);
        weights(i + 1) = weight(curve, i);
    }
    distinct_knots knots = distinct(curve.axis[0]);
    return new Geom_BSplineCurve(points, weights, knots.values, knots.multiplicities, curve.axis[0].degree);
}

Handle(Geom_BSplineSurface) occt_surface(const spl_tensor &surface) {
    int rows = static_cast<int>(surface.axis[0].count), columns = static_cast<int>(surface.axis[1].count);
    TColgp_Array2OfPnt points(1, rows, 1, columns);
    TColStd_Array2OfReal weights(1, rows, 1, columns);
    for (int i = 0; i < rows * columns; i++) {
        points(i / columns + 1, i % columns + 1) = point(surface, i);
        weights(i / columns + 1, i % columns + 1) = weight(surface, i);
    }
    distinct_knots u = distinct(surface.axis[0]), v = distinct(surface.axis[1]);
    return new Geom_BSplineSurface(points, weights, u.values, v.values, u.multiplicities, v.multiplicities,
                                   surface.axis[0].degree, surface.axis[1].degree);
}
