/* Truncated power series whose coefficients carry a bound on their error, so that "zero" has a meaning. */
#ifndef SPL_EVALUATE_SERIES_H
#define SPL_EVALUATE_SERIES_H

#include <stdbool.h>

enum {
    SPL_SERIES_TERMS = 30
};

typedef struct spl_series {
    int terms;
    double value[SPL_SERIES_TERMS];
    double error[SPL_SERIES_TERMS];
} spl_series;

spl_series spl_series_product(const spl_series *a, const spl_series *b);

/* Adds factor · a · b to `sum`. */
void spl_series_add_product(spl_series *sum, double factor, const spl_series *a, const spl_series *b);

/* These take vectors of three series. */
spl_series spl_series_dot(const spl_series *a, const spl_series *b);
void spl_series_cross(const spl_series *a, const spl_series *b, spl_series *out);

/* The first power at which some coordinate of a vector exceeds its error, or `terms` if there is none. */
int spl_series_order(const spl_series *vector, int dimension);

/* The length of a vector's coefficient. */
double spl_series_length(const spl_series *vector, int dimension, int power);

#endif
