/* Where a parameter lies in a DMS spline's domain, and which triangles act on it. */
#ifndef SPL_DMS_LOCATE_H
#define SPL_DMS_LOCATE_H

#include "dms/knots.h"
#include "runtime/simd.h"

/* A triangle, for a quick look in rounded arithmetic. */
typedef struct spl_footprint {
    double origin[2], gradients[2][2]; /* of the second and third barycentric coordinate */
    double least[3];                   /* barycentric coordinates at which its B-splines may still act */
    double margin;                     /* beyond which a coordinate is surely positive */
} spl_footprint;

enum {
    SPL_FOOTPRINT_NUMBERS = sizeof(spl_footprint) / sizeof(double)
};

typedef struct spl_dms_map {
    spl_dms spline;
    spl_rectangle box; /* around the domain */
    double slack;      /* how far a parameter may miss it by rounding */
    const spl_footprint *footprints;
    spl_index index;
} spl_dms_map;

/* Picks one polynomial piece: that at a point infinitely near `anchor`, and on no line. */
typedef struct spl_site {
    double anchor[2]; /* the parameter, or the nearest point of the domain */
    uint32_t home;    /* the triangle of that point */
    bool inward;      /* it lies toward the corners of `home`, rather than to the right and a little up */
} spl_site;

/* A triangle that acts on a parameter of a batch. */
typedef struct spl_visit {
    uint32_t parameter, triangle;
    uint32_t plan, scheme;
} spl_visit;

spl_status spl_dms_map_make(spl_context *ctx, const spl_dms *spline, spl_dms_map *out);

bool spl_dms_map_contains(const spl_dms_map *map, const double *at);

/* Fills in a site per parameter, and an empty list with the visits. If `strays` is given, it stops at a parameter that
 * misses the domain by more than rounding, and sets it. */
spl_status spl_dms_locate(spl_context *ctx, const spl_dms_map *map, const double *at, size_t count, spl_site *sites,
                          spl_list *visits, bool *strays);

/* Appends the triangles that may act at each site's anchor. A site without a home gets one if that is beyond doubt. */
SPL_DECLARE_KERNEL(spl_status, spl_list_visits,
                   (spl_context * ctx, const spl_dms_map *map, spl_site *sites, size_t count, spl_list *visits));

/* Whether a site lies to the left of the line through two different points. */
bool spl_site_is_left(const spl_dms *spline, const spl_site *site, const double *from, const double *to);

#endif
