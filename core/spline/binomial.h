/* Binomial coefficients as doubles: exact below 2^53, and correct to rounding above. */
#ifndef SPL_SPLINE_BINOMIAL_H
#define SPL_SPLINE_BINOMIAL_H

double spl_binomial(int n, int k);

/* C(n, 0) to C(n, n). */
void spl_binomial_row(int n, double *row);

#endif
