/* Boxes of parameters in replies. */
#ifndef API_REGIONS_H
#define API_REGIONS_H

#include "api/operation.h"

/* Adds `min` and `max` to an object. */
static inline void api_put_corners(api_value *object, const spl_interval *box, int axes) {
    double low[SPL_MAX_AXES], high[SPL_MAX_AXES];
    for (int axis = 0; axis < axes; axis++) {
        low[axis] = box[axis].low;
        high[axis] = box[axis].high;
    }
    api_put_numbers(object, "min", low, (size_t)axes);
    api_put_numbers(object, "max", high, (size_t)axes);
}

#endif
