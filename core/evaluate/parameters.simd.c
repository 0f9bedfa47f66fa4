#include "evaluate/parameters.h"

#include "evaluate/lanes.h"

bool SPL_KERNEL(spl_all_in_box)(const double *at, size_t count, int variables, const spl_interval *box) {
    size_t stride = (size_t)variables, whole = count / SPL_LANES * SPL_LANES * stride;
    spl_mask inside = ~(spl_mask){0};

    /* The bounds that the lanes need repeat after `variables` vectors. */
    for (size_t phase = 0; whole > 0 && phase < stride * SPL_LANES; phase += SPL_LANES) {
        spl_vector low = {0}, high = {0};
        for (size_t lane = 0; lane < SPL_LANES; lane++) {
            low[lane] = box[(phase + lane) % stride].low;
            high[lane] = box[(phase + lane) % stride].high;
        }
        for (size_t i = phase; i < whole; i += stride * SPL_LANES) {
            inside &= (spl_load(at + i) >= low) & (spl_load(at + i) <= high);
        }
    }
    for (size_t i = whole; i < count * stride; i++) {
        if (!(at[i] >= box[i % stride].low && at[i] <= box[i % stride].high)) {
            return false;
        }
    }
    return spl_every_lane(inside);
}
