/* The dual simplex method. It starts at the box's best corner, so it needs no first phase. */
#include "slice/program.h"

#include <math.h>

#define NEGLIGIBLE 4e-15

enum {
    GREEDY_STEPS = 64, /* after these, the first violated row is taken, which breaks cycles */
    MOST_STEPS = 4096,
};

/* Each row's slack, and last the objective, as a constant and a multiple of the slack of each row that is tight. */
typedef struct tableau {
    int variables, rows;
    double constant[SPL_PROGRAM_ROWS + 1];
    double rate[SPL_PROGRAM_ROWS + 1][SPL_MAX_AXES];
} tableau;

static void start_at_corner(const spl_program *program, const double *direction, tableau *self) {
    self->variables = program->variables;
    self->rows = program->rows;
    for (int i = 0; i <= program->rows; i++) {
        self->constant[i] = i < program->rows ? program->bound[i] : 0;
        for (int l = 0; l < program->variables; l++) {
            bool high = direction[l] > 0;
            double factor = i < program->rows ? -program->normal[i][l] : direction[l];
            self->constant[i] += factor * (high ? program->bound[2 * l + 1] : -program->bound[2 * l]);
            self->rate[i][l] = high ? -factor : factor;
        }
    }
}

static int violated_row(const tableau *self, bool greedy) {
    int chosen = -1;
    double worst = -NEGLIGIBLE;
    for (int i = 0; i < self->rows && (greedy || chosen < 0); i++) {
        if (self->constant[i] < worst) {
            worst = self->constant[i];
            chosen = i;
        }
    }
    return chosen;
}

/* The tight row to loosen, at the least cost to the objective; of equals, the one that helps the most. */
static int cheapest_column(const tableau *self, int row) {
    const double *rate = self->rate[row], *cost = self->rate[self->rows];
    int chosen = -1;
    for (int l = 0; l < self->variables; l++) {
        if (rate[l] <= NEGLIGIBLE) {
            continue;
        }
        double gain = chosen < 0 ? INFINITY : cost[l] * rate[chosen] - cost[chosen] * rate[l];
        chosen = gain > 0 || (gain == 0 && rate[l] > rate[chosen]) ? l : chosen;
    }
    return chosen;
}

static void pivot(tableau *self, int row, int column) {
    double *tight = self->rate[row];
    for (int i = 0; i <= self->rows; i++) {
        double factor = self->rate[i][column] / tight[column];
        if (i == row || factor == 0) {
            continue;
        }
        self->constant[i] -= factor * self->constant[row];
        for (int l = 0; l < self->variables; l++) {
            self->rate[i][l] = l == column ? factor : self->rate[i][l] - factor * tight[l];
        }
    }
    self->constant[row] = 0;
    for (int l = 0; l < self->variables; l++) {
        tight[l] = l == column;
    }
}

double spl_program_maximize(const spl_program *program, const double *direction) {
    tableau self;
    start_at_corner(program, direction, &self);
    for (int step = 0; step < MOST_STEPS; step++) {
        int row = violated_row(&self, step < GREEDY_STEPS);
        if (row < 0) {
            break;
        }
        int column = cheapest_column(&self, row);
        if (column < 0) {
            return -INFINITY;
        }
        pivot(&self, row, column);
    }
    return self.constant[self.rows];
}
