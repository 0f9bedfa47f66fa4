/* Convex regions of a slice's free axes: a box, cut by half-spaces. */
#ifndef SPL_SLICE_REGION_H
#define SPL_SLICE_REGION_H

#include "runtime/context.h"

/* offset + slopes · u */
typedef struct spl_affine {
    double offset;
    double slopes[SPL_MAX_AXES];
    double noise; /* the rounding of its values */
} spl_affine;

double spl_affine_at(const spl_affine *form, int variables, const double *at);
spl_interval spl_affine_range(const spl_affine *form, int variables, const spl_interval *box);

/* side · form ≤ side · level */
typedef struct spl_halfspace {
    const spl_affine *form;
    double level;
    int side;
} spl_halfspace;

typedef struct spl_region {
    int variables, count;
    spl_interval box[SPL_MAX_AXES];
    spl_halfspace halfspace[2 * SPL_MAX_AXES];
} spl_region;

/* Keeps the part where a form that has a slope lies in a range, whose ends may be infinite. Once per bound axis. */
void spl_region_confine(spl_region *region, const spl_affine *form, spl_interval range);

/* True also if it is no thicker than rounding. */
bool spl_region_is_empty(const spl_region *region);

/* These two take a region that is not empty. */
spl_interval spl_region_extent(const spl_region *region, const spl_affine *form);
spl_status spl_region_polytope(spl_context *ctx, const spl_region *region, spl_polytope *out);

/* False where a region was so small that its corners round to the same numbers. */
bool spl_polytope_has_volume(const spl_polytope *polytope);

/* About how many multiply-adds a polytope takes. */
static inline double spl_region_work(const spl_region *region) {
    double rows = 2 * region->variables + region->count;
    return 8 * rows * rows * region->variables * region->variables;
}

#endif
