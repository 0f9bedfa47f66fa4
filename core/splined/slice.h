#ifndef SPLINED_SLICE_H
#define SPLINED_SLICE_H

#endif
