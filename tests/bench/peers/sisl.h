/* Our splines as SISL's, and back. Free its objects with freeCurve and freeSurf. */
#ifndef TESTS_BENCH_PEERS_SISL_H
#define TESTS_BENCH_PEERS_SISL_H

#include "tests/bench/bench.h"

#define SISLNEEDPROTOTYPES
#include <sisl.h>

#ifdef __cplusplus
extern "C" {
#endif

/* SISL's first parameter is our first axis, though it stores points the other way round. */
SISLCurve *sisl_curve(const spl_tensor *curve);
SISLSurf *sisl_surface(const spl_tensor *surface);

/* Of polynomial ones only. The results last as long as the benchmark's inputs and SISL's object. */
spl_tensor from_sisl_curve(const SISLCurve *curve);
spl_tensor from_sisl_surface(const SISLSurf *surface);

#ifdef __cplusplus
}
#endif

#endif
