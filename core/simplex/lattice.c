#include "simplex/lattice.h"

#include <string.h>

spl_status spl_lattice_ranks(spl_context *ctx, int variables, int degree, spl_lattice *out) {
    size_t columns = (size_t)variables, rows = (size_t)degree + 2;
    size_t *below = SPL_NEW_ZEROED(ctx, size_t, rows * columns);
    if (!below) {
        return spl_failure(ctx);
    }
    for (size_t sum = 1; sum < rows; sum++) {
        size_t *row = below + sum * columns;
        const size_t *previous = row - columns;
        for (size_t v = 0; v < columns; v++) {
            row[v] = previous[v] + (v > 0 ? row[v - 1] : 1);
        }
    }
    *out = (spl_lattice){variables, degree, below, NULL};
    return SPL_OK;
}

spl_status spl_lattice_make(spl_context *ctx, int variables, int degree, spl_lattice *out) {
    if (spl_lattice_ranks(ctx, variables, degree, out)) {
        return spl_failure(ctx);
    }
    size_t count = spl_lattice_count(out, degree - 1);
    size_t *raised = spl_allocate(ctx, count + 1, ((size_t)variables + 1) * sizeof(size_t));
    if (!raised) {
        return spl_failure(ctx);
    }
    out->raised = raised;
    int index[SPL_MAX_CORNERS] = {degree - 1};
    for (size_t point = 0; point < count; point++, spl_index_next(index, variables)) {
        size_t rank = *raised++ = point;
        for (int part = 1, tail = degree - 1; part <= variables; part++) {
            tail -= index[part - 1];
            const size_t *entry = out->below + (size_t)tail * (size_t)variables + (variables - part);
            *raised++ = rank += entry[variables] - entry[0];
        }
        if (spl_spend(ctx, 4.0 * variables)) {
            return spl_failure(ctx);
        }
    }
    return SPL_OK;
}

/* Fills in the points whose earlier parts contribute `factor`, and returns the next one's place. */
static double *fill_multinomials(int variables, int degree, long double factor, double *out) {
    for (int rest = 0; rest <= degree; rest++) {
        if (variables == 1) {
            *out++ = (double)factor;
        } else {
            out = fill_multinomials(variables - 1, rest, factor, out);
        }
        factor = factor * (degree - rest) / (rest + 1);
    }
    return out;
}

double *spl_multinomials(spl_context *ctx, int variables, int degree) {
    double *multinomials = SPL_NEW(ctx, double, (size_t)spl_net_count(variables, degree)), *next = multinomials;
    if (multinomials && variables == 1) {
        spl_binomial_row(degree, multinomials);
        return multinomials;
    }
    for (int rest = 0; multinomials && rest <= degree; rest++) {
        const double *start = next;
        next = fill_multinomials(variables - 1, rest, spl_binomial(degree, rest), next);
        if (spl_spend(ctx, 20.0 * (double)(next - start))) {
            return NULL;
        }
    }
    return multinomials;
}

spl_status spl_lattice_permute(spl_context *ctx, const spl_lattice *lattice, const int *places, const double *net,
                               size_t width, double *out) {
    int index[SPL_MAX_CORNERS] = {lattice->degree}, moved[SPL_MAX_CORNERS] = {0};
    do {
        for (int part = 0; part <= lattice->variables; part++) {
            moved[places[part]] = index[part];
        }
        memcpy(out + spl_lattice_rank(lattice, moved) * width, net, width * sizeof(double));
        net += width;
        if (spl_spend(ctx, (double)width + 4 * lattice->variables)) {
            return spl_failure(ctx);
        }
    } while (spl_index_next(index, lattice->variables));
    return SPL_OK;
}
