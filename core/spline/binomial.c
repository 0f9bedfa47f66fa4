#include "spline/binomial.h"

/* Each step's quotient is an integer, and the extra bits of long double keep the product before it exact. */
static long double next_binomial(long double previous, int n, int k) {
    return previous * (n - k + 1) / k;
}

double spl_binomial(int n, int k) {
    if (k < 0 || k > n) {
        return 0;
    }
    long double value = 1;
    for (int i = 1; i <= k && i <= n - k; i++) {
        value = next_binomial(value, n, i);
    }
    return (double)value;
}

void spl_binomial_row(int n, double *row) {
    long double value = 1;
    row[0] = row[n] = 1;
    for (int k = 1; k <= n / 2; k++) {
        value = next_binomial(value, n, k);
        row[k] = row[n - k] = (double)value;
    }
}
