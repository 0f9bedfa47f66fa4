#include "simplex/frame.h"

#include "spline/axis.h"

#include <float.h>
#include <math.h>

static double larger(double a, double b) {
    return a > b ? a : b;
}

static double magnitude(const spl_frame *frame, int variable) {
    double largest = 0;
    for (int j = 0; j <= frame->variables; j++) {
        largest = larger(largest, fabs(frame->corner[j][variable]));
    }
    return largest;
}

/* Row v holds variable v of each edge from corner 0, and noise[v] is the size below which its entries mean nothing. */
static void fill_edges(spl_frame *frame, double *noise) {
    int n = frame->variables;
    for (int v = 0; v < n; v++) {
        double extent = 0;
        for (int j = 0; j < n; j++) {
            frame->factors[v * n + j] = frame->corner[j + 1][v] - frame->corner[0][v];
            extent = larger(extent, fabs(frame->factors[v * n + j]));
        }
        noise[v] = larger(larger(SPL_KNOT_TOLERANCE * extent, DBL_EPSILON * magnitude(frame, v)), DBL_MIN);
        frame->row[v] = v;
    }
}

static void swap_rows(spl_frame *frame, int a, int b) {
    int n = frame->variables, variable = frame->row[a];
    frame->row[a] = frame->row[b];
    frame->row[b] = variable;
    for (int j = 0; j < n; j++) {
        double entry = frame->factors[a * n + j];
        frame->factors[a * n + j] = frame->factors[b * n + j];
        frame->factors[b * n + j] = entry;
    }
}

/* Gaussian elimination. The pivot is the entry that stands highest above its row's noise. */
static bool factor(spl_frame *frame) {
    int n = frame->variables;
    double noise[SPL_MAX_AXES], *a = frame->factors;
    bool solid = true;
    fill_edges(frame, noise);
    for (int j = 0; j < n; j++) {
        int pivot = j;
        double best = 0;
        for (int i = j; i < n; i++) {
            double clearance = fabs(a[i * n + j]) / noise[frame->row[i]];
            pivot = clearance > best ? i : pivot;
            best = larger(clearance, best);
        }
        solid &= best > 1;
        swap_rows(frame, j, pivot);
        for (int i = j + 1; i < n; i++) {
            double multiplier = a[i * n + j] /= a[j * n + j];
            for (int later = j + 1; later < n; later++) {
                a[i * n + later] -= multiplier * a[j * n + later];
            }
        }
    }
    return solid;
}

bool spl_frame_of_corners(int variables, const double *corners, spl_frame *out) {
    static const int first[SPL_MAX_CORNERS];
    return spl_frame_of_knots(variables, 1, corners, first, out);
}

bool spl_frame_of_knots(int variables, int degree, const double *knots, const int *index, spl_frame *out) {
    out->variables = variables;
    for (int j = 0; j <= variables; j++) {
        out->corner[j] = knots + (size_t)(j * degree + index[j]) * (size_t)variables;
    }
    return factor(out);
}

/* The coordinates that add up to `total` and combine the edges into `offset`. */
static void solve(const spl_frame *frame, const double *offset, double total, double *coordinates) {
    int n = frame->variables;
    const double *a = frame->factors;
    double *x = coordinates + 1;
    for (int i = 0; i < n; i++) {
        x[i] = offset[frame->row[i]];
        for (int j = 0; j < i; j++) {
            x[i] -= a[i * n + j] * x[j];
        }
    }
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++) {
            x[i] -= a[i * n + j] * x[j];
        }
        x[i] /= a[i * n + i];
        total -= x[i];
    }
    coordinates[0] = total;
}

static bool same_point(const double *a, const double *b, int variables) {
    int v = 0;
    while (v < variables && a[v] == b[v]) {
        v++;
    }
    return v == variables;
}

void spl_frame_coordinates(const spl_frame *frame, const double *point, double *coordinates) {
    int n = frame->variables;
    for (int corner = 0; corner <= n; corner++) {
        if (same_point(point, frame->corner[corner], n)) {
            for (int j = 0; j <= n; j++) {
                coordinates[j] = j == corner;
            }
            return;
        }
    }
    double offset[SPL_MAX_AXES];
    for (int v = 0; v < n; v++) {
        offset[v] = point[v] - frame->corner[0][v];
    }
    solve(frame, offset, 1, coordinates);
}

void spl_frame_slopes(const spl_frame *frame, int variable, double *slopes) {
    double direction[SPL_MAX_AXES] = {0};
    direction[variable] = 1;
    solve(frame, direction, 0, slopes);
}

double spl_frame_slack(const spl_frame *frame) {
    double rounding = 0;
    for (int v = 0; v < frame->variables; v++) {
        double slopes[SPL_MAX_CORNERS];
        spl_frame_slopes(frame, v, slopes);
        rounding += 2 * DBL_EPSILON * magnitude(frame, v) * spl_magnification(slopes, frame->variables);
    }
    return larger(SPL_KNOT_TOLERANCE, rounding);
}

double spl_magnification(const double *coordinates, int variables) {
    double sum = 0;
    for (int j = 0; j <= variables; j++) {
        sum += fabs(coordinates[j]);
    }
    return sum;
}
