/* Our splines as Open CASCADE's. */
#ifndef TESTS_BENCH_PEERS_OCCT_HPP
#define TESTS_BENCH_PEERS_OCCT_HPP

#include "tests/bench/bench.h"

#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <TColStd_Array1OfReal.hxx>

/* Both take splines in space that are not periodic. */
Handle(Geom_BSplineCurve) occt_curve(const spl_tensor &curve);
Handle(Geom_BSplineSurface) occt_surface(const spl_tensor &surface);

/* A view of the axis's knots, with their repeats. */
TColStd_Array1OfReal occt_flat_knots(const spl_axis &axis);

#endif
