/* Twice the precision settles nearly every determinant. For the rest, its six products are summed without error, as
 * doubles that do not overlap. */
#include "dms/orientation.h"

typedef struct expansion {
    int count;
    double parts[12]; /* ascending in size */
} expansion;

/* What rounding took from a + b. */
static double sum_error(double a, double b) {
    double total = a + b, taken = total - a;
    return (a - (total - taken)) + (b - taken);
}

static void add(expansion *sum, double value) {
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        double error = sum_error(value, sum->parts[i]);
        value += sum->parts[i];
        sum->parts[kept] = error;
        kept += error != 0;
    }
    sum->parts[kept] = value;
    sum->count = kept + (value != 0);
}

static void add_product(expansion *sum, double a, double b) {
    double product = a * b;
    add(sum, fma(a, b, -product));
    add(sum, product);
}

static double expanded_area(const double *a, const double *b, const double *c) {
    const double *corners[] = {a, b, c, a};
    expansion sum = {0};
    for (int i = 0; i < 3; i++) {
        add_product(&sum, corners[i][0], corners[i + 1][1]);
        add_product(&sum, -corners[i][1], corners[i + 1][0]);
    }
    double area = 0;
    for (int i = 0; i < sum.count; i++) {
        area += sum.parts[i];
    }
    return area;
}

/* The product (b - a)[v] · (c - a)[1 - v], and what rounding took from it, to about 2^-100 of its size. */
static double product_with_error(const double *a, const double *b, const double *c, int v, double *error) {
    double first = b[v] - a[v], second = c[1 - v] - a[1 - v], product = first * second;
    *error = fma(first, second, -product) + first * sum_error(c[1 - v], -a[1 - v]) + second * sum_error(b[v], -a[v]);
    return product;
}

double spl_exact_area(const double *a, const double *b, const double *c) {
    if (b[0] == c[0] && b[1] == c[1]) {
        return 0;
    }
    double errors[2], left = product_with_error(a, b, c, 0, &errors[0]),
                      right = product_with_error(a, b, c, 1, &errors[1]);
    double area = (left - right) + (errors[0] - errors[1]);
    return fabs(area) > 0x1p-50 * fabs(left) ? area : expanded_area(a, b, c);
}
