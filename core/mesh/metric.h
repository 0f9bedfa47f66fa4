/* How long a step in the parameters is for the mesher: about eight times the error that an edge along it would have.
 * Triangles that are well shaped by this measure are long in the directions in which the surface bends least. See
 * D'Azevedo and Simpson, On Optimal Triangular Meshes for Minimizing the Gradient Error (1991). */
#ifndef SPL_MESH_METRIC_H
#define SPL_MESH_METRIC_H

#include "mesh/tiles.h"

/* A symmetric bilinear form. */
typedef struct spl_metric {
    double uu, uv, vv;
} spl_metric;

spl_metric spl_metric_at(const spl_surface *surface, const spl_tile *tile, spl_uv at);

/* Halfway to a metric in which the chart is about as long as wide. */
spl_metric spl_metric_rounder(spl_metric metric, spl_polygon chart);

/* a + factor · b */
static inline spl_metric spl_metric_step(spl_metric a, double factor, spl_metric b) {
    return (spl_metric){a.uu + factor * b.uu, a.uv + factor * b.uv, a.vv + factor * b.vv};
}

static inline double spl_metric_dot(spl_metric metric, spl_uv a, spl_uv b) {
    return metric.uu * a.u * b.u + metric.uv * (a.u * b.v + a.v * b.u) + metric.vv * a.v * b.v;
}

#endif
