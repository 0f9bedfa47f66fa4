/* Sums of shifted rows: the products of polynomials in the scaled Bernstein basis. */
#include "compose/substitute.h"

enum {
    BLOCK = 4, /* vectors summed at once; with two sums each they hide the latency of a multiply-add */
};

/* Lists what contributes to the output row at `position`, and returns where the list ends. */
static spl_row_product *list_products(const spl_casteljau_step *step, const int *position, const double *polynomial,
                                      int variable, size_t row, size_t factor_row, spl_row_product *next) {
    int last = step->variables - 1, degree = step->degree[variable], extent = step->extent[variable];
    size_t factor_pitch = 2 * ((size_t)step->degree[last] + 1);
    if (variable == last) {
        *next = (spl_row_product){polynomial, step->factors};
        return next + 1;
    }
    int at = position[variable], low = at < extent ? 0 : at - extent + 1, high = at < degree ? at : degree;
    for (int shift = low; shift <= high; shift++) {
        size_t from = row * (size_t)extent + (size_t)(at - shift), by = factor_row * ((size_t)degree + 1) + shift;
        if (variable + 1 == last) {
            *next++ = (spl_row_product){polynomial + from * step->in_pitch, step->factors + by * factor_pitch};
        } else {
            next = list_products(step, position, polynomial, variable + 1, from, by, next);
        }
    }
    return next;
}

SPL_INLINE void sum_block(const spl_casteljau_step *step, const spl_row_product *first, const spl_row_product *end,
                          size_t column, int vectors, double *out) {
    spl_vector lower[BLOCK] = {0}, upper[BLOCK] = {0};
    size_t point = step->point, to_next = step->in_rows * step->in_pitch;
    int degree = step->degree[step->variables - 1];
    for (const spl_row_product *product = first; product < end; product++) {
        const double *factors = product->factors;
        for (int shift = 0; shift <= degree; shift++, factors += 2) {
            const double *in = product->row + column - shift * point;
            SPL_UNROLL
            for (int v = 0; v < vectors; v++) {
                lower[v] += factors[0] * spl_load(in + v * SPL_LANES);
                upper[v] += factors[1] * spl_load(in + to_next + v * SPL_LANES);
            }
        }
    }
    SPL_UNROLL
    for (int v = 0; v < vectors; v++) {
        spl_store(out + column + v * SPL_LANES, lower[v] + upper[v]);
    }
}

/* An output row is as long as an input row with its zeros. */
static void sum_row(const spl_casteljau_step *step, const spl_row_product *first, const spl_row_product *end,
                    double *out) {
    size_t column = 0;
    for (; column + BLOCK * SPL_LANES <= step->in_pitch; column += BLOCK * SPL_LANES) {
        sum_block(step, first, end, column, BLOCK, out);
    }
    size_t left = (step->in_pitch - column) / SPL_LANES;
    if (left == 3) {
        sum_block(step, first, end, column, 3, out);
    } else if (left == 2) {
        sum_block(step, first, end, column, 2, out);
    } else if (left == 1) {
        sum_block(step, first, end, column, 1, out);
    }
    if (step->out_pitch > step->in_pitch) {
        memset(out + step->in_pitch, 0, (step->out_pitch - step->in_pitch) * sizeof *out);
    }
}

void SPL_KERNEL(spl_casteljau_rows)(const spl_casteljau_step *step, size_t begin, size_t end,
                                    spl_row_product *products) {
    int position[SPL_MAX_AXES] = {0};
    size_t polynomial = begin;
    for (int l = step->variables - 2; l >= 0 && polynomial > 0; l--) {
        size_t extent = (size_t)step->extent[l] + (size_t)step->degree[l];
        position[l] = (int)(polynomial % extent);
        polynomial /= extent;
    }
    for (size_t row = begin; row < end; row++) {
        const double *in = step->in + polynomial * step->in_rows * step->in_pitch;
        sum_row(step, products, list_products(step, position, in, 0, 0, 0, products),
                step->out + row * step->out_pitch);
        int l = step->variables - 2;
        for (; l >= 0 && ++position[l] == step->extent[l] + step->degree[l]; l--) {
            position[l] = 0;
        }
        polynomial += l < 0;
    }
}
