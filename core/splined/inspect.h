/* What can be told about a spline of any kind without sampling it. */
#ifndef SPLINED_INSPECT_H
#define SPLINED_INSPECT_H

enum {
    SPL_ONE_PIECE = INT32_MAX, /* as a continuity: every derivative is continuous */
};

/* Arrays have one entry per variable. */
typedef struct spl_summary {
    int variables, dimension;
    bool rational;
    spl_interval domain[SPL_MAX_AXES]; /* the smallest box around it */
    int continuity[SPL_MAX_AXES];      /* the highest derivative that the knots keep continuous; -1 if it may jump */
    bool closed[SPL_MAX_AXES];         /* both ends give the same points, and the spline is not constant between them */
    const spl_interval *bounds;        /* per coordinate: the box around the control points, which holds every value */
} spl_summary;

spl_status spl_inspect(spl_context *ctx, const spl_spline *spline, spl_summary *out);

#endif
