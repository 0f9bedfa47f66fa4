/* The determinant's six products, summed without error as doubles that do not overlap. */
#include "dms/orientation.h"

typedef struct expansion {
    int count;
    double parts[12]; /* ascending in size */
} expansion;

static void add(expansion *sum, double value) {
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        double part = sum->parts[i], total = value + part, taken = total - value;
        double error = (value - (total - taken)) + (part - taken);
        sum->parts[kept] = error;
        kept += error != 0;
        value = total;
    }
    sum->parts[kept] = value;
    sum->count = kept + (value != 0);
}

static void add_product(expansion *sum, double a, double b) {
    double product = a * b;
    add(sum, fma(a, b, -product));
    add(sum, product);
}

double spl_exact_area(const double *a, const double *b, const double *c) {
    if (b[0] == c[0] && b[1] == c[1]) {
        return 0;
    }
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
