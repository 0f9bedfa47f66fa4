/* Small linear programs around the unit box. */
#ifndef SPL_SLICE_PROGRAM_H
#define SPL_SLICE_PROGRAM_H

#include "splined.h"

enum {
    SPL_PROGRAM_ROWS = 4 * SPL_MAX_AXES,
};

/* normal[i] · x ≤ bound[i], with unit normals. Rows 2l and 2l + 1 must be −x_l and x_l. */
typedef struct spl_program {
    int variables, rows;
    double normal[SPL_PROGRAM_ROWS][SPL_MAX_AXES];
    double bound[SPL_PROGRAM_ROWS];
} spl_program;

/* The largest direction · x, or minus infinity if no x meets all rows. */
double spl_program_maximize(const spl_program *program, const double *direction);

#endif
