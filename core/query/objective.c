/* Newton's method with an active set, a Hessian made positive, and steps that are halved until they lead down. */
#include "query/objective.h"

#include "runtime/simd.h"

#include <float.h>

enum {
    MAX_STEPS = 120,
    MAX_HALVINGS = 30,
};

/* After a step this small, relative to the distance from the cell's faces, the error is its square. */
#define LAST_STEP 1e-8

typedef struct quadratic {
    double value, rounding;
    double gradient[SPL_MAX_AXES];
    double hessian[SPL_MAX_AXES][SPL_MAX_AXES]; /* the lower triangle */
} quadratic;

SPL_INLINE double dot(const double *a, const double *b, int dimension) {
    double sum = 0;
    for (int k = 0; k < dimension; k++) {
        sum += a[k] * b[k];
    }
    return sum;
}

SPL_INLINE void expand(spl_objective objective, const spl_patch *patch, int axes, const double *at, double *jet,
                       quadratic *out) {
    int dimension = patch->dimension;
    spl_patch_evaluate(patch, at, 2, jet);
    const double *first = jet + dimension, *second = first + axes * dimension;
    if (!objective.target) {
        out->value = objective.sign * jet[0];
        out->rounding = 4 * DBL_EPSILON;
        for (int j = 0; j < axes; j++) {
            out->gradient[j] = objective.sign * first[j];
            for (int i = 0; i <= j; i++) {
                out->hessian[j][i] = objective.sign * *second++;
            }
        }
        return;
    }
    for (int k = 0; k < dimension; k++) {
        jet[k] -= objective.target[k];
    }
    out->value = dot(jet, jet, dimension);
    out->rounding = 8 * DBL_EPSILON * (sqrt(out->value) + out->value + DBL_EPSILON);
    for (int j = 0; j < axes; j++) {
        out->gradient[j] = 2 * dot(jet, first + j * dimension, dimension);
        for (int i = 0; i <= j; i++, second += dimension) {
            double tangents = dot(first + i * dimension, first + j * dimension, dimension);
            out->hessian[j][i] = 2 * (tangents + dot(jet, second, dimension));
        }
    }
}

/* Solves by L D Lᵀ. A pivot that would send its axis uphill, or across the whole cell, is raised. */
SPL_INLINE void solve_free(const quadratic *here, int axes, const bool *held, double *move) {
    double lower[SPL_MAX_AXES][SPL_MAX_AXES], pivot[SPL_MAX_AXES];
    for (int j = 0; j < axes; j++) {
        double diagonal = here->hessian[j][j], right = -here->gradient[j];
        for (int i = 0; i < j; i++) {
            double entry = held[i] || held[j] ? 0 : here->hessian[j][i];
            for (int k = 0; k < i; k++) {
                entry -= lower[j][k] * lower[i][k] * pivot[k];
            }
            lower[j][i] = entry / pivot[i];
            diagonal -= lower[j][i] * entry;
            right -= lower[j][i] * move[i];
        }
        move[j] = held[j] ? 0 : right;
        pivot[j] = spl_greater(spl_greater(fabs(diagonal), fabs(right)), here->rounding);
    }
    for (int j = axes; j-- > 0;) {
        move[j] /= pivot[j];
        for (int i = j + 1; i < axes; i++) {
            move[j] -= lower[i][j] * move[i];
        }
    }
}

SPL_INLINE bool leaves(double at, double move) {
    return (at == 0 && move < 0) || (at == 1 && move > 0);
}

/* Returns the share of the move that stays in the cell. */
SPL_INLINE double plan_move(const quadratic *here, int axes, spl_descent *point, double *move) {
    bool held[SPL_MAX_AXES], again = true;
    point->blocked = false;
    for (int axis = 0; axis < axes; axis++) {
        point->blocked |= held[axis] = leaves(point->at[axis], -here->gradient[axis]);
    }
    while (again) {
        solve_free(here, axes, held, move);
        again = false;
        for (int axis = 0; axis < axes && !again; axis++) {
            again = leaves(point->at[axis], move[axis]);
            held[axis] |= again;
        }
    }
    double share = 1;
    for (int axis = 0; axis < axes; axis++) {
        double room = move[axis] > 0 ? 1 - point->at[axis] : point->at[axis];
        share = room < share * fabs(move[axis]) ? room / fabs(move[axis]) * (1 + 4 * DBL_EPSILON) : share;
    }
    return share;
}

SPL_INLINE void advance(int axes, const double *from, const double *move, double share, double *to) {
    for (int axis = 0; axis < axes; axis++) {
        to[axis] = spl_clamp(from[axis] + share * move[axis], (spl_interval){0, 1});
    }
}

SPL_INLINE bool is_last(int axes, const double *at, const double *move) {
    bool last = true;
    for (int axis = 0; axis < axes; axis++) {
        last &= fabs(move[axis]) <= LAST_STEP * spl_lesser(at[axis], 1 - at[axis]) + DBL_EPSILON * at[axis];
    }
    return last;
}

SPL_INLINE spl_status descend(spl_context *ctx, spl_objective objective, const spl_patch *patch, int axes, double *jet,
                              spl_descent *point) {
    quadratic both[2], *here = both, *there = both + 1;
    double move[SPL_MAX_AXES] = {0}, next[SPL_MAX_AXES], last_gain = INFINITY;
    double work = (4.0 + axes) * (double)spl_patch_size(patch) + 200;
    expand(objective, patch, axes, point->at, jet, here);
    point->converged = false;
    for (int steps = 1; steps < MAX_STEPS && !point->converged;) {
        double share = plan_move(here, axes, point, move), gain = -dot(here->gradient, move, axes) / 2;
        if (is_last(axes, point->at, move)) {
            advance(axes, point->at, move, share, point->at);
            here->value = objective.target ? spl_greater(here->value - gain, 0) : here->value - gain;
            point->converged = true;
            break;
        }
        /* Below rounding only the gradient tells progress, and where answers tie it tells none. */
        point->converged = gain <= here->rounding && !(gain < last_gain / 2);
        last_gain = gain;
        bool down = false;
        for (int halving = 0; halving < MAX_HALVINGS && !down && !point->converged; halving++, steps++) {
            if (spl_spend(ctx, work)) {
                return spl_failure(ctx);
            }
            advance(axes, point->at, move, share, next);
            expand(objective, patch, axes, next, jet, there);
            down = there->value <= here->value + here->rounding;
            share /= 2 + halving;
        }
        if (!down) {
            break;
        }
        memcpy(point->at, next, (size_t)axes * sizeof *next);
        quadratic *left = here;
        here = there;
        there = left;
    }
    point->value = here->value;
    point->rounding = here->rounding;
    return spl_spend(ctx, work);
}

spl_status spl_descend(spl_context *ctx, spl_objective objective, const spl_patch *patch, double *jet,
                       spl_descent *point) {
    switch (patch->axes) {
    case 1:
        return descend(ctx, objective, patch, 1, jet, point);
    case 2:
        return descend(ctx, objective, patch, 2, jet, point);
    default:
        return descend(ctx, objective, patch, patch->axes, jet, point);
    }
}
