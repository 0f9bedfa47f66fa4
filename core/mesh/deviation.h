/* A bound on the distance between a triangle and the surface.
 *
 * Comparing the two at equal parameters would count each slide within the surface as an error: a flat trapezoid would
 * need many triangles. So the surface is compared with a flat quadratic Bézier triangle, which has the triangle's
 * corners, but whose sides bow within the mesh as the surface's do. What a triangle yields along a side, its neighbour
 * takes, so these images cover the mesh; and while a side's control point stays within both that neighbour and the
 * triangle's own mirror image, they do not leave it, but for the fold along that side, which is added. The bound
 * therefore holds both ways. It depends on the three neighbours, too. */
#ifndef SPL_MESH_DEVIATION_H
#define SPL_MESH_DEVIATION_H

#include "mesh/sheet.h"

typedef struct spl_bow {
    spl_xyz slide; /* of the image's middle from the side's */
    double fold;   /* how far the image may leave the neighbour */
    double gap;    /* about how far the surface is from the image's middle, fold and tile error included */
} spl_bow;

spl_bow spl_side_bow(const spl_sheet *sheet, spl_side side);

typedef struct spl_image {
    spl_uv at[3];
    spl_xyz corners[3], slides[3];
    size_t chart;
} spl_image;

typedef struct spl_excess {
    double distance; /* the bound if it is above the limit, or else the limit */
    spl_uv at;
    size_t tiles; /* looked at */
} spl_excess;

/* Where the surface is farthest from the image, if that is farther than the limit. */
SPL_DECLARE_KERNEL(spl_excess, spl_image_excess, (const spl_tiles *tiles, const spl_image *image, double limit));

#endif
