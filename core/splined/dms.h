/* Triangular B-spline surfaces after Dahmen, Micchelli and Seidel. spl_evaluate evaluates them. */
#ifndef SPLINED_DMS_H
#define SPLINED_DMS_H

enum {
    SPL_MAX_DMS_DEGREE = 8
};

/* Besides sizes and numbers, it checks that no triangles overlap and that the B-splines sum to one on the domain:
 * every triangle of knots (i, j, k) with i + j + k ≤ degree keeps its orientation, and the clouds along each border
 * edge keep out of the domain. */
spl_status spl_dms_check(spl_context *ctx, const spl_dms *spline);

typedef struct spl_triangulation {
    size_t vertex_count, triangle_count;
    const double *vertices;    /* [vertex][2] */
    const uint32_t *triangles; /* [triangle][3], in either orientation */
    const double *values;      /* [vertex][dimension]; NULL stands for the vertices themselves */
    int dimension;
} spl_triangulation;

/* A surface with valid clouds that smooths the values, and reproduces them if they are linear. Its knots are distinct,
 * except where the domain touches itself and leaves them no room. */
spl_status spl_dms_from_triangulation(spl_context *ctx, const spl_triangulation *mesh, int degree, spl_dms *out);

#endif
