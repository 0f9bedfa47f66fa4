/* The kinds of spline. Fill one in with your own arrays and check it once; operations trust checked splines, and
 * their own results. */
#ifndef SPLINED_SPLINE_H
#define SPLINED_SPLINE_H

/* One variable of a tensor spline.
 * Ordinary: count + degree + 1 knots, clamped or not; the domain is [knots[degree], knots[count]].
 * Periodic: count + 1 knots over one period, and each point once. */
typedef struct spl_axis {
    int degree;
    size_t count;
    const double *knots;
    bool periodic;
} spl_axis;

/* A Bézier, B-spline or NURBS function. Points are row-major: first axis outermost, coordinates innermost. */
typedef struct spl_tensor {
    int axes;
    int dimension;
    spl_axis axis[SPL_MAX_AXES];
    const double *points;  /* never multiplied by the weights */
    const double *weights; /* positive; NULL for a polynomial spline */
} spl_tensor;

/* A Bézier simplex or a B-patch. Points go by descending multi-index: 200, 110, 101, 020, 011, 002. */
typedef struct spl_simplex {
    int variables;
    int degree;
    int dimension;
    const double *domain; /* [variables + 1][variables]: the corners; for a B-patch, each cloud's first knot */
    const double *knots;  /* [variables + 1][degree][variables]; NULL for a Bézier simplex */
    const double *points;
    const double *weights;
} spl_simplex;

/* A triangular B-spline surface after Dahmen, Micchelli and Seidel. */
typedef struct spl_dms {
    int degree;
    int dimension;
    size_t vertex_count;
    size_t triangle_count;
    const double *knots;       /* [vertex][degree + 1][2], the vertex first */
    const uint32_t *triangles; /* [triangle][3], in either orientation */
    const double *points;      /* [triangle][point, in simplex order][dimension] */
} spl_dms;

/* Binds one axis to the free ones: to offset + slopes · free, or to function(free). */
typedef struct spl_constraint {
    int axis;
    double offset;
    const double *slopes;       /* one per free axis; NULL for a constant */
    const spl_tensor *function; /* scalar; NULL for a constant or linear constraint */
} spl_constraint;

/* A tensor spline with some axes bound. Its parameters are the free axes, in ascending order. */
typedef struct spl_slice {
    const spl_tensor *spline;
    int constraint_count;
    const spl_constraint *constraints;
} spl_slice;

typedef enum spl_type {
    SPL_TENSOR,
    SPL_SIMPLEX,
    SPL_DMS,
    SPL_SLICE,
} spl_type;

/* Any of the above, for the operations that take several kinds. */
typedef struct spl_spline {
    spl_type type;
    union {
        spl_tensor tensor;
        spl_simplex simplex;
        spl_dms dms;
        spl_slice slice;
    };
} spl_spline;

typedef struct spl_interval {
    double low, high;
} spl_interval;

typedef struct spl_numbers {
    const double *values;
    size_t count;
} spl_numbers;

spl_status spl_tensor_check(spl_context *ctx, const spl_tensor *spline);

size_t spl_axis_knot_count(const spl_axis *axis);
spl_interval spl_axis_domain(const spl_axis *axis);
size_t spl_tensor_point_count(const spl_tensor *spline);

#endif
