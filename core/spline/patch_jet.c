/* A patch's value and derivatives at a point: its points contracted with the Bernstein basis, four coordinates at a
 * time. */
#include "runtime/simd.h"
#include "spline/patch.h"

enum {
    LANES = 4,
    MAX_JET = 1 + SPL_MAX_AXES + SPL_MAX_AXES * (SPL_MAX_AXES + 1) / 2,
    MAX_BASIS = 6 * SPL_MAX_DEGREE, /* over all axes; a patch with more would not fit in any memory */
};

typedef struct lanes {
    double at[LANES];
} lanes;

/* One basis function, and its first and second derivative. */
typedef struct basis {
    double of[3];
} basis;

typedef struct contraction {
    const spl_patch *patch;
    int order;
    const basis *bases[SPL_MAX_AXES];
    size_t stride[SPL_MAX_AXES];
} contraction;

/* From degree - 1 to `degree`, for the derivative of one order: new i = before · old (i - 1) + same · old i. */
SPL_INLINE void raise_degree(basis *row, int order, int degree, double before, double same) {
    double carried = 0;
    for (int i = 0; i < degree; i++) {
        double old = row[i].of[order];
        row[i].of[order] = carried + same * old;
        carried = before * old;
    }
    row[degree].of[order] = carried;
}

SPL_INLINE void fill_basis_of(int degree, double share, double scale, int order, basis *row) {
    row[0] = (basis){{1, 0, 0}};
    row[1] = (basis){{0, 0, 0}};
    SPL_UNROLL
    for (int level = 1; level <= degree; level++) {
        int derivative = degree + 1 - level;
        for (int i = 0; derivative <= order && i < level; i++) {
            row[i].of[derivative] = row[i].of[0];
        }
        for (int k = derivative; k <= order; k++) {
            raise_degree(row, k, level, level * scale, -level * scale);
        }
        raise_degree(row, 0, level, share, 1 - share);
    }
}

SPL_INLINE void fill_basis(int degree, spl_interval box, double at, int order, basis *row) {
    double share = spl_interval_share(box, at), scale = 1 / (box.high - box.low);
    switch (degree) {
    case 1:
        fill_basis_of(1, share, scale, order, row);
        break;
    case 2:
        fill_basis_of(2, share, scale, order, row);
        break;
    case 3:
        fill_basis_of(3, share, scale, order, row);
        break;
    default:
        fill_basis_of(degree, share, scale, order, row);
    }
}

SPL_INLINE void add_scaled(lanes *sum, double factor, const double *values, int count) {
    SPL_UNROLL
    for (int k = 0; k < count; k++) {
        sum->at[k] += factor * values[k];
    }
}

SPL_INLINE void contract_line(const contraction *plan, int axis, const double *points, int order, int count,
                              lanes *jet) {
    lanes sum[3] = {0};
    for (int i = 0; i <= plan->patch->degree[axis]; i++, points += plan->stride[axis]) {
        SPL_UNROLL
        for (int k = 0; k <= order; k++) {
            add_scaled(&sum[k], plan->bases[axis][i].of[k], points, count);
        }
    }
    memcpy(jet, sum, (size_t)(order + 1) * sizeof *jet);
}

/* Adds the jet over the axes before `axis`, times one of its basis functions, to the jet that includes it. */
SPL_INLINE void add_layer(const lanes *inner, int axis, const basis *factor, int order, int count, lanes *jet) {
    for (int i = 0; i <= (order > 0 ? axis : 0); i++) {
        add_scaled(&jet[i], factor->of[0], inner[i].at, count);
    }
    if (order > 0) {
        add_scaled(&jet[1 + axis], factor->of[1], inner[0].at, count);
    }
    if (order > 1) {
        int earlier = axis * (axis + 1) / 2;
        lanes *second = jet + 2 + axis;
        for (int i = 0; i < earlier; i++) {
            add_scaled(&second[i], factor->of[0], inner[1 + axis + i].at, count);
        }
        for (int i = 0; i < axis; i++) {
            add_scaled(&second[earlier + i], factor->of[1], inner[1 + i].at, count);
        }
        add_scaled(&second[earlier + axis], factor->of[2], inner[0].at, count);
    }
}

/* The jet over the first `axes` axes, of which there are at most two. */
SPL_INLINE void contract_few(const contraction *plan, int axes, const double *points, int order, int count,
                             lanes *jet) {
    if (axes < 1) {
        memcpy(jet, points, (size_t)count * sizeof *points);
    } else if (axes == 1) {
        contract_line(plan, 0, points, order, count, jet);
    } else {
        lanes sum[6] = {0}, line[3];
        for (int j = 0; j <= plan->patch->degree[1]; j++, points += plan->stride[1]) {
            contract_line(plan, 0, points, order, count, line);
            add_layer(line, 1, &plan->bases[1][j], order, count, sum);
        }
        memcpy(jet, sum, (size_t)spl_jet_length(2, order) * sizeof *jet);
    }
}

SPL_INLINE void contract_lanes(const contraction *plan, int axes, const double *points, int order, int count,
                               lanes *jet) {
    switch (count) {
    case 1:
        contract_few(plan, axes, points, order, 1, jet);
        break;
    case 2:
        contract_few(plan, axes, points, order, 2, jet);
        break;
    case 3:
        contract_few(plan, axes, points, order, 3, jet);
        break;
    default:
        contract_few(plan, axes, points, order, LANES, jet);
    }
}

static void contract(const contraction *plan, int axes, const double *points, int count, lanes *jet) {
    if (axes > 2) {
        lanes inner[MAX_JET];
        int last = axes - 1;
        memset(jet, 0, (size_t)spl_jet_length(axes, plan->order) * sizeof *jet);
        for (int j = 0; j <= plan->patch->degree[last]; j++, points += plan->stride[last]) {
            contract(plan, last, points, count, inner);
            add_layer(inner, last, &plan->bases[last][j], plan->order, LANES, jet);
        }
    } else if (plan->order == 0) {
        contract_lanes(plan, axes, points, 0, count, jet);
    } else if (plan->order == 1) {
        contract_lanes(plan, axes, points, 1, count, jet);
    } else {
        contract_lanes(plan, axes, points, 2, count, jet);
    }
}

/* The quotient rule, in place, on one coordinate whose derivatives lie `stride` apart. */
static void divide(double *jet, int stride, const double *weight, int axes, int order) {
    double inverse = 1 / weight[0], value = jet[0] /= weight[0];
    for (int i = 1; order > 0 && i <= axes; i++) {
        jet[i * stride] = (jet[i * stride] - weight[i] * value) * inverse;
    }
    for (int j = 1, term = axes + 1; order > 1 && j <= axes; j++) {
        for (int i = 1; i <= j; i++, term++) {
            double lower = weight[term] * value + weight[i] * jet[j * stride] + weight[j] * jet[i * stride];
            jet[term * stride] = (jet[term * stride] - lower) * inverse;
        }
    }
}

void spl_patch_evaluate(const spl_patch *patch, const double *at, int order, double *jet) {
    basis bases[MAX_BASIS], *row = bases;
    contraction plan = {.patch = patch, .order = order};
    int width = spl_patch_width(patch), dimension = patch->dimension, length = spl_jet_length(patch->axes, order);
    size_t stride = (size_t)width;
    for (int axis = patch->axes; axis-- > 0;) {
        int degree = patch->degree[axis];
        if (order < 2) {
            fill_basis(degree, patch->box[axis], at[axis], 1, row);
        } else {
            fill_basis(degree, patch->box[axis], at[axis], 2, row);
        }
        plan.bases[axis] = row;
        plan.stride[axis] = stride;
        row += degree + 1;
        stride *= (size_t)degree + 1;
    }
    double weight[MAX_JET];
    memset(weight, 0, (size_t)length * sizeof *weight);
    for (int first = 0; first < width; first += LANES) {
        lanes sums[MAX_JET];
        int count = width - first < LANES ? width - first : LANES;
        contract(&plan, patch->axes, patch->points + first, count, sums);
        for (int k = 0; k < count; k++) {
            bool is_weight = first + k == dimension;
            for (int term = 0; term < length; term++) {
                *(is_weight ? &weight[term] : &jet[term * dimension + first + k]) = sums[term].at[k];
            }
        }
    }
    for (int k = 0; patch->rational && k < dimension; k++) {
        divide(jet + k, dimension, weight, patch->axes, order);
    }
}
