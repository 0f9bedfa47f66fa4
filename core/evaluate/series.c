#include "evaluate/series.h"

#include <math.h>

void spl_series_add_product(spl_series *sum, double factor, const spl_series *a, const spl_series *b) {
    sum->terms = a->terms < sum->terms ? a->terms : sum->terms;
    sum->terms = b->terms < sum->terms ? b->terms : sum->terms;
    for (int k = 0; k < sum->terms; k++) {
        for (int i = 0, j = k; i <= k; i++, j--) {
            double error = fabs(a->value[i]) * b->error[j] + a->error[i] * (fabs(b->value[j]) + b->error[j]);
            sum->value[k] += factor * a->value[i] * b->value[j];
            sum->error[k] += fabs(factor) * error;
        }
    }
}

spl_series spl_series_product(const spl_series *a, const spl_series *b) {
    spl_series product = {.terms = a->terms};
    spl_series_add_product(&product, 1, a, b);
    return product;
}

spl_series spl_series_dot(const spl_series *a, const spl_series *b) {
    spl_series dot = spl_series_product(&a[0], &b[0]);
    spl_series_add_product(&dot, 1, &a[1], &b[1]);
    spl_series_add_product(&dot, 1, &a[2], &b[2]);
    return dot;
}

void spl_series_cross(const spl_series *a, const spl_series *b, spl_series *out) {
    for (int c = 0; c < 3; c++) {
        out[c] = spl_series_product(&a[(c + 1) % 3], &b[(c + 2) % 3]);
        spl_series_add_product(&out[c], -1, &a[(c + 2) % 3], &b[(c + 1) % 3]);
    }
}

int spl_series_order(const spl_series *vector, int dimension) {
    for (int power = 0; power < vector->terms; power++) {
        for (int c = 0; c < dimension; c++) {
            if (fabs(vector[c].value[power]) > vector[c].error[power]) {
                return power;
            }
        }
    }
    return vector->terms;
}

double spl_series_length(const spl_series *vector, int dimension, int power) {
    double length = 0;
    for (int c = 0; c < dimension; c++) {
        length = hypot(length, vector[c].value[power]);
    }
    return length;
}
