#include "query/dense.h"

#include <math.h>

static void swap_rows(spl_dense *matrix, int a, int b) {
    for (int j = 0; j < matrix->columns; j++) {
        double held = matrix->at[a][j];
        matrix->at[a][j] = matrix->at[b][j];
        matrix->at[b][j] = held;
    }
}

static void subtract_row(spl_dense *matrix, int from, double factor, int row) {
    for (int j = 0; j < matrix->columns; j++) {
        matrix->at[from][j] -= factor * matrix->at[row][j];
    }
}

/* Moves the largest entry that is left to the next pivot's place. */
static bool choose_pivot(spl_dense *matrix, double least, spl_elimination *state) {
    int next = state->rank, row = -1, place = 0;
    for (int i = next; i < matrix->rows; i++) {
        for (int j = next; j < matrix->columns; j++) {
            if (fabs(matrix->at[i][state->column[j]]) > least) {
                least = fabs(matrix->at[i][state->column[j]]);
                row = i;
                place = j;
            }
        }
    }
    if (row < 0) {
        return false;
    }
    int column = state->column[place];
    state->column[place] = state->column[next];
    state->column[next] = column;
    swap_rows(matrix, next, row);
    swap_rows(&state->combination, next, row);
    state->sign *= ((row != next) ^ (place != next) ^ (matrix->at[next][column] < 0)) ? -1 : 1;
    return true;
}

void spl_eliminate(spl_dense *matrix, int most, double least, spl_elimination *out) {
    out->sign = 1;
    out->combination.rows = out->combination.columns = matrix->rows;
    for (int i = 0; i < matrix->rows; i++) {
        for (int j = 0; j < matrix->rows; j++) {
            out->combination.at[i][j] = i == j;
        }
    }
    for (int j = 0; j < SPL_MAX_AXES; j++) {
        out->column[j] = j;
    }
    for (out->rank = 0; out->rank < most && choose_pivot(matrix, least, out); out->rank++) {
        int row = out->rank, column = out->column[row];
        for (int i = row + 1; i < matrix->rows; i++) {
            double factor = matrix->at[i][column] / matrix->at[row][column];
            subtract_row(matrix, i, factor, row);
            subtract_row(&out->combination, i, factor, row);
            matrix->at[i][column] = 0;
        }
    }
}

void spl_fit_start(spl_fit *fit, int unknowns, double damping) {
    fit->unknowns = unknowns;
    for (int i = 0; i < unknowns; i++) {
        for (int j = i; j <= unknowns; j++) {
            fit->triangle[i][j] = i == j ? damping : 0;
        }
    }
}

void spl_fit_add(spl_fit *fit, double *equation) {
    for (int i = 0; i < fit->unknowns; i++) {
        double *row = fit->triangle[i], length = sqrt(row[i] * row[i] + equation[i] * equation[i]);
        if (equation[i] == 0 || length == 0) {
            continue;
        }
        double cosine = row[i] / length, sine = equation[i] / length;
        row[i] = length;
        for (int j = i + 1; j <= fit->unknowns; j++) {
            double kept = cosine * row[j] + sine * equation[j];
            equation[j] = cosine * equation[j] - sine * row[j];
            row[j] = kept;
        }
    }
}

void spl_fit_solve(const spl_fit *fit, double *solution) {
    for (int i = fit->unknowns - 1; i >= 0; i--) {
        const double *row = fit->triangle[i];
        double rest = row[fit->unknowns];
        for (int j = i + 1; j < fit->unknowns; j++) {
            rest -= row[j] * solution[j];
        }
        solution[i] = row[i] != 0 ? rest / row[i] : 0;
    }
}
