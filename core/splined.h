/* libsplined: exact algebra on splines of any number of variables.
 *
 * Include this header alone. Its parts, in reading order below, are the manual of the library.
 *
 * Every call takes a context, which owns the memory of its results and describes its last failure. Results may share
 * arrays with the arguments, so keep both alive. Nothing is ever modified in place, printed, or kept in a global. */
#ifndef SPLINED_H
#define SPLINED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SPL_VERSION "1.0.0"

#ifdef __cplusplus
extern "C" {
#endif

/* clang-format off */
#include "splined/runtime.h"
#include "splined/spline.h"
#include "splined/evaluate.h"
#include "splined/algebra.h"
#include "splined/simplex.h"
#include "splined/compose.h"
#include "splined/slice.h"
#include "splined/dms.h"
#include "splined/inspect.h"
#include "splined/query.h"
#include "splined/intersect.h"
#include "splined/mesh.h"
/* clang-format on */

#ifdef __cplusplus
}
#endif

#endif
