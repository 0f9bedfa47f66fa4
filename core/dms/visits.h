/* Sums what each triangle adds to each parameter that it acts on. */
#ifndef SPL_DMS_VISITS_H
#define SPL_DMS_VISITS_H

#include "dms/locate.h"
#include "dms/scheme.h"
#include "evaluate/sampler.h"
#include "runtime/simd.h"

typedef struct spl_dms_work {
    const spl_dms *spline;
    const spl_dms_plan *plan;
    const spl_batch *batch;
    const spl_site *sites;
    const double *origins;   /* [parameter][dimension]: taken off the control points, and left for the caller to add */
    const spl_visit *visits; /* those of one scheme are neighbours */
    size_t visit_count;
} spl_dms_work;

/* Adds to the batch's arrays. */
SPL_DECLARE_KERNEL(spl_status, spl_sum_visits, (spl_context * ctx, const spl_dms_work *work));

#endif
