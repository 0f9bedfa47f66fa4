/* A curve as a chain of arcs that are nearly straight, each with a bound on its distance from its chord. */
#ifndef SPL_MESH_ARCS_H
#define SPL_MESH_ARCS_H

#include "mesh/model.h"
#include "runtime/list.h"

/* How an arc meets the one before. */
typedef enum spl_meeting {
    SPL_SMOOTH,
    SPL_CORNER,
    SPL_JUMP, /* or it is the first */
} spl_meeting;

typedef struct spl_mesh_arc {
    spl_interval range;
    double error;
    spl_meeting meeting;
    double vectors[]; /* its first and last point, then the unit tangents there, which are zero if it is one point */
} spl_mesh_arc;

/* Lengths are in units of the model's size. */
typedef struct spl_arcs {
    size_t dimension;
    spl_list list;
} spl_arcs;

static inline spl_mesh_arc *spl_arc_at(const spl_arcs *arcs, size_t index) {
    return (void *)((char *)arcs->list.items + index * arcs->list.item_size);
}

static inline const double *spl_arc_point(const spl_arcs *arcs, size_t index, int end) {
    return spl_arc_at(arcs, index)->vectors + (size_t)end * arcs->dimension;
}

static inline const double *spl_arc_tangent(const spl_arcs *arcs, size_t index, int end) {
    return spl_arc_point(arcs, index, 2 + end);
}

typedef spl_status spl_arcs_consumer(spl_context *ctx, void *data);

/* Arcs much finer than `precision`, whose tolerance is in those units too. They come in batches, in order: each is in
 * `batch` while `consume` runs. Also admits a polyline of that precision. */
spl_status spl_arcs_make(spl_context *ctx, const spl_model *model, const spl_tensor *curve, spl_precision precision,
                         spl_arcs *batch, spl_arcs_consumer *consume, void *data);

double spl_segment_distance(const double *from, const double *to, const double *point, size_t dimension);

/* Between a unit vector and the direction of a segment, in radians; 0 if either is zero. */
double spl_segment_angle(const double *from, const double *to, const double *unit, size_t dimension);

#endif
